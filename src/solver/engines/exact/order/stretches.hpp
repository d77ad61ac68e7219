// Turns the uses of a resource, or the lifetimes of a register file, into quotients: a pair that
// cannot overlap is kept apart, and where that is not all, each beginning is a checkpoint.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/exact/order/cumulative.hpp"
#include "solver/engines/exact/order/disjunctive.hpp"

namespace loopfold::exact {

/// A use or a lifetime.
struct Stretch {
  Moment begin;
  Moment end;
  std::int64_t amount;
  int mode = -1;  ///< The alternative of the task `begin.node` that it belongs to.

  [[nodiscard]] Time cycles() const { return end.offset - begin.offset; }
};

using Stretches = std::vector<Stretch>;

/// Per real resource, then per register file. A file without a limit has none.
std::vector<Stretches> collect_stretches(const Workload& workload, const DistanceMatrix& matrix);

struct Separation {
  bool suffices = true;  ///< Whether the resource asks for nothing more.
  /// If so, and it is busy enough for counting to pay.
  std::optional<UnaryResource> unary;
};

/// Keeps apart the uses that cannot overlap.
Separation separate(const Stretches& uses, std::int64_t capacity, const DistanceMatrix& matrix,
                    Quotients& quotients);

/// One for each stretch, with a cover for each. The caller fills in `capacity` and `held`.
std::vector<Checkpoint> make_checkpoints(const Stretches& stretches, Quotients& quotients);

}  // namespace loopfold::exact
