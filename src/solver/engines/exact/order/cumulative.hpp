// Rule: wherever a stretch begins, the stretches that cover that moment fit the capacity. A load
// peaks only at such moments, and the number of iterations in which a stretch covers one is the
// difference of two quotients, so this needs no slots.
// Explanation: for each stretch that surely covers the moment, its two quotients and its mode; for
// a pruning also the bound on the capacity, and the pruned stretch's other literals.
// Source: the task decomposition of a cumulative resource (Schutt, Feydy, Stuckey and Wallace,
// Constraints 2011), with quotients in place of its Booleans.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/exact/order/quotients.hpp"

namespace loopfold::exact {

/// A stretch covers a moment `since_begin + until_end + constant` times, if it is `held`.
struct Cover {
  search::View since_begin;
  search::View until_end;
  int constant;
  std::int64_t amount;
  search::Literal held = {};
};

/// At one moment, the covers' amounts add up to at most the variable `capacity`.
struct Checkpoint {
  int node;
  std::vector<Cover> covers;
  search::View capacity = {};
};

class Cumulative : public search::Propagator {
 public:
  /// It comes after the closure, and rests like it until `active` is true.
  Cumulative(search::Solver& solver, std::vector<Checkpoint> checkpoints, search::Literal active);

  bool propagate() override;
  void undo_to(int trail_size) override;

  /// A bound that relieves the earliest checkpoint that the times overload; none if none is.
  /// The times satisfy the closure, and every `held` is decided.
  std::optional<search::Literal> relieve(const Quotients& quotients, const Distances& least,
                                         const std::vector<Time>& times);

 private:
  void wake(int checkpoint);
  [[nodiscard]] std::int64_t sure_count(const Cover& cover) const;
  bool check(const Checkpoint& checkpoint);
  bool limit(const Checkpoint& checkpoint, const Cover& cover, std::int64_t room);
  /// Fills `reasons_` with why the checkpoint is as loaded as it is.
  void collect_reasons(const Checkpoint& checkpoint);

  search::Solver& solver_;
  const search::Trail& trail_;
  std::vector<Checkpoint> checkpoints_;
  search::Literal active_;
  std::vector<std::vector<int>> watching_;  // Per view, the checkpoints that its bound affects.
  std::vector<int> pending_;
  std::vector<char> is_pending_;
  std::vector<search::Literal> reasons_;
  int head_ = 0;
  int started_at_ = -1;
};

}  // namespace loopfold::exact
