// The moves worth making from a state. An operation that frees no register can wait until one that
// does needs it, so each move starts just what some deaths need, and those deaths share a cycle.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/bounds/packing_demands.hpp"
#include "solver/bounds/registers/kernel_order.hpp"

namespace loopfold::bounds {

struct Transition {
  std::vector<int> deaths;  ///< It starts their ancestors, which may cause further deaths.
  std::int64_t live = 0;    ///< After its last cycle.
  std::int64_t before = 0;  ///< At least this much is live before its last cycle.
  int started = 0;
  bool is_minimal = true;  ///< No part of it causes a death.
};

class Transitions {
 public:
  Transitions(const Problem& problem, const KernelOrder& order);

  /// Those for one death that need at most `limit` registers before their last cycle, the one that
  /// leaves the fewest live first. Empty without a limit only if every value has died.
  std::vector<Transition> from(const OperationSet& state, std::int64_t live, std::int64_t limit,
                               Budget& budget);
  /// Where the last cycle writes more than it frees, a neighbouring death may have to join it.
  std::vector<Transition> widenings(const OperationSet& state, std::int64_t live,
                                    const Transition& narrow, std::int64_t limit, Budget& budget);

  [[nodiscard]] OperationSet after(OperationSet state, const Transition& transition) const;
  [[nodiscard]] bool has_died(int death, const OperationSet& state) const;

 private:
  /// False if a death would come before the last cycle, which makes it two transitions.
  bool measure(const OperationSet& state, std::int64_t live, Transition& transition);
  /// At most what the operations of `last_cycle_` can write in one cycle.
  std::int64_t most_written();

  struct Crowd {
    std::int64_t written = 0;
    std::int64_t most_written = 0;
    std::int64_t least_amount = infinity;
  };

  const KernelOrder& order_;
  std::vector<std::int64_t> capacities_;
  std::vector<Demand> demands_;  // Per step.
  std::vector<int> blocker_;     // Per death, one that always comes in an earlier cycle, or -1.
  std::vector<std::int64_t> counted_;  // Per death, the last measurement that counted it.
  std::int64_t measurement_ = 0;
  std::int64_t work_ = 0;
  OperationSet target_;
  OperationSet earlier_;
  std::vector<int> last_cycle_;
  std::vector<Crowd> crowds_;  // Per resource.
};

}  // namespace loopfold::bounds
