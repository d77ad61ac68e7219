// The arcs of a loop's dependence graph that come from registers.
#pragma once

#include "body.hpp"

namespace loopfold::plugin {

enum class ArcKind {
  data,
  flag,
  memory,
  offset,
  // A read comes before the write that takes over its register. Breaking one costs a copy.
  reuse,
};

struct Arc {
  ArcKind kind;
  int from;
  int to;
  int latency;
  int distance;
  int value = none;  // In `Body::values` or `Body::flags`, for a data or flag arc.
  // For a reuse arc: an operation, and which of its reads would lift the arc by reading a copy.
  std::pair<int, int> lifted_by{none, none};
};

// From the operation that computes each value to those that use it, through PHIs and transparent
// operations, with the latency between the two. With `new_values`, a Hexagon store may take its
// value from its own packet.
std::vector<Arc> data_arcs(const Body& body, const Machine& machine, Detail detail,
                           bool new_values);

// What it takes for each value to keep one register, so that the kernel needs no further copy.
std::vector<Arc> reuse_arcs(const Body& body);

// The arcs of a circuit that does not fit into this II, or none if all do.
std::vector<Arc> overlong_circuit(int operations, ArrayRef<Arc> arcs, int ii);

// The least II that every circuit fits into. Those of distance 0 must have no latency.
int recurrence_bound(int operations, ArrayRef<Arc> arcs);

}  // namespace loopfold::plugin
