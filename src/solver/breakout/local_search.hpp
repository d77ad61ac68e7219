// Aims breakout searches at what is open: first the II, then the objective. One search tries for
// the lower bound, which is mostly right, while another works down from the best schedule.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solver/bounds/registers/register_bounds.hpp"
#include "solver/breakout/breakout.hpp"
#include "solver/core/method.hpp"

namespace loopfold::breakout {

/// For tables with an entry for each slot, where a cycle has `grain` slots. 0 if some number could
/// overflow a price.
Time largest_suitable_ii(const NormalForm& loop, int grain);

class LocalSearch {
 public:
  LocalSearch(const Task& task, const Loop& loop, bounds::RegisterBounds& registers,
              std::uint64_t seed);

  /// Whether the numbers are small enough for tables with an entry for each slot.
  [[nodiscard]] bool suits(Time ii) const { return ii <= largest_ii_; }

  void try_least_ii(std::int64_t ticks);
  void lower_ii(std::int64_t ticks);
  void lower_objective(std::int64_t ticks);

 private:
  /// A search and what it is after. It starts afresh whenever its patience ends.
  struct Hunt {
    std::unique_ptr<Breakout> search;
    Time ii = 0;
    std::int64_t target = 0;
    std::int64_t ticks_left = 0;
    int restarts = 0;
  };

  const Bundles& bundles();
  void restart(Hunt& hunt, Time ii, Objective objective, Budget& budget);
  /// True if it found a schedule, which it offers.
  bool pursue(Hunt& hunt, Budget& budget);
  bool hunt_ii(Hunt& hunt, Time ii, Budget& budget);
  bool hunt_objective(Hunt& hunt, std::int64_t target, Budget& budget);
  /// False if no schedule can meet it.
  bool impose(Draft& draft, std::int64_t target);
  void share_registers(Draft& draft, std::int64_t target);

  Task task_;
  const Loop& loop_;
  bounds::RegisterBounds& registers_;
  Random random_;
  Time largest_ii_;
  std::optional<Bundles> bundles_;
  Hunt least_ii_;
  Hunt better_ii_;
  Hunt least_objective_;
  Hunt better_objective_;
  int failures_ = 0;            // Of `lower_ii`, in a row.
  std::int64_t persisted_ = 0;  // Its ticks at the present II.
  std::int64_t stride_ = 1;
};

}  // namespace loopfold::breakout
