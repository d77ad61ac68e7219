// The work on one goal under an issue order: a local search that restarts, and an exact search.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/core/method.hpp"
#include "solver/issue/probe.hpp"
#include "solver/issue/repair.hpp"

namespace loopfold::issue {

/// What all pursuits of one call share.
struct Context {
  Context(const Task& given, const Loop& loop, const Problem& stated);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  /// Offers a schedule with issue slots, shifted and coloured if need be. False if it breaks a
  /// rule.
  bool offer(Schedule schedule);
  const breakout::Bundles& bundles();
  const units::Pooling* pooling();

  Task task;
  Order order;
  Relaxation relaxation;
  FineProblem fine;
  Random random;
  /// The relaxation's best schedule, seated.
  std::optional<Schedule> relaxed;

 private:
  std::optional<breakout::Bundles> bundles_;
  std::optional<std::optional<units::Pooling>> pooling_;
};

class Pursuit {
 public:
  explicit Pursuit(Context& context) : context_(context) {}

  /// Both are true if the goal is settled: met by the incumbent, or refuted there.
  bool search_locally(const Goal& goal, std::int64_t ticks);
  bool search_exactly(const Goal& goal, std::int64_t ticks);

 private:
  void aim(const Goal& goal);
  [[nodiscard]] bool is_settled() const;
  /// A new schedule of the relaxation at the goal's II, whose bounds are recorded too.
  std::optional<Schedule> relax_anew(Budget& budget);
  /// The known schedule that is nearest to the goal, at its II.
  [[nodiscard]] std::optional<Schedule> nearest() const;
  bool restart(Budget& budget);
  void begin_repair(const Schedule& start);

  Context& context_;
  Goal goal_;
  std::unique_ptr<Repair> repair_;
  std::int64_t patience_ = 0;
  int restarts_ = 0;
  std::unique_ptr<Probe> probe_;
  Probe::Scope scope_;
  bool is_declined_ = false;
};

}  // namespace loopfold::issue
