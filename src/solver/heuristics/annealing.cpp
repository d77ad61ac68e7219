#include "solver/heuristics/annealing.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "solver/bounds/objective.hpp"
#include "solver/graph/paths.hpp"
#include "solver/heuristics/draft.hpp"
#include "solver/heuristics/ims.hpp"

namespace loopfold::heuristics {
namespace {

class Annealing {
 public:
  Annealing(const Task& task, Draft& draft, Random& random)
      : task_(task), draft_(draft), random_(random), ii_(draft.schedule().ii) {
    for (const Operation& operation : task.problem.operations) {
      unit_ = std::max(unit_, operation.result ? static_cast<double>(operation.result->size) : 0);
      const auto largest = std::ranges::max_element(operation.uses, {}, [&](const Use& use) {
        return static_cast<double>(use.amount) /
               (static_cast<double>(task.problem.resources[use.resource].capacity) + 0.5);
      });
      scarcest_.push_back(largest == operation.uses.end() ? -1 : largest->resource);
    }
  }

  void run(Budget& budget, std::int64_t ticks) {
    constexpr int moves_per_step = 64;
    constexpr double hottest = 1.5;
    constexpr double coldest = 0.3;
    for (bool going = true; going && budget.spend(draft_.take_work() + 30 * moves_per_step);) {
      const double progress = static_cast<double>(budget.spent()) / static_cast<double>(ticks);
      const double temperature = hottest * std::pow(coldest / hottest, progress);
      for (int move = 0; going && move < moves_per_step; ++move) {
        going = !try_move(temperature) || harvest();
      }
      const auto adapt = [&](double& price, bool too_low) {
        price = std::clamp(price * (too_low ? 1.05 : 0.9), 1.0, 30.0);
      };
      adapt(overload_price_, draft_.overload() > 0);
      adapt(pressure_price_, draft_.registers().excess() > 0);
    }
  }

 private:
  [[nodiscard]] double cost() {
    return overload_price_ * static_cast<double>(draft_.overload()) +
           (static_cast<double>(draft_.lifetimes()) +
            pressure_price_ * static_cast<double>(draft_.registers().excess()) / 4) /
               unit_;
  }

  bool propose() {
    const std::vector<Time>& starts = draft_.schedule().starts;
    const int op = random_.below(count(starts));
    const int kind = random_.below(100);
    if (draft_.modes(op) > 1 && random_.percent(50)) {
      draft_.switch_mode(op, random_.below(draft_.modes(op)));
      if (kind < 50) {
        return true;
      }
    }
    const Time reach = kind < 50 ? 1 : random_.between(1, kind < 85 ? 4 : ii_);
    const Time by = (kind < 95 ? reach : ii_) * (random_.percent(50) ? 1 : -1);
    const Time target = starts[op] + by;
    if (!draft_.shift(op, by, random_.percent(25) ? 80 : 0, random_)) {
      return false;
    }
    return random_.percent(40) || make_room(op, target, -by);
  }

  // On a full machine a move needs another: a rival in the same slot goes the opposite way.
  bool make_room(int op, Time target, Time by) {
    constexpr int most_tries = 200;
    const std::vector<Time>& starts = draft_.schedule().starts;
    int other = random_.below(count(starts));
    for (int tries = std::min(count(starts), most_tries); tries > 0; --tries) {
      other = other + 1 == count(starts) ? 0 : other + 1;
      if (scarcest_[other] == scarcest_[op] && other != op && (starts[other] - target) % ii_ == 0) {
        return draft_.shift(other, by, 0, random_);
      }
    }
    return true;
  }

  bool try_move(double temperature) {
    const double before = cost();
    if (!propose()) {
      draft_.cancel();
      return false;
    }
    draft_.apply();
    const double rise = cost() - before;
    if (rise > 0 && random_.below(1 << 20) >= (1 << 20) * std::exp(-rise / temperature)) {
      draft_.revert();
      return false;
    }
    draft_.keep();
    return true;
  }

  // Offers a draft that is valid and may be better. False if this cooling has done its work.
  bool harvest() {
    const Objective objective = task_.options.objective;
    if (draft_.overload() > 0 || draft_.registers().excess() > 0 ||
        (objective == Objective::lifetimes && task_.incumbent.ii() == ii_ &&
         draft_.lifetimes() >= task_.incumbent.value())) {
      return true;
    }
    task_.budget.spend(20 * count(draft_.schedule().starts));
    task_.incumbent.offer(draft_.schedule());
    if (objective == Objective::registers) {
      const int file = random_.below(count(task_.problem.register_files));
      draft_.registers().set_limit(file, draft_.registers().peak(file) - 1);
    }
    return (objective == Objective::registers || objective == Objective::lifetimes) &&
           !task_.incumbent.closed();
  }

  Task task_;
  Draft& draft_;
  Random& random_;
  Time ii_;
  std::vector<int> scarcest_;  // Per operation, the resource of which it takes the largest share.
  double unit_ = 1;            // The largest value's size.
  double overload_price_ = 8;
  double pressure_price_ = 1;
};

// What the limits and the best schedule leave of the length; a stage limit is taken as a length.
Time length_to_keep(const Task& task, Time ii) {
  const Limits& limits = task.problem.limits;
  Time length = std::min(limits.max_length.value_or(infinity),
                         saturating_product(limits.max_stages.value_or(infinity), ii));
  if (task.options.objective == Objective::length && task.incumbent.ii() == ii) {
    length = std::min(length, task.incumbent.value() - 1);
  }
  return length;
}

}  // namespace

bool suits_annealing(const Task& task, Time ii) {
  constexpr Time small = 1024;
  const Problem& problem = task.problem;
  const auto is_small = [&](const Dependence& arc) {
    return std::abs(arc.latency) <= small && arc.distance <= small;
  };
  const auto are_short = [&](const std::vector<Use>& uses) {
    return std::ranges::all_of(uses, [&](const Use& use) { return use.cycles <= small; });
  };
  return registers_matter(task) && ii <= small && count(problem.operations) <= 4 * small &&
         count(problem.resources) + count(problem.register_files) <= small &&
         !problem.register_files.empty() && std::ranges::all_of(problem.dependences, is_small) &&
         std::ranges::all_of(problem.operations, [&](const Operation& operation) {
           return (!operation.result || operation.result->size <= small) &&
                  are_short(operation.uses) &&
                  std::ranges::all_of(operation.alternatives, are_short);
         });
}

void anneal(const Task& task, const graph::Digraph& graph, Time ii, std::int64_t ticks,
            Random& random) {
  Budget budget = task.budget.part(ticks);
  const Time length = length_to_keep(task, ii);
  Schedule start{ii, *graph::earliest_starts(task.problem, ii), std::vector<int>(graph.size())};
  const bool resumes = length == infinity && task.incumbent.ii() == ii && random.percent(75);
  if (resumes) {
    start = *task.incumbent.schedule();
  } else if (length == infinity) {
    budget.spend(bounds::ticks_for_shortest_lifetimes(task.problem));
    if (auto shortest = bounds::shortest_lifetimes(task.problem, ii)) {
      std::copy_n(shortest->times.begin(), graph.size(), start.starts.begin());
    }
  }
  Draft draft(task.problem, graph, std::move(start), length);
  Annealing({task.problem, task.options, budget, task.incumbent}, draft, random).run(budget, ticks);
}

}  // namespace loopfold::heuristics
