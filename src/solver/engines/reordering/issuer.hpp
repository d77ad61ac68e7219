// An in-order machine that issues each node as early as it can. A trial can be taken back.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "solver/engines/reordering/pressure.hpp"

namespace loopfold::reordering {

/// One node of a sequence, and when it issues.
struct Step {
  int node = 0;
  int wait = 0;  ///< Cycles since the step before.
  int slot = 0;
  int mode = 0;             ///< Among the node's.
  bool holds_back = false;  ///< It does not take the first of its issue slots.
  Strain strain = {};
};

class Issuer {
 public:
  /// `copies` has the iteration of each node's latest copy, which is taken to be long past.
  Issuer(const Code& code, const std::vector<int>& copies);

  [[nodiscard]] Time cycle() const { return clock_.cycle; }
  /// From this cycle on, nothing that has issued holds anything up.
  [[nodiscard]] Time horizon() const { return clock_.horizon; }
  [[nodiscard]] int copy(int node) const { return latest_[node].copy; }

  /// Finds the node's earliest place from cycle `from` on, and takes it. False if that is too late
  /// for a slot bound.
  bool issue(Step& step, Time from = 0);
  /// Takes a place that is known to be good.
  void replay(const Step& step);

  /// Makes the node's copy before its latest the latest, and long past.
  void forget(int node) { latest_[node] = {-code_->longest_reach - Time{1}, 0, copy(node) - 1}; }
  /// Waits until nothing holds anything up.
  void drain();

  void begin_trial();
  void undo_trial();

 private:
  struct Latest {
    Time cycle;
    int slot;
    int copy;
  };
  struct Clock {
    Time cycle = 0;
    Time horizon = 0;
    int next_slot = 0;
  };
  struct Issued {
    int node;
    Latest time;
  };

  [[nodiscard]] std::uint64_t& load(int cell) {
    return loads_[(clock_.cycle * code_->words_per_cycle + cell) & (std::ssize(loads_) - 1)];
  }
  void advance(Time cycle);
  [[nodiscard]] int free_mode(const Node& node);
  void take(const Step& step, const Node& node);
  [[nodiscard]] bool keeps_rare_rules(int node, int slot) const;
  [[nodiscard]] bool completes_hazard(int node, int slot, HazardRole role) const;

  const Code* code_;
  Clock clock_;
  std::vector<Latest> latest_;
  std::vector<std::uint64_t> loads_;  // A ring of the cycles from the present one on.
  std::vector<Issued> history_;       // Of the nodes with a role in a hazard.

  Clock saved_clock_;
  std::vector<std::uint64_t> saved_loads_;
  int saved_history_ = 0;
  std::vector<Issued> overwritten_;
  int overwritten_count_ = 0;
};

}  // namespace loopfold::reordering
