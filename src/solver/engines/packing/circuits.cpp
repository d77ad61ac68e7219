#include "solver/engines/packing/circuits.hpp"

#include <algorithm>
#include <cassert>

#include "solver/engines/ims/ims.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::packing {
namespace {

std::vector<Dependence> inner_dependences(const Problem& problem, const graph::Components& parts) {
  std::vector<Dependence> inner = problem.dependences;
  std::erase_if(inner, [&](const Dependence& arc) {
    return arc.from == arc.to || parts.of[arc.from] != parts.of[arc.to];
  });
  return inner;
}

}  // namespace

Circuits::Circuits(const Loop& loop)
    : loop_(loop),
      components_(graph::strong_components(loop.graph)),
      inner_(loop.size(), inner_dependences(loop.problem, components_)) {}

// The components are spread over the kernel, so that few of their members have to share a slot.
std::optional<Schedule> Circuits::place(Time ii, Budget& budget) const {
  if (inner_.arc_count() == 0) {
    return Schedule{ii, std::vector<Time>(loop_.size()), std::vector<int>(loop_.size())};
  }
  Problem members{.resources = loop_.problem.resources};
  members.operations.resize(loop_.size());
  for (int op = 0; op < loop_.size(); ++op) {
    members.operations[op].uses = has(op) ? loop_.problem.operations[op].uses : std::vector<Use>{};
  }
  ims::Guide guide = ims::make_guide(members, inner_, ii, ims::Priority::height, budget);
  for (int op = 0; op < loop_.size(); ++op) {
    guide.releases[op] += saturate(Wide{ii} * components_.of[op] / count(components_.members));
  }
  return ims::place_operations(members, inner_, ii, guide, budget);
}

std::optional<Time> Circuits::start_in(int op, Time slot, const Schedule& schedule) const {
  if (!has(op)) {
    return slot;
  }
  Time start = -infinity;
  for (const graph::Arc& arc : inner_.in(op)) {
    start = std::max(start, schedule.starts[arc.node] + arc.lag(schedule.ii));
  }
  start = std::max(start, schedule.starts[op] - schedule.ii);
  start += floor_mod(slot - start, schedule.ii);
  const auto is_kept = [&](const graph::Arc& arc) {
    return start + arc.lag(schedule.ii) <= schedule.starts[arc.node];
  };
  return std::ranges::all_of(inner_.out(op), is_kept) ? std::optional(start) : std::nullopt;
}

void Circuits::mend(Schedule& schedule, Budget& budget) const {
  graph::PathFinder finder(inner_);
  [[maybe_unused]] const bool mended = finder.raise(schedule.starts, schedule.ii);
  assert(mended);
  budget.spend(finder.take_work());
}

void Circuits::stage(Schedule& schedule) const {
  std::vector<Time>& starts = schedule.starts;
  for (const std::vector<int>& members : components_.members) {
    Time shift = -infinity;
    for (const int op : members) {
      Time ready = 0;
      for (const graph::Arc& arc : loop_.graph.in(op)) {
        ready =
            joins(arc.node, op) ? ready : std::max(ready, starts[arc.node] + arc.lag(schedule.ii));
      }
      shift = std::max(shift, ready - starts[op]);
    }
    if (count(members) > 1 || !loop_.problem.operations[members.front()].uses.empty()) {
      shift = -schedule.ii < shift && shift <= 0 ? 0 : ceil_div(shift, schedule.ii) * schedule.ii;
    }
    for (const int op : members) {
      starts[op] += shift;
    }
  }
}

}  // namespace loopfold::packing
