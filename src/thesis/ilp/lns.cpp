#include "thesis/ilp/lns.hpp"

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/ims/ims.hpp"
#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/improvement.hpp"
#include "thesis/ilp/refusal.hpp"
#include "thesis/paths/paths.hpp"

namespace loopfold::ilp {
namespace {

class NeighbourhoodSearch {
 public:
  explicit NeighbourhoodSearch(const Task& task)
      : task_(task), problem_(with_packing_resource(task)), random_(task.options.seed) {}

  void lower_ii(Budget& budget) {
    const Incumbent& incumbent = task_.incumbent;
    restart();
    while (incumbent.ii_is_open() && is_hopeful(budget)) {
      const Goal goal{.first_only = true, .seed = random_.next()};
      search(around(guess_at_lower_ii(), Objective::none), goal, budget);
    }
  }

  void lower_objective() {
    restart();
    while (may_lower_objective(task_) && is_hopeful(task_.budget)) {
      const Goal goal{.below = task_.incumbent.value(), .seed = random_.next()};
      search(around(*task_.incumbent.schedule(), task_.options.objective), goal, task_.budget);
    }
  }

 private:
  static constexpr int widest = 16;
  static constexpr int most_failures = 60;
  static constexpr int most_failures_at_widest = 3;
  static constexpr std::int64_t ticks_per_search = 300 * Budget::ticks_per_effort;

  void restart() {
    width_ = 1;
    failures_ = 0;
  }

  bool is_hopeful(Budget& budget) const {
    return failures_ < most_failures && width_ < widest + most_failures_at_widest &&
           !budget.exhausted();
  }

  void search(const ModelSpec& spec, const Goal& goal, Budget& budget) {
    budget.monitor().add(&Statistics::iterations);
    Budget part = budget.part(ticks_per_search);
    const ModelResult result = solve_model(problem_, spec, goal, part);
    if (offer_solution(task_, result)) {
      failures_ = 0;
      width_ = std::min(width_, widest);
    } else {
      ++failures_;
      width_ = result.finished ? width_ + 1 : std::max(width_ - 1, 1);
    }
  }

  /// Starts that may break rules: the best schedule less one slot or, without one, the earliest.
  Schedule guess_at_lower_ii() {
    std::optional<Schedule> best = task_.incumbent.schedule();
    if (!best) {
      const Time ii = std::min(task_.incumbent.last_open_ii(),
                               task_.incumbent.ii_lower_bound() + failures_ / 2);
      return {ii, *graph::earliest_starts(task_.problem, ii)};
    }
    assert(best->ii > 1);
    const Time removed = random_.between(0, best->ii - 1);
    for (Time& start : best->starts) {
      start -= start / best->ii + (start % best->ii > removed ? 1 : 0);
    }
    --best->ii;
    return std::move(*best);
  }

  /// Every operation may move a little. Those in a band of slots, a few others, and those that
  /// hold nothing may move to any slot.
  ModelSpec around(const Schedule& centre, Objective objective) {
    const Time ii = centre.ii;
    const int width = std::min(width_, widest);
    const Time near = 1 + width / 3;
    const Time far = near + ii;
    const Time band_start = random_.between(0, ii - 1);
    const Time band = ceil_div(ii * width, 2 * widest);
    ModelSpec spec{Formulation::direct_plus, objective, ii};
    for (int op = 0; op < count(centre.starts); ++op) {
      const Time start = centre.starts[op];
      const bool is_free = task_.problem.operations[op].uses.empty() ||
                           floor_mod(start - band_start, ii) < band ||
                           random_.below(widest * widest) < width * width;
      const Time margin = is_free ? far : near;
      spec.windows.push_back({std::max<Time>(start - margin, 0), start + margin});
    }
    return spec;
  }

  const Task& task_;
  Problem problem_;
  Random random_;
  int width_ = 1;
  int failures_ = 0;
};

}  // namespace

void run_lns(const Task& task) {
  require_cbc(Method::lns);
  const ModelSpec smallest{Formulation::direct_plus, Objective::none,
                           task.incumbent.ii_lower_bound(),
                           std::vector<Window>(task.problem.operations.size(), {0, 2})};
  require_tractable(task.problem, smallest, Purpose::solve);

  Budget for_start = task.budget.part(task.budget.ticks_left() / 2);
  task.budget.monitor().begin("ims");
  ims::run_ims({task.problem, task.options, for_start, task.incumbent});
  decomposition::try_packing_bound(task, task.budget.ticks_left() / 5);

  task.budget.monitor().begin("lns");
  NeighbourhoodSearch search(task);
  Budget for_ii = task.budget.part(task.budget.ticks_left() / 3 * 2);
  search.lower_ii(for_ii);
  search.lower_objective();
}

}  // namespace loopfold::ilp
