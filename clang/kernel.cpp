#include "kernel.hpp"

namespace loopfold::plugin {
namespace {

// From each operation to those that read its results directly.
std::vector<Arc> direct_arcs(const Body& body) {
  std::vector<Arc> arcs;
  for (int index = 0; index < body.size(); ++index) {
    for (const Access& read : body.operations[index].reads) {
      const int carried = body.values[read.value].carries;
      const int producer = body.values[carried == none ? read.value : carried].producer;
      arcs.push_back({ArcKind::data, producer, index, 0, carried == none ? 0 : 1});
    }
  }
  return arcs;
}

// An operation that joins registers goes right after their producers, and any other right before
// its readers. What passes between stages is then a whole register, which needs no copy.
void place_transparent(const Body& body, ArrayRef<Arc> direct, Schedule& schedule) {
  std::vector<int>& starts = schedule.starts;
  const auto is_transparent = [&](int index) {
    return body.operations[index].role == Role::transparent;
  };
  const int last = *max_element(starts);
  replace(starts, none, 0);
  for (bool moved = true; moved;) {
    moved = false;
    for (const Arc& arc : direct) {
      const int earliest = starts[arc.from] - (arc.distance * schedule.ii);
      if (is_transparent(arc.to) && earliest > starts[arc.to]) {
        starts[arc.to] = earliest;
        moved = true;
      }
    }
  }
  for (int index = body.size() - 1; index >= 0; --index) {
    if (is_transparent(index) && body.operations[index].reads.size() < 2) {
      starts[index] = std::max(last, 0);
      for (const Arc& arc : direct) {
        if (arc.from == index) {
          starts[index] = std::min(starts[index], starts[arc.to] + (arc.distance * schedule.ii));
        }
      }
    }
  }
}

// The same slots, counted from `first_slot`, with each operation in the earliest stage that it can.
std::vector<int> earliest_stages(const Graph& graph, const Schedule& schedule, int first_slot) {
  const int ii = schedule.ii;
  std::vector<int> starts = schedule.starts;
  for (int& start : starts) {
    start = start == none ? none : (start + ii - first_slot) % ii;
  }
  for (bool moved = true; moved;) {
    moved = false;
    const auto delay = [&](int index, int earliest) {
      if (starts[index] < earliest) {
        starts[index] += divideCeil(earliest - starts[index], ii) * ii;
        moved = true;
      }
    };
    for (const Arc& arc : graph.arcs) {
      delay(arc.to, starts[arc.from] + arc.latency - (arc.distance * ii));
      if (arc.kind == ArcKind::flag) {
        delay(arc.from, starts[arc.to] - (starts[arc.to] % ii));
      }
    }
  }
  return starts;
}

// The solver is asked only for the II. Fewer stages make less code, and a shorter way in and out.
void drop_needless_stages(const Graph& graph, Schedule& schedule) {
  const auto last_stage = [&](ArrayRef<int> starts) { return *max_element(starts) / schedule.ii; };
  // Without a branch or flags, the kernel can begin at any slot.
  const int beginnings = graph.body.branch == none && graph.body.flags.empty() ? schedule.ii : 1;
  const Schedule solved = schedule;
  for (int first_slot = 0; first_slot < beginnings; ++first_slot) {
    std::vector<int> starts = earliest_stages(graph, solved, first_slot);
    if (last_stage(starts) < last_stage(schedule.starts)) {
      schedule.starts = std::move(starts);
    }
  }
}

// Which of the operations of one slot should issue first, where the dependences leave a choice.
int issue_rank(const Body& body, const Operation& operation, const Machine& machine) {
  constexpr int first = -1000;
  constexpr int last = 1000;
  if (operation.role == Role::branch) {
    return 2 * last;
  }
  const SmallVector<const MachineInstr*, 2> issued = body.issued(operation, machine);
  if (issued.empty()) {
    return 2 * first;
  }
  if (machine.has_packets()) {
    // A load cannot follow a store in a packet if the two may meet.
    return issued[0]->mayStore() ? last : issued[0]->mayLoad() ? first : 0;
  }
  const MCSchedClassDesc* known = machine.description(*issued[0]);
  if (known != nullptr && known->BeginGroup != known->EndGroup) {
    return known->BeginGroup ? first : last;
  }
  const std::optional<WriteBack> when = machine.write_back(*issued[0]);
  return when ? when->first + when->last : 0;
}

// Where two values follow each other in a physical register, the first is read before the second
// is written.
void add_flag_reuse(const Body& body, const Schedule& schedule, std::vector<Arc>& arcs) {
  for (const FlagValue& flag : body.flags) {
    for (const FlagValue& next : body.flags) {
      for (const auto& [reader, operand] : flag.readers) {
        const int ahead = schedule.starts[reader] - schedule.starts[next.writer];
        if (&next != &flag && next.reg == flag.reg && next.writer != reader &&
            ahead % schedule.ii == 0) {
          arcs.push_back({ArcKind::flag, reader, next.writer, 0, ahead / schedule.ii});
        }
      }
    }
  }
}

// An access should come before an increment of its pointer in the same slot.
void add_pointer_reuse(const Body& body, const Schedule& schedule, std::vector<Arc>& arcs) {
  for (int index = 0; index < body.size(); ++index) {
    if (const std::optional<LooseBase>& base = body.operations[index].base) {
      const int increment = body.increment_of(*base);
      const int ahead = schedule.starts[index] - schedule.starts[increment];
      arcs.push_back({ArcKind::reuse, index, increment, 0, ahead / schedule.ii});
    }
  }
}

// A value that is written and used in one packet must not share a register with the packet's other
// results, though the allocator sees it die there.
void hold_packet_values(const Graph& graph, const Schedule& schedule, Kernel& kernel) {
  std::vector<int> last_in_slot(schedule.ii);
  for (const int index : kernel.order) {
    last_in_slot[schedule.starts[index] % schedule.ii] = index;
  }
  for (const Arc& arc : graph.arcs) {
    if (arc.kind == ArcKind::data && arc.distance == 0 &&
        schedule.starts[arc.from] == schedule.starts[arc.to]) {
      kernel.held_after.emplace(last_in_slot[schedule.starts[arc.from] % schedule.ii], arc.value);
    }
  }
}

bool keeps_offsets(const Kernel& kernel) {
  return all_of(kernel.order, [&](int index) {
    const std::optional<LooseBase>& base = kernel.body.operations[index].base;
    const int steps = base ? kernel.pointer_stage(index) - kernel.stage[index] : 0;
    return !base || (base->least_steps <= steps && steps <= base->most_steps);
  });
}

std::optional<std::vector<int>> order_of(const Body& body, ArrayRef<Arc> arcs,
                                         const Schedule& schedule, const Machine& machine) {
  // Only an arc without slack joins two operations of one slot in one pass through the kernel.
  std::vector<SmallVector<const Arc*, 2>> tight(body.size());
  std::vector<int> must_wait(body.size());
  std::vector<int> should_wait(body.size());
  const auto waits = [&](const Arc& arc) -> int& {
    return (arc.kind == ArcKind::reuse ? should_wait : must_wait)[arc.to];
  };
  for (const Arc& arc : arcs) {
    if (arc.from != arc.to &&
        schedule.starts[arc.from] == schedule.starts[arc.to] + (arc.distance * schedule.ii)) {
      tight[arc.from].push_back(&arc);
      ++waits(arc);
    }
  }
  std::vector<int> rank;
  for (const Operation& operation : body.operations) {
    rank.push_back(issue_rank(body, operation, machine));
  }
  const auto priority = [&](int index) {
    return std::tuple(schedule.starts[index] % schedule.ii, must_wait[index] > 0,
                      index == body.branch, should_wait[index] > 0, rank[index], index);
  };
  std::vector<int> order(body.size());
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin(); next != order.end(); ++next) {
    std::iter_swap(next, std::min_element(next, order.end(), [&](int one, int other) {
                     return priority(one) < priority(other);
                   }));
    if (must_wait[*next] > 0) {
      return std::nullopt;
    }
    for (const Arc* arc : tight[*next]) {
      --waits(*arc);
    }
  }
  return order;
}

// Whether each read of a physical register finds the value that it did in the loop.
bool keeps_flags(const Kernel& kernel) {
  std::vector<int> position(kernel.body.size(), kernel.body.size());
  for (const auto& [at, index] : enumerate(kernel.order)) {
    position[index] = at;
  }
  for (const FlagValue& flag : kernel.body.flags) {
    for (const int reader : make_first_range(flag.readers)) {
      const auto intervenes = [&](const FlagValue& other) {
        return other.reg == flag.reg && position[flag.writer] < position[other.writer] &&
               position[other.writer] < position[reader];
      };
      if (kernel.stage[reader] != kernel.stage[flag.writer] ||
          position[reader] < position[flag.writer] || any_of(kernel.body.flags, intervenes)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

int Kernel::pointer_stage(int operation) const {
  const int increment = body.increment_of(*body.operations[operation].base);
  return stage[increment] - (find(order, increment) < find(order, operation) ? 1 : 0);
}

std::optional<Kernel> kernel_of(const Graph& graph, Schedule schedule, const Machine& machine) {
  const Body& body = graph.body;
  drop_needless_stages(graph, schedule);
  std::vector<Arc> arcs = direct_arcs(body);
  place_transparent(body, arcs, schedule);
  append_range(arcs, graph.arcs);
  add_flag_reuse(body, schedule, arcs);
  add_pointer_reuse(body, schedule, arcs);
  std::optional<std::vector<int>> order = order_of(body, arcs, schedule, machine);
  if (!order || (body.branch != none && order->back() != body.branch)) {
    return std::nullopt;
  }
  Kernel kernel{.body = body, .order = std::move(*order)};
  erase(kernel.order, body.branch);
  for (const int start : schedule.starts) {
    kernel.stage.push_back(start / schedule.ii);
    kernel.stages = std::max(kernel.stages, kernel.stage.back() + 1);
  }
  if (machine.has_packets()) {
    hold_packet_values(graph, schedule, kernel);
  }
  return keeps_flags(kernel) && keeps_offsets(kernel) ? std::optional(std::move(kernel))
                                                      : std::nullopt;
}

}  // namespace loopfold::plugin
