#include "solver/lower/lowering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "solver/core/webs.hpp"
#include "solver/lower/chaining.hpp"
#include "solver/lower/lone_registers.hpp"
#include "solver/model/forwarding.hpp"

namespace loopfold::solving {
namespace {

// A dependence cannot have a negative distance, so such an order is left to the search.
void add_order(Problem& problem, const Read& earlier, int later, Time offset,
               std::int64_t distance) {
  if (distance >= earlier.distance && earlier.op != later) {
    problem.add_dependence(
        {earlier.op, later, -offset, distance - earlier.distance, DependenceKind::order});
  }
}

// A named register is rewritten by the next iteration, or by an operation that works in place, and
// every read of the old value must have come by then.
void order_rewrites(const Problem& original, const ValueTable& values, Lowered& lowered) {
  for (const LiveValue& value : values) {
    for (const Read& read : value.least_cycles > 0 ? value.reads : std::span<const Read>{}) {
      add_order(lowered.problem, read, value.writer, value.offset, 1);
      if (read.op == value.writer && read.distance > 1 && value.offset == 0) {
        lowered.contradiction = fmt::format(
            "'{}' reads its own result {} iterations later, but a named register holds it for one",
            original.operations[read.op].name, read.distance);
      }
    }
  }
  // The assignment implies these orders anyway, so quadratically many are not worth having.
  const std::size_t most = 4 * lowered.problem.dependences.size();
  for (const Dependence& arc : original.dependences) {
    if (!arc.in_place || lowered.problem.dependences.size() > most) {
      continue;
    }
    const LiveValue& old = values[values.find(arc.from, arc.result)];
    const LiveValue& fresh = values[values.find(arc.to, *arc.in_place)];
    if (&old != &fresh && arc.latency + fresh.offset >= old.offset) {
      for (const Read& read : old.reads) {
        add_order(lowered.problem, read, arc.to, fresh.offset, arc.distance);
      }
    }
  }
}

void count_usable_registers(const Webs& webs, Problem& problem) {
  std::vector<std::vector<bool>> usable;
  for (RegisterFile& file : problem.register_files) {
    usable.emplace_back(file.registers.size());
    file.capacity = file.registers.empty() ? file.capacity : 0;
  }
  for (int web = 0; web < count(webs); ++web) {
    std::vector<bool>& marks = usable[webs[web].file];
    std::int64_t& capacity = *problem.register_files[webs[web].file].capacity;
    for (int index = 0; index < count(webs[web].allowed) && capacity < count(marks); ++index) {
      capacity += marks[webs[web].allowed[index]] ? 0 : 1;
      marks[webs[web].allowed[index]] = true;
    }
  }
}

}  // namespace

std::optional<Lowered> lower(const Problem& problem, Budget& budget) {
  const auto is_named = [](const RegisterFile& file) { return !file.registers.empty(); };
  const bool has_names = std::ranges::any_of(problem.register_files, is_named);
  if (!has_names && !problem.clock_period && !problem.issue_width) {
    return std::nullopt;
  }
  Lowered lowered{model::without_forwarding(problem), ""};
  if (problem.clock_period) {
    break_chains(lowered, budget);
  }
  if (has_names) {
    const ValueTable values(problem);
    const Webs webs(problem, values);
    order_rewrites(problem, values, lowered);
    if (problem.issue_width) {
      issue::order_lone_registers(values, webs, lowered.problem, budget);
    }
    count_usable_registers(webs, lowered.problem);
    lowered.contradiction =
        webs.contradiction().empty() ? lowered.contradiction : webs.contradiction();
  }
  return lowered;
}

}  // namespace loopfold::solving
