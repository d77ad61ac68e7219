// The breakout search with the position as its unit of time. It starts from a schedule that is
// nearly right, such as one of the relaxation, and mends what that breaks.
#pragma once

#include <cstdint>
#include <optional>

#include "solver/engines/breakout/breakout.hpp"
#include "solver/engines/engine.hpp"
#include "solver/engines/positions/cycle_rules.hpp"

namespace loopfold::issue {

/// The problem in positions, as far as plain rules can say it, and the units that are left over.
struct FineProblem {
  FineProblem(const Order& order, const Relaxation& relaxation);

  /// Whether the numbers are small enough for tables with an entry for each position.
  [[nodiscard]] bool suits(Time ii) const { return ii <= largest_ii; }

  Problem problem;
  Problem units;
  Loop loop;
  Time largest_ii;
};

class Repair {
 public:
  /// `start` has issue slots and the II to be met. Its registers are kept if it has any.
  Repair(const Order& order, const Relaxation& relaxation, const FineProblem& fine,
         const breakout::Supernodes& supernodes, const Schedule& start, std::uint64_t seed);

  /// The II stays, and a target can only fall. False if it finds no room within the limits.
  bool aim(const Goal& goal);
  std::optional<Schedule> run(Budget& budget);

 private:
  void take_registers(const Schedule& start);

  const Order& order_;
  const FineProblem& fine_;
  Random random_;
  breakout::Breakout search_;
  CycleRules rules_;
};

}  // namespace loopfold::issue
