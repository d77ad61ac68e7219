// Two holders in one slot start a whole number of IIs apart. Once that number is known it is a
// pair of edges, and the longest paths through them rule out the pairs that would cross it.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/exact/path_history.hpp"
#include "solver/exact/patterns/sharing.hpp"

namespace loopfold::exact {

class Alignment : public search::Propagator {
 public:
  /// Adds the solver's last variables. Node `n` of the network is variable `n`.
  Alignment(search::Solver& solver, const Network& network, const Patterns& patterns,
            PairVariables pairs);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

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
  bool on_tied(int tie);
  bool on_start_bound(search::View start);
  bool cut_ties_shorter_than_path(int from, int to);

  search::Solver& solver_;
  const search::Trail& trail_;
  int nodes_;
  PairVariables pairs_;
  PathHistory paths_;
  std::vector<Tie> ties_;              // By `from`, then `to`, then `apart`.
  std::vector<int> first_tie_;         // Per pair of nodes.
  std::vector<int> ties_of_variable_;  // Two for each from the first pair variable on, or -1.
  int head_ = 0;
};

}  // namespace loopfold::exact
