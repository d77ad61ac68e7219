#include "solver/driver/automatic.hpp"

#include <algorithm>
#include <optional>

#include "solver/bounds/objective.hpp"
#include "solver/bounds/packing.hpp"
#include "solver/driver/ordered.hpp"
#include "solver/driver/tables.hpp"
#include "solver/driver/team.hpp"
#include "solver/engines/ims/ims.hpp"
#include "solver/lower/pooling.hpp"

namespace loopfold::solving {
namespace {

class Automatic : public Search {
 public:
  Automatic(Call& call, std::int64_t longest_step)
      : given_(call), call_(&call), longest_step_(longest_step) {}

  bool take_turn(std::int64_t ticks) override {
    if (!portfolio_ && !open()) {
      return false;
    }
    if (!team_ && task().options.threads > 1 && ticks >= tuning::first_threaded_turn) {
      team_.emplace(task(), loop(),
                    [&](const Task& own, int thread) { return table(own, thread); });
    }
    return team_ ? team_->take_turn(ticks) : portfolio_->take_turn(ticks);
  }

 private:
  Task task() { return call_->task(); }
  const Loop& loop() { return call_->loop(); }
  bool is_open() { return !task().incumbent.closed() && !task().budget.exhausted(); }

  std::vector<Entry> table(const Task& own, int thread) {
    return engines_for(own, loop(), difficulty_, packing_, thread);
  }

  // The steps of `auto`. Each is taken only if those before it leave something open.
  bool open() {
    const std::int64_t size = loop().size();
    // A pass over a small loop is over sooner than pooling its units would be.
    const bool places_first = size <= tuning::largest_loop_placed_unpooled;
    if (places_first ? place() : is_open()) {
      pool_units();
    }
    if (!(places_first ? is_open() : place())) {
      return false;
    }
    const auto chooses = [](const Operation& op) { return !op.alternatives.empty(); };
    difficulty_ =
        difficulty_of(task(), loop(), std::ranges::any_of(given_.stated().operations, chooses));
    portfolio_.emplace(task(), loop(), table(task(), 0));
    // These often settle the II before the packing bound is worth its cost.
    portfolio_->lead(
        "repacking", better_ii,
        size > tuning::very_large_loop ? longest_step_ : tuning::opening_repack * size);
    if (difficulty_ == Difficulty::placement && size > tuning::tiny_loop) {
      portfolio_->lead("register need", least_ii, tuning::opening_need * size);
      portfolio_->lead("breakout", least_ii, tuning::opening_breakout * size);
    }
    if (is_open()) {
      bound_packing();
    }
    if (difficulty_ == Difficulty::proof && is_open() && task().incumbent.ii_is_open()) {
      task().budget.monitor().begin("ims");
      ims::run_ims(task(), loop().graph);
    }
    return is_open();
  }

  // One pass of iterative modulo scheduling at the least II, with which most real loops end.
  bool place() {
    if (!task().incumbent.closed()) {
      task().budget.monitor().begin("ims");
      ims::place_at_least_ii(task(), loop().graph, longest_step_);
    }
    return is_open();
  }

  void pool_units() {
    pooling_ = units::Pooling::of(task().problem);
    if (pooling_) {
      const Task outer = task();
      outer.budget.monitor().begin("pooling");
      pooled_.emplace(pooling_->problem(), outer, outer.options.objective,
                      [this, outer](const Incumbent& inner) {
                        outer.incumbent.absorb(inner, [&](const Schedule& found) {
                          return pooling_->assign_units(found);
                        });
                      });
      call_ = &pooled_->call();
      task().incumbent.absorb(outer.incumbent,
                              [&](const Schedule& known) { return pooling_->pool(known); });
    }
  }

  // A certificate must be about the problem that the user gave, not the pooled one.
  void bound_packing() {
    task().budget.monitor().begin("packing");
    Budget part = task().budget.part(longest_step_);
    packing_ = bounds::packing_bound(task().problem, part);
    if (packing_ && (!pooled_ || packing_->ii_bound > task().incumbent.ii_lower_bound())) {
      if (const auto checkable =
              pooled_ ? bounds::packing_bound(given_.task().problem, part) : packing_) {
        given_.task().incumbent.certify(*checkable);
      }
      task().incumbent.refute(1, packing_->ii_bound - 1);
    }
  }

  Call& given_;
  Call* call_;  // That one, or the pooled one.
  std::int64_t longest_step_;
  std::optional<units::Pooling> pooling_;
  std::optional<Subcall> pooled_;
  Difficulty difficulty_ = Difficulty::proof;
  std::optional<Certificate> packing_;
  std::optional<Portfolio> portfolio_;
  std::optional<Team> team_;
};

}  // namespace

std::int64_t longest_step(const Options& options) {
  const double effort =
      options.effort ? static_cast<double>(*options.effort) : 1000 * options.time_limit;
  return static_cast<std::int64_t>(std::clamp(effort / tuning::packing_share, 1.0, 1e5) *
                                   Budget::ticks_per_effort);
}

std::unique_ptr<Search> start_automatic(Call& call, std::int64_t longest_step) {
  return call.stated().issue_width ? start_ordered(call, longest_step)
                                   : std::make_unique<Automatic>(call, longest_step);
}

}  // namespace loopfold::solving
