// Rule: no slot has more live values than the file's MaxLive. A span is surely live from its latest
// birth to its earliest death; where those parts fill a slot, no other span may reach into it.
// Explanation: for each span that surely covers the slot, the weakest two bounds that say so; for a
// pruning also the bound on MaxLive, and the bound on the span's other end.
// Source: the time-table rule for a cumulative resource, with tasks of variable length.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/slots/grid.hpp"
#include "solver/engines/exact/slots/spans.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class LiveProfile : public search::Propagator {
 public:
  /// The spans are those of one file, and `peak` is its MaxLive. `times` is per node.
  LiveProfile(search::Solver& solver, const Grid& grid, search::Variables times, Spans spans,
              search::View peak);

  bool propagate() override;

 private:
  struct Stretch {
    Time begin;
    Time end;
  };

  void measure();
  /// Why the slot is as full as it is.
  void collect_reasons(int slot);
  bool keep_from_growing(int value, bool later);

  search::Solver& solver_;
  Grid grid_;
  std::int64_t always_live_;
  std::vector<Span> lifetimes_;
  search::Variables times_;
  search::View peak_;
  std::vector<Stretch> stretches_;
  std::vector<Wide> load_;
  std::vector<search::Literal> reasons_;
};

}  // namespace loopfold::exact
