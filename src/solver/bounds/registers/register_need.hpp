// The registers that a loop needs at any II, however large. A cut through one operation bounds it,
// and a search over the states of the kernel settles it. That search commits to every state that is
// the leanest since an earlier one, as Kitsunai, Kobayashi, Komuro, Tamaki and Tano do for directed
// pathwidth (IPEC 2012), which keeps independent parts of a loop from multiplying.
#pragma once

#include <cstdint>
#include <memory>
#include <unordered_set>
#include <vector>

#include "solver/bounds/registers/transitions.hpp"

namespace loopfold::bounds {

/// The operations in the order in which a kernel could start them, and the stage of each.
struct Sequence {
  std::vector<int> operations;
  std::vector<std::int64_t> stages;  ///< Per operation of the problem.
  std::int64_t peak = 0;             ///< About the registers that it needs.
};

class RegisterNeed {
 public:
  /// Null if the loop is too large.
  static std::unique_ptr<RegisterNeed> make(const Loop& loop, int file, Budget& budget);
  RegisterNeed(const Problem& problem, KernelOrder order, Budget& budget);
  RegisterNeed(const RegisterNeed&) = delete;
  RegisterNeed& operator=(const RegisterNeed&) = delete;

  /// No schedule has a lower MaxLive.
  [[nodiscard]] std::int64_t least() const { return least_; }
  /// The leanest so far. `least` can never pass its peak.
  [[nodiscard]] const Sequence& sequence() const { return sequence_; }

  /// Works until `least` passes the limit, the sequence is within it, or the budget ends. A later
  /// call with the same limit goes on from there.
  void settle(std::int64_t limit, Budget& budget);
  [[nodiscard]] bool is_settled(std::int64_t limit) const {
    return least_ > limit || sequence_.peak <= limit;
  }

 private:
  struct Node {
    OperationSet state;
    std::int64_t live = 0;
    std::vector<int> path;
    std::vector<Transition> transitions = {};
    int next = 0;
    int widened = 0;
  };

  void follow_greedily(Budget& budget);
  void take_path(std::vector<int> path, std::int64_t peak);
  [[nodiscard]] Node successor(const Node& node, const Transition& transition) const;
  void raise_by_cuts(Budget& budget);
  void search(Budget& budget);
  void widen(Node& node, Budget& budget);
  /// Drops the nodes that this one makes needless. False if the budget ended.
  bool commit(Node& node, bool is_minimal, Budget& budget);
  void visit(Node node, Budget& budget);

  KernelOrder order_;
  Transitions transitions_;
  std::optional<LeastState> least_state_;
  std::int64_t least_;
  Sequence sequence_;
  std::vector<std::pair<std::int64_t, int>> uncut_;  // Steps, and a bound on the cut through each.
  std::int64_t limit_ = -1;                          // Of the search under way.
  std::vector<Node> stack_;                          // Each has more live than the one before.
  std::unordered_set<OperationSet, OperationSet::Hash> dead_ends_;
};

}  // namespace loopfold::bounds
