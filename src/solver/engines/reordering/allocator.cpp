#include "solver/engines/reordering/allocator.hpp"

#include <algorithm>

#include "solver/core/colouring.hpp"
#include "solver/core/luby.hpp"
#include "solver/core/metrics.hpp"

namespace loopfold::reordering {

int Allocator::colour(Schedule& schedule, std::int64_t steps_per_web) {
  const Loop& fine = context_.fine.loop;
  if (fine.webs.empty()) {
    return 0;
  }
  const std::vector<int> registers =
      colour_webs(fine, in_positions(schedule, context_.order.width),
                  {steps_per_web, random_.next(), registers_}, context_.task.budget);
  schedule.registers = fine.webs.expand(registers);
  const auto missing = static_cast<int>(std::ranges::count(registers, -1));
  if (missing > 0) {
    fee_ = std::min(fee_ * tuning::fee_rise, tuning::most_fee);
  } else {
    lower_fee();
  }
  return missing;
}

std::optional<Schedule> Allocator::repair(const Schedule& schedule) {
  if (!context_.fine.suits(schedule.ii)) {
    return std::nullopt;
  }
  const std::unique_ptr<issue::Repair> search = context_.repair(schedule, random_.next());
  Budget part =
      context_.task.budget.part(tuning::mending_ticks * context_.order.size() * luby(repairs_++));
  return search->aim({schedule.ii}) ? search->run(part) : std::nullopt;
}

void Allocator::remember(const Schedule& schedule) {
  registers_ = context_.fine.loop.webs.collect(schedule);
}

}  // namespace loopfold::reordering
