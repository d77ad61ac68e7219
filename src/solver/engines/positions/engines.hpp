// The two engines that work in positions, under an issue order, and what they share.
#pragma once

#include <memory>
#include <optional>

#include "solver/engines/engine.hpp"
#include "solver/engines/positions/repair.hpp"

namespace loopfold::issue {

struct Context {
  /// The task's problem and `loop` are `stated`, lowered.
  Context(const Task& given, const Loop& loop, const Problem& stated);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  /// Offers a schedule with issue slots, shifted and coloured if need be. False if it breaks a
  /// rule.
  bool offer(Schedule schedule);
  /// The best schedule or the relaxation's, whichever is nearer, squeezed into this II. Nothing if
  /// even the relaxation has no schedule there yet, since more rules would not help.
  [[nodiscard]] std::optional<Schedule> guide(Time ii, bool prefers_best) const;

  Task task;
  Order order;
  Relaxation relaxation;
  FineProblem fine;
  std::optional<Schedule> relaxed;     ///< The relaxation's best, with issue slots.
  std::optional<Schedule> uncoloured;  ///< One of the exact search's that lacks only its registers.
};

/// The local search.
std::unique_ptr<Engine> make_repair_engine(Context& context);
/// The relaxation's slot model, with positions on top.
std::unique_ptr<Engine> make_exact_engine(Context& context);

}  // namespace loopfold::issue
