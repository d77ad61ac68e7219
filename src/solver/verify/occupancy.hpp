// How much of each pool (a resource or a register file) is held in each slot of the kernel. It
// sweeps over the slots where the level changes, so its cost does not depend on the II.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {

/// A run of slots in which the same operations hold more than a pool has.
struct Overload {
  int pool = 0;
  Time first_slot = 0;
  Time last_slot = 0;
  Exact level = 0;
  std::vector<int> first_holders = {};  ///< A few, which keeps all messages together linear.
  std::size_t holder_count = 0;
};

/// For messages: "slots 2 to 4", and "'a', 'b' and 7 more".
std::string slots_of(const Overload& overload, std::string_view unit = "slot");
std::string holders_of(const Problem& problem, const Overload& overload);

class Occupancy {
 public:
  Occupancy(Time ii, std::size_t pools, std::size_t expected_holds);

  /// The operation holds `amount` for `cycles` cycles from `from`, which is at least 0.
  void hold(int pool, int operation, Exact from, Exact cycles, std::int64_t amount);

  /// Per pool, the highest level.
  std::vector<Exact> peaks();
  /// Given a capacity per pool.
  std::vector<Overload> overloads(const std::vector<Exact>& capacities);

 private:
  struct Change {
    int pool;
    int operation;
    Time slot;
    Exact amount;
  };

  /// Calls `on_change(change)` for each, and `on_run(pool, first, last, level)` between them.
  template <typename OnChange, typename OnRun>
  void sweep(OnChange on_change, OnRun on_run);

  Time ii_;
  std::size_t pools_;
  std::vector<Change> changes_;
};

}  // namespace loopfold::model
