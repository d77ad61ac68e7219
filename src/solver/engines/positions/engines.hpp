// The two engines that work in positions, under an issue order, and what they share.
#pragma once

#include <functional>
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
  /// A local search from a schedule whose II suits `fine`.
  std::unique_ptr<Repair> repair(const Schedule& start, std::uint64_t seed);

  Task task;
  Order order;
  Relaxation relaxation;
  FineProblem fine;
  std::optional<Schedule> relaxed;     ///< The relaxation's best, with issue slots.
  std::optional<Schedule> uncoloured;  ///< One of the exact search's that lacks only its registers.

 private:
  std::optional<breakout::Supernodes> nodes_;
};

/// Any schedule of the relaxation at one II, with issue slots, if one is found within the ticks.
using Sampler =
    std::function<std::optional<Schedule>(Time ii, std::uint64_t seed, std::int64_t ticks)>;

/// The local search. With a sampler, it has new schedules to restart from.
std::unique_ptr<Engine> make_repair_engine(Context& context, Sampler sample = {});
/// The relaxation's slot model, with positions on top.
std::unique_ptr<Engine> make_exact_engine(Context& context);

}  // namespace loopfold::issue
