// The kernel is not unrolled, so a value that outlives one II has to move to another register.
// Left to the register allocator, such copies land outside the schedule and lengthen it. Here they
// are operations like any other, added one at a time while a circuit of reuse arcs is too long.
#include "graph.hpp"

#include "induction.hpp"

namespace loopfold::plugin {
namespace {

// An existing copy that the read could share, or `none`.
int shared_copy(const Body& body, int reader, const Access& read) {
  const Operation& operation = body.operations[reader];
  if (operation.role == Role::move || body.overwritten_by(operation, read) != none) {
    return none;
  }
  const auto is_overwritten = [&](int value) {
    return any_of(body.operations, [&](const Operation& other) {
      return any_of(other.reads, [&](const Access& one) {
        return one.value == value && body.overwritten_by(other, one) != none;
      });
    });
  };
  for (const Operation& move : body.operations) {
    if (move.role == Role::move && move.source.instruction == none &&
        move.reads[0].value == read.value && !is_overwritten(move.writes[0].value)) {
      return move.writes[0].value;
    }
  }
  return none;
}

// Lets one read on the circuit take a copy, the cheapest. False if no copy would shorten it.
bool break_circuit(Body& body, ArrayRef<Arc> circuit, const Machine& machine) {
  std::optional<std::tuple<int, int, int>> best;
  for (const Arc& arc : circuit) {
    if (arc.kind == ArcKind::reuse) {
      const auto [reader, position] = arc.lifted_by;
      const Access& read = body.operations[reader].reads[position];
      const int cost = shared_copy(body, reader, read) != none
                           ? 0
                           : machine.size_of(body.values[read.value].registers);
      best = std::min(best.value_or(std::tuple(cost, reader, position)), {cost, reader, position});
    }
  }
  if (!best) {
    return false;
  }
  const auto [cost, reader, position] = *best;
  const Access read = body.operations[reader].reads[position];
  const int copy = cost == 0 ? shared_copy(body, reader, read)
                             : body.add_move(body.values[read.value].registers, read.value);
  body.operations[reader].reads[position].value = copy;
  return true;
}

bool is_store(const Body& body, int index) {
  const int position = body.operations[index].instruction;
  return position != none && body.instructions[position]->mayStore();
}

// A store that takes its value from its own packet must be the only store there.
void keep_new_value_stores_apart(Graph& graph) {
  std::vector<bool> is_new(graph.body.size());
  for (const Arc& arc : graph.arcs) {
    is_new[arc.to] = is_new[arc.to] || (arc.kind == ArcKind::data && arc.latency == 0);
  }
  for (int index = 0; index < graph.body.size(); ++index) {
    if (is_store(graph.body, index)) {
      graph.reservations.holds[index].push_back(
          {graph.reservations.resource("store", 2), is_new[index] ? 2 : 1});
    }
  }
}

}  // namespace

Graph graph_of(Body body, ArrayRef<Arc> memory, const Machine& machine, Detail detail) {
  std::vector<Arc> arcs = data_arcs(body, machine, detail, /*new_values=*/true);
  append_range(arcs, memory);
  append_range(arcs, offset_arcs(body));
  Reservations reservations = reservations_of(body, machine, detail);
  return {std::move(body), std::move(arcs), std::move(reservations)};
}

std::optional<Graph> with_copies_for(int ii, Body body, ArrayRef<Arc> memory,
                                     const Machine& machine) {
  const bool new_values =
      count_if(seq(body.size()), [&](int index) { return is_store(body, index); }) <= ii;
  // More copies than this never pay.
  const int most = body.size() + 2 + (body.size() / 2);
  while (body.size() <= most) {
    std::vector<Arc> arcs = data_arcs(body, machine, Detail::kernel, new_values);
    append_range(arcs, memory);
    append_range(arcs, offset_arcs(body));
    append_range(arcs, reuse_arcs(body));
    const std::vector<Arc> circuit = overlong_circuit(body.size(), arcs, ii);
    if (circuit.empty()) {
      Reservations reservations = reservations_of(body, machine, Detail::kernel);
      Graph graph{std::move(body), std::move(arcs), std::move(reservations)};
      if (machine.has_packets()) {
        keep_new_value_stores_apart(graph);
      }
      return graph.reservations.bound().first <= ii ? std::optional(std::move(graph))
                                                    : std::nullopt;
    }
    if (!break_circuit(body, circuit, machine)) {
      return std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace loopfold::plugin
