#include "dependences.hpp"

namespace loopfold::plugin {
namespace {

// An operation's operand on the instruction that will run for it.
std::pair<const MachineInstr*, unsigned> as_issued(const Body& body, const Machine& machine,
                                                   int index, unsigned operand, bool written) {
  const Operation& operation = body.operations[index];
  const SmallVector<const MachineInstr*, 2> issued = body.issued(operation, machine);
  if (operation.role != Role::move && issued[0] == body.instructions[operation.instruction]) {
    return {issued[0], operand};
  }
  if (written) {
    return {issued.back(), 0};
  }
  unsigned source = 0;
  for (const MachineOperand& read : issued[0]->explicit_uses()) {
    source = read.isReg() && read.getReg() ? read.getOperandNo() : source;
  }
  return {issued[0], source};
}

struct Reader {
  int operation;
  int read;
  int distance;
};

std::vector<SmallVector<Reader, 2>> readers_by_value(const Body& body) {
  std::vector<SmallVector<Reader, 2>> readers(body.values.size());
  for (int index = 0; index < body.size(); ++index) {
    if (body.operations[index].role == Role::transparent) {
      continue;
    }
    for (const auto& [position, read] : enumerate(body.operations[index].reads)) {
      for (const Origin& origin : body.origins(read.value)) {
        readers[origin.value].push_back({index, static_cast<int>(position), origin.distance});
      }
    }
  }
  return readers;
}

class ReuseArcs {
 public:
  explicit ReuseArcs(const Body& body) : body_(body), readers_(readers_by_value(body)) {}

  std::vector<Arc> find() {
    std::vector<bool> takes_over(body_.values.size());
    for (const auto& readers : readers_) {
      for (const Reader& reader : readers) {
        if (const int heir = heir_of(reader); heir != none) {
          takes_over[heir] = true;
          read_before_overwriting(readers, reader);
        }
      }
    }
    for (const auto& [index, value] : enumerate(body_.values)) {
      if (value.producer != none) {
        read_before_next(value.producer, index, 0, /*follow_heirs=*/!takes_over[index]);
      }
    }
    return std::move(arcs_);
  }

 private:
  // The value that this read leaves in the same register, or `none`.
  int heir_of(const Reader& reader) const {
    const Operation& operation = body_.operations[reader.operation];
    return body_.overwritten_by(operation, operation.reads[reader.read]);
  }

  void add(int from, int to, int distance, const Reader& lifted_by) {
    // A negative distance cannot be met, which a circuit of distance 0 with a latency also says.
    arcs_.push_back({.kind = ArcKind::reuse,
                     .from = distance < 0 ? to : from,
                     .to = to,
                     .latency = distance < 0 ? 1 : 0,
                     .distance = std::max(distance, 0),
                     .lifted_by = {lifted_by.operation, lifted_by.read}});
  }

  // Whether the two reads are of different halves of a register pair, say.
  bool read_apart(const Reader& one, const Reader& other) const {
    const auto part = [&](const Reader& reader) {
      const Operation& operation = body_.operations[reader.operation];
      return operation.role == Role::move
                 ? 0
                 : body_.at({operation.instruction, operation.reads[reader.read].operand})
                       .getSubReg();
    };
    return part(one) != 0 && part(other) != 0 && part(one) != part(other);
  }

  void read_before_overwriting(ArrayRef<Reader> readers, const Reader& writer) {
    for (const Reader& reader : readers) {
      if (reader.operation != writer.operation && !read_apart(reader, writer)) {
        // If both overwrite it, one of them needs a copy.
        const int distance = heir_of(reader) == none ? writer.distance - reader.distance : -1;
        add(reader.operation, writer.operation, distance, writer);
      }
    }
  }

  // The value, `age` iterations old, is read before the next iteration's `producer` runs.
  void read_before_next(int producer, int value, int age, bool follow_heirs) {
    for (const Reader& reader : readers_[value]) {
      const int distance = 1 - age - reader.distance;
      if (distance < 0 || reader.operation == producer) {
        continue;
      }
      add(reader.operation, producer, distance, reader);
      if (const int heir = heir_of(reader); follow_heirs && heir != none) {
        read_before_next(producer, heir, age + reader.distance, true);
      }
    }
  }

  const Body& body_;
  std::vector<SmallVector<Reader, 2>> readers_;
  std::vector<Arc> arcs_;
};

// A circuit among the arcs by which the operations were last reached.
std::vector<Arc> circuit_among(ArrayRef<const Arc*> reached_by) {
  std::vector<int> walk(reached_by.size(), none);
  for (int start = 0; std::cmp_less(start, reached_by.size()); ++start) {
    int at = start;
    while (walk[at] == none && reached_by[at] != nullptr) {
      walk[at] = start;
      at = reached_by[at]->from;
    }
    if (walk[at] == start) {
      std::vector<Arc> circuit{*reached_by[at]};
      while (circuit.back().from != at) {
        circuit.push_back(*reached_by[circuit.back().from]);
      }
      return circuit;
    }
  }
  return {};
}

}  // namespace

std::vector<Arc> data_arcs(const Body& body, const Machine& machine, Detail detail,
                           bool new_values) {
  const auto latency = [&](int from, unsigned written, int to, unsigned read) {
    const auto [writer, result] = as_issued(body, machine, from, written, /*written=*/true);
    const auto [reader, operand] = as_issued(body, machine, to, read, /*written=*/false);
    // A packet cannot write one register twice.
    return machine.has_packets() &&
                   ((reader->mayStore() && !new_values) || reader->getOperand(operand).isTied())
               ? machine.latency_between_packets(*writer, result, *reader, operand)
               : machine.latency(*writer, result, *reader, operand, detail);
  };
  std::vector<Arc> arcs;
  const auto readers = readers_by_value(body);
  for (int from = 0; from < body.size(); ++from) {
    for (const Access& write : body.operations[from].writes) {
      for (const auto& [to, read, distance] : readers[write.value]) {
        const unsigned operand = body.operations[to].reads[read].operand;
        arcs.push_back({ArcKind::data, from, to, latency(from, write.operand, to, operand),
                        distance, write.value});
      }
    }
  }
  for (const auto& [index, flag] : enumerate(body.flags)) {
    for (const auto& [to, operand] : flag.readers) {
      if (body.operations[to].role != Role::transparent) {
        arcs.push_back({ArcKind::flag, flag.writer, to,
                        latency(flag.writer, flag.operand, to, operand), 0,
                        static_cast<int>(index)});
      }
    }
  }
  return arcs;
}

std::vector<Arc> reuse_arcs(const Body& body) { return ReuseArcs(body).find(); }

std::vector<Arc> overlong_circuit(int operations, ArrayRef<Arc> arcs, int ii) {
  std::vector<int64_t> start(operations);
  std::vector<const Arc*> reached_by(operations);
  for (bool moved = true; moved;) {
    moved = false;
    for (const Arc& arc : arcs) {
      const int64_t earliest = start[arc.from] + arc.latency - (int64_t{arc.distance} * ii);
      if (earliest > start[arc.to]) {
        start[arc.to] = earliest;
        reached_by[arc.to] = &arc;
        moved = true;
      }
    }
    if (std::vector<Arc> circuit = circuit_among(reached_by); !circuit.empty()) {
      return circuit;
    }
  }
  return {};
}

int recurrence_bound(int operations, ArrayRef<Arc> arcs) {
  for (int ii = 1;;) {
    int latency = 0;
    int distance = 0;
    for (const Arc& arc : overlong_circuit(operations, arcs, ii)) {
      latency += arc.latency;
      distance += arc.distance;
    }
    if (distance == 0) {
      return ii;
    }
    ii = divideCeil(latency, distance);
  }
}

}  // namespace loopfold::plugin
