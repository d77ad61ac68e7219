#include "reservations.hpp"

#include "packets.hpp"

namespace loopfold::plugin {
namespace {

void hold_units(Reservations& table, int operation, const MachineInstr& instruction,
                const Machine& machine, Detail detail) {
  const TargetSchedModel& model = machine.model();
  const int width = std::max(1U, model.getIssueWidth());
  const int issue = table.resource("issue", width);
  SmallVector<Hold, 4>& holds = table.holds[operation];
  const MCSchedClassDesc* known = machine.description(instruction);
  if (known == nullptr) {
    holds.push_back({issue});
    return;
  }
  const bool in_groups = detail == Detail::kernel && machine.in_order();
  int parts = known->NumMicroOps;
  if (in_groups && known->BeginGroup && known->EndGroup) {
    parts = std::max(parts, width);
  } else if (in_groups && (known->BeginGroup || known->EndGroup)) {
    holds.push_back({table.resource(known->BeginGroup ? "first slot" : "last slot", 1)});
  }
  // LLVM's pipeliner issues one part of an instruction in each cycle.
  const int at_once = detail == Detail::kernel ? width : 1;
  for (int offset = 0; parts > 0; ++offset, parts -= at_once) {
    holds.push_back({issue, std::min(parts, at_once), offset});
  }
  for (const MCWriteProcResEntry& use :
       make_range(model.getWriteProcResBegin(known), model.getWriteProcResEnd(known))) {
    const MCProcResourceDesc& unit = *model.getProcResource(use.ProcResourceIdx);
    if (use.ReleaseAtCycle > use.AcquireAtCycle) {
      holds.push_back({table.resource(unit.Name, unit.NumUnits), 1, use.AcquireAtCycle,
                       use.ReleaseAtCycle - use.AcquireAtCycle});
    }
  }
}

// An in-order core holds back an instruction whose result would overtake an earlier one's. So each
// quick operation gets a resource that it needs all of, and that slow ones hold a little of in the
// cycles in which it could not issue.
void keep_write_backs_in_order(Reservations& table, const Body& body, const Machine& machine) {
  constexpr int ample = 64;
  std::vector<std::pair<int, WriteBack>> ordered;
  for (int index = 0; index < body.size(); ++index) {
    for (const MachineInstr* instruction : body.issued(body.operations[index], machine)) {
      if (const std::optional<WriteBack> when = machine.write_back(*instruction)) {
        ordered.emplace_back(index, *when);
        break;
      }
    }
  }
  for (const auto& [quick, own] : ordered) {
    // This follows from the rest, and gives the solver a bound.
    if (own.last > own.first) {
      table.holds[quick].push_back(
          {table.resource("write-back", 1), 1, own.first, own.last - own.first});
    }
    int port = none;
    for (const auto& [slow, other] : ordered) {
      // In one cycle the quick one goes first, unless each would overtake the other.
      const int from = quick != slow && own.last > other.first ? 0 : 1;
      const int cycles = other.last - own.first - from;
      if (cycles <= 0) {
        continue;
      }
      if (port == none) {
        port = table.resource(formatv("write-back order of {0}", quick), ample);
        table.holds[quick].push_back({port, ample});
      }
      table.holds[slow].push_back({port, 1, from, cycles});
    }
  }
}

}  // namespace

int Reservations::resource(const std::string& name, int capacity) {
  const auto found = find_if(resources, [&](const Resource& one) { return one.name == name; });
  if (found != resources.end()) {
    return found - resources.begin();
  }
  resources.push_back({name, capacity});
  return resources.size() - 1;
}

std::pair<int, int> Reservations::bound() const {
  std::vector<int> demand(resources.size());
  for (const auto& of_operation : holds) {
    for (const Hold& hold : of_operation) {
      demand[hold.resource] += hold.amount * hold.cycles;
    }
  }
  std::pair<int, int> busiest{1, none};
  for (const auto& [index, one] : enumerate(resources)) {
    const int cycles = divideCeil(demand[index], one.capacity);
    if (busiest.second == none || cycles > busiest.first) {
      busiest = {std::max(cycles, 1), index};
    }
  }
  return busiest;
}

Reservations reservations_of(const Body& body, const Machine& machine, Detail detail) {
  if (machine.has_packets()) {
    return packet_reservations(body, machine);
  }
  Reservations table;
  table.holds.resize(body.size());
  for (int index = 0; index < body.size(); ++index) {
    for (const MachineInstr* instruction : body.issued(body.operations[index], machine)) {
      hold_units(table, index, *instruction, machine, detail);
    }
  }
  if (detail == Detail::kernel) {
    keep_write_backs_in_order(table, body, machine);
  }
  return table;
}

}  // namespace loopfold::plugin
