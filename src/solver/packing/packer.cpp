#include "solver/packing/packer.hpp"

#include <algorithm>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::packing {

std::unique_ptr<Packer> Packer::make(const Task& task, const Loop& loop, std::uint64_t seed) {
  const Problem& problem = task.problem;
  if (!loop.features.are(model::supported::by_packing_first)) {
    return nullptr;
  }
  // It is not the packing that is hard where slots outnumber the operations, or each operation
  // takes one unit of one resource.
  std::optional<Demands> demands = Demands::make(problem);
  const auto is_awkward = [](const Amounts& demand) { return overload(demand) > 1; };
  if (!demands || std::ranges::none_of(demands->of, is_awkward) ||
      task.incumbent.ii_lower_bound() > demands->items()) {
    return nullptr;
  }
  return std::make_unique<Packer>(task, loop, std::move(*demands), seed);
}

Packer::Packer(const Task& task, const Loop& loop, Demands demands, std::uint64_t seed)
    : task_(task), loop_(loop), demands_(std::move(demands)), circuits_(loop), random_(seed) {}

bool Packer::begin(Budget& budget) {
  const Time last = std::min<Time>(task_.incumbent.last_open_ii(), 2 * loop_.size());
  for (Time ii = task_.incumbent.ii_lower_bound(); ii <= last && !budget.exhausted();
       ii += 1 + ii / 32) {
    if (std::optional<Schedule> placed = circuits_.place(ii, budget)) {
      repacking_.emplace(Bins(demands_, circuits_, std::move(*placed), budget), random_.next());
      return true;
    }
  }
  return false;
}

void Packer::offer_packing(Budget& budget) {
  shortening_.emplace(loop_, repacking_->bins(), random_.next());
  budget.spend(30 * loop_.size());
  task_.incumbent.offer(shortening_->schedule());
}

// A tight start mixes every bin well, which dropping one bin at a time never does.
Time Packer::next_size() {
  const Time least = task_.incumbent.ii_lower_bound();
  const bool is_first = !std::exchange(has_squeezed_, true);
  return is_first && loop_.size() <= tuning::very_large_loop
             ? least + least * tuning::tight_percent / 100
             : task_.incumbent.ii() - 1;
}

bool Packer::lower_ii(std::int64_t ticks) {
  task_.budget.monitor().resume("repacking");
  is_stuck_ = is_stuck_ || (!repacking_ && !begin(task_.budget));
  Budget budget = task_.budget.part(ticks);
  while (!is_stuck_ && task_.incumbent.ii_is_open() &&
         repacking_->run(task_.incumbent.last_open_ii(), budget)) {
    if (repacking_->bins().has_overflowed()) {
      is_stuck_ = true;
      break;
    }
    if (const Time ii = repacking_->bins().size(); ii < task_.incumbent.ii()) {
      offer_packing(budget);
      budget.monitor().tried(ii, "a schedule");
    }
    is_stuck_ = repacking_->bins().size() <= task_.incumbent.ii_lower_bound();
    if (!is_stuck_) {
      repacking_->squeeze(next_size(), task_.budget);
    }
    if (budget.exhausted()) {
      break;
    }
  }
  return !is_stuck_;
}

bool Packer::shorten(std::int64_t ticks) {
  if (!shortening_ || shortening_->schedule().ii != task_.incumbent.ii() ||
      (task_.options.objective != Objective::length &&
       task_.options.objective != Objective::weighted)) {
    return false;
  }
  task_.budget.monitor().resume("shortening");
  Budget budget = task_.budget.part(ticks);
  shortening_->run(budget);
  task_.incumbent.offer(shortening_->schedule());
  return true;
}

}  // namespace loopfold::packing
