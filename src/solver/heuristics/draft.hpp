// A schedule under local search. It keeps the dependences, may overload the machine, and updates
// its loads in time proportional to what a move changes.
#pragma once

#include <utility>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/core/footprint.hpp"
#include "solver/core/random.hpp"
#include "solver/graph/digraph.hpp"
#include "solver/heuristics/kernel_load.hpp"

namespace loopfold::heuristics {

class Draft {
 public:
  /// With a `length` below `infinity`, every operation stays between 0 and it.
  Draft(const Problem& problem, const graph::Digraph& graph, Schedule schedule, Time length);

  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  [[nodiscard]] int modes(int op) const { return footprints_.modes(op); }
  [[nodiscard]] std::int64_t overload() const { return resources_.excess(); }
  [[nodiscard]] std::int64_t lifetimes() const { return lifetimes_; }
  KernelLoad& registers() { return registers_; }
  std::int64_t take_work() { return std::exchange(work_, 0); }

  /// Moves an operation and what is in its way, and by chance drags its close neighbours too.
  /// False if that moves too much or leaves the length.
  bool shift(int op, Time by, int drag_percent, Random& random);
  void switch_mode(int op, int mode);

  /// Takes the moves back before they were applied.
  void cancel();
  /// Brings the loads up to date with the moves. `keep` or `revert` follows.
  void apply();
  void keep();
  void revert();

 private:
  struct Place {
    int op;
    Time start;
    int mode;
  };

  void move(int op, Time start);
  void exchange_places();
  void hold(const Place& place, int sign);
  void relive(int op);

  const Problem& problem_;
  const graph::Digraph& graph_;
  Schedule schedule_;
  Time length_;
  Footprints footprints_;
  KernelLoad resources_;
  KernelLoad registers_;
  std::vector<std::pair<Time, Time>> lives_;
  std::int64_t lifetimes_ = 0;
  std::vector<Place> moved_;
  std::vector<char> is_moved_;
  std::vector<int> queue_;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::heuristics
