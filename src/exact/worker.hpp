// The search over the II and then the objective. Each is closed in on from both ends, in turns,
// so that a hard question at one end does not hold up progress at the other.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/method.hpp"
#include "exact/probe.hpp"

namespace loopfold::exact {

class Worker {
 public:
  Worker(const Task& task, const graph::Digraph& graph, const Machine& machine,
         const Tactics& tactics);

  /// Works on the least open II alone.
  void settle_least_ii(std::int64_t ticks);
  /// Works on everything that is open. False if nothing open is within its reach.
  bool take_turn(std::int64_t ticks);

 private:
  struct End {
    std::optional<Probe> probe;
    std::optional<Question> declined;
  };

  [[nodiscard]] bool ii_is_open() const;
  [[nodiscard]] bool objective_is_open();
  [[nodiscard]] Question ask(Time ii, Objective objective = Objective::none,
                             std::int64_t target = 0) const;
  /// Records the answer. True if there was one.
  bool pursue(End& end, const Question& question, std::int64_t ticks, bool near_best);
  void record_refutation(const Probe& probe);
  void raise_ii_by_tightening();
  void lower_ii(std::int64_t ticks);
  void raise_objective(std::int64_t ticks);
  void lower_objective(std::int64_t ticks);

  Task task_;
  const graph::Digraph& graph_;
  const Machine& machine_;
  Tactics tactics_;
  End least_ii_;
  End better_ii_;
  End least_objective_;
  End better_objective_;
  Time bounded_ii_ = 0;
  int turns_ = 0;
  int stride_shift_ = 2;
  bool tightened_ii_ = false;
  bool registers_bind_ = false;
  bool worked_ = false;
};

}  // namespace loopfold::exact
