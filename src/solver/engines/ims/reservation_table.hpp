// The load on each resource around the kernel, kept as runs of equal load: its cost follows the
// number of operations, not the II, and a search skips a full stretch in one step.
#pragma once

#include <span>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::ims {

/// The tables it is given are folded, as by `Footprints`, and fit alone.
class ReservationTable {
 public:
  ReservationTable(const Problem& problem, Time ii);

  /// A start from `earliest` on at which the table fits, or `infinity` if there is none. It is the
  /// first, unless a release has since made room in a long stretch that was found full.
  [[nodiscard]] Time first_fit(std::span<const Use> table, Time earliest);
  /// The first slot in which one use of an operation at `start` does not fit; -1 if there is none.
  [[nodiscard]] Time overloaded_slot(const Use& use, Time start);

  void reserve(std::span<const Use> table, Time start) { change(table, start, 1); }
  void release(std::span<const Use> table, Time start) { change(table, start, -1); }

  /// Ticks of work since the last call of this.
  std::int64_t take_work();

 private:
  struct Run {
    Time begin;
    std::int64_t load;
  };
  /// Cycles from a use's beginning; empty if the use fits.
  struct Obstacle {
    Time begin = 0;
    Time end = 0;
  };

  /// Starts at which a table did not fit. Many operations have the same table, and they need not
  /// all walk through the same full stretch.
  struct FullStretch {
    std::span<const Use> table;
    Time begin;
    Time end;
  };

  Obstacle first_obstacle(const Use& use, Time start_slot);
  /// The first start before `end` at which the table fits, or `infinity`.
  Time walk(std::span<const Use> table, Time earliest, Time end);
  void change(std::span<const Use> table, Time start, int sign);
  void add(std::vector<Run>& runs, Time begin, Time end, std::int64_t amount) const;

  const Problem& problem_;
  Time ii_;
  std::vector<std::vector<Run>> runs_;
  std::vector<FullStretch> full_stretches_;
  std::vector<int> cursors_;  // Per resource, the run last looked at.
  std::int64_t work_ = 0;
};

}  // namespace loopfold::ims
