// Rule: two tasks in one slot start a whole number of IIs apart. Once that number is known it is a
// pair of edges, and the longest paths through them rule out the pairs that would cross it.
// Explanation: for a bound, the tie and the bound at its other end. For a tie ruled out, the ties
// on the path that is too long, or the two bounds that are too far apart.
// Source: reified difference constraints, propagated as in `order/closure.hpp`.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/path_history.hpp"
#include "solver/engines/exact/patterns/sharing.hpp"

namespace loopfold::exact {

class Alignment : public search::Propagator {
 public:
  /// Adds variables and clauses, so no variable can follow. `times` is per node.
  Alignment(search::Solver& solver, const DistanceMatrix& matrix, const Patterns& patterns,
            search::Variables times, PairVariables pairs);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

  /// Gives its own variables their values, given the times.
  void assign(search::Solution& solution) const;

 private:
  /// `time[to] - time[from] == apart` if `literal` holds. Each is listed in both directions.
  struct Tie {
    int from;
    int to;
    Time apart;
    search::Literal literal;
  };
  enum class Cause : std::uint8_t { path, too_late, too_early, tied };

  [[nodiscard]] search::Reason because(Cause cause, int tie) const;
  /// Where a Boolean's ties are in `ties_of_variable_`; -1 if the view is no tie's literal.
  [[nodiscard]] int row_of(search::View view) const;
  bool on_tied(int tie);
  bool on_start_bound(search::View start);
  bool cut_ties_shorter_than_path(int from, int to);

  search::Solver& solver_;
  const search::Trail& trail_;
  int nodes_;
  search::Variables times_;
  PairVariables pairs_;
  search::Variables choices_;  // How many IIs apart a pair is, where that is not known.
  PathHistory paths_;
  std::vector<Tie> ties_;              // By `from`, then `to`, then `apart`.
  std::vector<int> first_tie_;         // Per pair of nodes.
  std::vector<int> ties_of_variable_;  // By `row_of`: one for each direction, or -1.
  int head_ = 0;
};

}  // namespace loopfold::exact
