#include "solver/engines/reordering/allocator.hpp"

#include <utility>

#include "solver/core/colouring.hpp"
#include "solver/core/luby.hpp"
#include "solver/core/metrics.hpp"

namespace loopfold::reordering {

std::vector<int> Allocator::colour(const Schedule& schedule, std::vector<int> start,
                                   std::int64_t steps_per_web) {
  return colour_webs(context_.fine.loop, in_positions(schedule, context_.order.width),
                     {steps_per_web, random_.next(), std::move(start)}, context_.task.budget);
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

}  // namespace loopfold::reordering
