#include <string>
#include <vector>

#include "solver/core/colouring.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/positions/engines.hpp"
#include "solver/lower/issue_slots.hpp"
#include "solver/verify/rules.hpp"

namespace loopfold::issue {

Context::Context(const Task& given, const Loop& loop, const Problem& stated)
    : task(given), order(stated, loop), relaxation(order), fine(order, relaxation) {}

bool Context::offer(Schedule schedule) {
  const auto is_valid = [&] {
    std::vector<std::string> violations;
    model::check_rules(order.stated, schedule, violations);
    task.budget.spend(tuning::verifying_ticks * order.size());
    return violations.empty();
  };
  place_kernel(order, schedule, task.budget);
  if (!is_valid()) {
    Schedule coloured = in_positions(schedule, order.width);
    if (fine.loop.webs.empty() || !assign_registers(fine.loop, coloured, task.budget)) {
      return false;
    }
    schedule.registers = std::move(coloured.registers);
    if (!is_valid()) {
      return false;
    }
  }
  task.incumbent.offer(std::move(schedule));
  return true;
}

std::optional<Schedule> Context::guide(Time ii, bool prefers_best) const {
  if (!relaxed || relaxed->ii > ii) {
    return std::nullopt;
  }
  const Time best = task.incumbent.ii();
  const bool takes_best = best < infinity && (prefers_best || best - ii <= ii - relaxed->ii);
  // In positions, squeezing keeps the order and so the registers.
  Schedule near = in_positions(takes_best ? *task.incumbent.schedule() : *relaxed, order.width);
  for (Time& start : near.starts) {
    start = saturate(Wide{start} * ii * order.width / near.ii);
  }
  near.ii = ii * order.width;
  near = in_cycles(std::move(near), order.width);
  place_kernel(order, near, task.budget);
  task.budget.spend(tuning::verifying_ticks * order.size());
  return near;
}

std::unique_ptr<Repair> Context::repair(const Schedule& start, std::uint64_t seed) {
  if (!nodes_) {
    std::vector<bool> limited;
    for (const RegisterFile& file : fine.problem.register_files) {
      limited.push_back(file.capacity.has_value());
    }
    nodes_.emplace(fine.loop, limited);
  }
  return std::make_unique<Repair>(order, relaxation, fine, *nodes_, start, seed);
}

}  // namespace loopfold::issue
