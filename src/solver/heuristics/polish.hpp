// Iterative modulo scheduling again and again, for a better II or objective. Passes alternate
// between the loop and its mirror image in time, each taking its priorities from the schedule
// before it, which squeezes out idle cycles; noise on the priorities varies the outcome.
#pragma once

#include <optional>

#include "solver/core/method.hpp"
#include "solver/core/random.hpp"
#include "solver/heuristics/placement.hpp"

namespace loopfold::heuristics {

class Polisher {
 public:
  Polisher(const Task& task, const graph::Digraph& graph, std::uint64_t seed)
      : task_(task), graph_(graph), random_(seed) {}

  /// One round at the best II or just below it.
  void run_round();
  [[nodiscard]] int rounds_without_gain() const { return rounds_without_gain_; }

 private:
  struct Mirror {
    Problem problem;
    graph::Digraph graph;
  };

  /// An open II below the best schedule's, or else that schedule's.
  Time choose_ii(int round);
  void add_noise(Guide& guide, Time spread);
  /// The schedule after one pass backwards and one forwards; both are offered.
  std::optional<Schedule> justify(const Schedule& schedule, Time noise);
  void offer(const Schedule& schedule);

  Task task_;
  const graph::Digraph& graph_;
  Random random_;
  std::optional<Mirror> mirror_;
  int rounds_ = 0;
  int rounds_without_gain_ = 0;
};

}  // namespace loopfold::heuristics
