// Rule: the spans of a register file, times their sizes, add up to at most II times its MaxLive.
// What the shortest spans leave of that sum is all that any one of them may grow by.
// Explanation: the two bounds of each span that is longer than it must be, and the bound on
// MaxLive.
// Source: the average-lifetime bound of Huff (PLDI 1993), applied at every node.
#pragma once

#include <vector>

#include "solver/engines/exact/slots/spans.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class LiveTotal : public search::Propagator {
 public:
  LiveTotal(search::Solver& solver, Time ii, search::Variables times, Spans spans,
            search::View peak);

  bool propagate() override;

 private:
  /// Why the spans other than `except` are as long as they are.
  void collect_reasons(int except);

  search::Solver& solver_;
  Time ii_;
  Spans spans_;
  search::Variables times_;
  search::View peak_;
  std::vector<Time> lengths_;
  std::vector<int> stretched_;
  std::vector<search::Literal> stretches_;  // Two for each of those.
  std::vector<search::Literal> reasons_;
};

}  // namespace loopfold::exact
