// The one policy for closing a gap. Each front aims a stride into its gap: the stride doubles while
// the hoped-for answer comes easily, and shrinks when it comes hard, or the other comes, or none.
#pragma once

#include <cstdint>
#include <optional>

#include "solver/core/incumbent.hpp"
#include "solver/engines/engine.hpp"

namespace loopfold::solving {

class Stride {
 public:
  /// A goal is given up once it has had two turns and `patience` ticks.
  Stride(Front front, std::int64_t patience);

  /// Nothing if this front's gap is closed.
  std::optional<Goal> next(const Incumbent& incumbent, Objective objective);
  /// What came of that goal, in `spent` of a turn of `ticks`.
  void record(Outcome outcome, std::int64_t spent, std::int64_t ticks);

 private:
  Time next_ii(const Incumbent& incumbent);

  Front front_;
  std::int64_t patience_;
  // The front of the least II skips IIs only while each refutation has covered those below it.
  bool may_skip_ = true;
  Time last_ii_ = 0;  // Of the last goal.
  std::int64_t stride_;
  bool is_all_easy_ = true;
  int failures_ = 0;  // Goals given up, in a row.
  // Of the present goal.
  int pauses_ = 0;
  std::int64_t spent_ = 0;
};

}  // namespace loopfold::solving
