#include "solver/engines/packing/engine.hpp"

#include <algorithm>
#include <optional>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/packing/repacking.hpp"
#include "solver/engines/packing/shortening.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::packing {
namespace {

class PackingEngine : public Engine {
 public:
  PackingEngine(const Task& task, const Loop& loop, std::uint64_t seed)
      : task_(task),
        loop_(loop),
        demands_(*Demands::make(loop.problem)),
        circuits_(loop),
        random_(seed) {}

  Outcome attempt(const Goal& goal, Front /*front*/, std::int64_t ticks) override {
    Budget budget = task_.budget.part(ticks);
    const bool worked =
        goal.objective == Objective::none ? pack(goal.ii, budget) : shorten(goal, budget);
    return outcome_of(task_.incumbent, goal, worked ? Outcome::paused : Outcome::declined);
  }

 private:
  void first_fit() {
    const Time last = std::min<Time>(task_.incumbent.last_open_ii(), 2 * loop_.size());
    for (Time ii = task_.incumbent.ii_lower_bound();
         ii <= last && !repacking_ && !task_.budget.exhausted(); ii += 1 + ii / 32) {
      if (std::optional<Schedule> placed = circuits_.place(ii, task_.budget)) {
        repacking_.emplace(Bins(demands_, circuits_, std::move(*placed), task_.budget),
                           random_.next());
      }
    }
  }

  // Where it cannot reach the II it adds slots again, so a packing in between is a gain too.
  bool pack(Time ii, Budget& budget) {
    if (!std::exchange(has_begun_, true)) {
      first_fit();
    }
    while (repacking_ && task_.incumbent.ii() > ii &&
           repacking_->run(task_.incumbent.last_open_ii(), budget)) {
      if (repacking_->bins().has_overflowed()) {
        repacking_.reset();
      } else if (repacking_->bins().size() < task_.incumbent.ii()) {
        offer(repacking_->bins().schedule());
      } else {
        repacking_->squeeze(ii, task_.budget);
      }
      if (budget.exhausted()) {
        break;
      }
    }
    return repacking_.has_value();
  }

  bool shorten(const Goal& goal, Budget& budget) {
    const Incumbent& incumbent = task_.incumbent;
    if (goal.objective != Objective::length && goal.objective != Objective::weighted) {
      return false;
    }
    if (offered_ != std::pair(incumbent.ii(), incumbent.value())) {
      const Schedule best = *incumbent.schedule();
      length_ = schedule_length(loop_.problem, best);
      if (goal.ii > 4 * loop_.size() || length_ > model::max_magnitude) {
        return false;
      }
      shortening_.emplace(loop_, demands_, best, random_.next());
    }
    // A shorter schedule mostly has a lower weighted sum too.
    while (const std::optional<Schedule> found = shortening_->run(
               goal.objective == Objective::length ? goal.target : length_ - 1, budget)) {
      length_ = schedule_length(loop_.problem, *found);
      task_.incumbent.offer(*found);
      offer(*found);
      if (meets(incumbent, goal)) {
        break;
      }
    }
    offered_ = {incumbent.ii(), incumbent.value()};
    return true;
  }

  void offer(Schedule schedule) {
    circuits_.stage(schedule);
    task_.budget.spend(30 * loop_.size());
    task_.incumbent.offer(std::move(schedule));
  }

  Task task_;
  const Loop& loop_;
  Demands demands_;
  Circuits circuits_;
  Random random_;
  std::optional<Repacking> repacking_;
  std::optional<Shortening> shortening_;
  std::pair<Time, std::int64_t> offered_;  // The best schedule when that search last ran.
  Time length_ = 0;                        // Of its last one.
  bool has_begun_ = false;
};

}  // namespace

// It is not the packing that is hard where slots outnumber the operations, or each operation takes
// one unit of one resource.
int items_to_pack(const Task& task, const Loop& loop) {
  const std::optional<Demands> demands = loop.features.are(model::supported::by_packing_first)
                                             ? Demands::make(loop.problem)
                                             : std::nullopt;
  const auto is_awkward = [](const Amounts& demand) { return overload(demand) > 1; };
  const bool is_hard = demands && std::ranges::any_of(demands->of, is_awkward) &&
                       task.incumbent.ii_lower_bound() <= demands->items();
  return is_hard ? demands->items() : 0;
}

std::unique_ptr<Engine> make_engine(const Task& task, const Loop& loop, std::uint64_t seed) {
  return std::make_unique<PackingEngine>(task, loop, seed);
}

}  // namespace loopfold::packing
