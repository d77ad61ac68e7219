// Rule: the members are partitioned into no more patterns than there are slots. The pairs decided
// so far close patterns; the linear program over the open ones prices the members; and with those
// prices, in integers, the number of slots is at least their sum plus what the patterns used cost
// beyond their members' prices. A pair is apart if no affordable pattern has it, and together if
// all that have one of its members do.
// Explanation: the pairs that closed the patterns which would have lowered the bound, or allowed
// the opposite.
// Source: the bound of Gilmore and Gomory (1961), with the reduced-cost filtering of Focacci, Lodi
// and Milano (CP 1999).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/exact/patterns/partition_program.hpp"
#include "solver/engines/exact/patterns/sharing.hpp"

namespace loopfold::exact {

class Partition : public search::Propagator {
 public:
  Partition(search::Solver& solver, const DistanceMatrix& matrix, const Patterns& patterns,
            PairVariables variables, std::uint64_t seed);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

  /// The undecided pair that the program's solution most wants together.
  std::optional<search::Literal> likeliest_pair();

 private:
  struct Closed {
    int pattern;
    int entry;  // Its cause, or -1 if it was closed at the root.
  };
  struct Prices {
    std::vector<std::int64_t> of_member;
    std::int64_t spare = 0;  // What the slots allow beyond the bound.
    int entry = 0;           // The last one when they were set.
    int closed = 0;          // How many patterns were closed then.
    std::optional<std::vector<search::Literal>> reasons;
  };

  [[nodiscard]] bool has_pair(int pattern, int pair) const;
  void close(int pattern, int entry);
  void close_patterns(int pair, bool together);
  [[nodiscard]] std::int64_t extra_cost(const Prices& prices, int pattern) const;
  Prices price();
  void decide_pairs(Prices prices);
  const std::vector<search::Literal>& reasons_for_bound(Prices& prices);
  /// Appends why these patterns are closed, beyond what `reasons` says from `first` on.
  void blame(const std::vector<int>& patterns, int first, std::vector<search::Literal>& reasons);

  search::Solver& solver_;
  const search::Trail& trail_;
  const Patterns& patterns_;
  PairVariables variables_;
  Time slots_;
  Lists with_member_;
  Lists with_pair_;
  PartitionProgram program_;
  std::vector<char> is_open_;   // Per pattern.
  std::vector<int> closed_at_;  // Per pattern, its place in `closed_`.
  std::vector<Closed> closed_;
  std::vector<int> open_;
  std::vector<std::int64_t> extra_costs_;  // Follows `open_`.
  std::vector<Prices> prices_;
  std::vector<int> member_counts_;
  std::vector<int> pair_counts_;
  std::vector<double> pair_amounts_;
  std::vector<std::int64_t> blamed_;  // Per pair, the round in which it was last blamed.
  std::int64_t blame_round_ = 0;
  int head_ = 0;
  bool stale_ = true;
};

}  // namespace loopfold::exact
