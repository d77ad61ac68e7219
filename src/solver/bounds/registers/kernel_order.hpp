// Register pressure without time. What is live in a cycle depends only on which iterations of each
// operation have started, and as a function of that it is submodular. So if any schedule stays
// within a number of registers, one does whose kernel begins in the state with the fewest live, and
// the cyclic question becomes an acyclic one: in which order can that kernel start its operations?
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/core/operation_set.hpp"
#include "solver/graph/loop.hpp"
#include "solver/graph/max_closure.hpp"

namespace loopfold::bounds {

/// Operations are numbered in a topological order of the kernel here. A state is the set of those
/// that have started, and holds their ancestors.
struct KernelOrder {
  struct Step {
    int op = 0;  ///< In the problem.
    std::int64_t stage = 0;
    std::int64_t written = 0;     ///< Registers that it takes.
    OperationSet ancestors = {};  ///< With itself.
    OperationSet earlier = {};    ///< The ancestors that cannot start in the same cycle.
    std::vector<int> deaths = {};
  };
  /// The oldest copy of a value frees its registers once all of `readers` have started.
  struct Death {
    std::int64_t size = 0;
    std::vector<int> readers = {};
    OperationSet ancestors = {};  ///< Those of the readers, like `earlier`.
    OperationSet earlier = {};
  };

  std::int64_t least_live = 0;  ///< Before the first step, and after the last.
  std::vector<Step> steps;
  std::vector<Death> deaths;
  std::vector<std::pair<int, int>> requirements;  ///< A step, and one that cannot be later.

  [[nodiscard]] int size() const { return count(steps); }
  [[nodiscard]] std::int64_t live(const OperationSet& started) const;
};

/// For the values of one register file. Absent if the loop is too large for it.
std::optional<KernelOrder> make_kernel_order(const Loop& loop, int file, Budget& budget);

/// The state with the fewest live registers between two sets, by a minimum cut.
class LeastState {
 public:
  explicit LeastState(const KernelOrder& order);

  /// Some state holds `least` and lies within `most`. Absent if the budget ends.
  std::optional<OperationSet> between(const OperationSet& least, const OperationSet& most,
                                      Budget& budget);

 private:
  const KernelOrder& order_;
  graph::MaxClosure closure_;
  std::int64_t decisive_ = 1;  // More than any choice of state can gain.
};

}  // namespace loopfold::bounds
