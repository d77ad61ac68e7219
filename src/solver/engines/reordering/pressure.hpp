// What is live in each pool of registers while the nodes issue.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/reordering/code.hpp"

namespace loopfold::reordering {

/// How full the pools are at one position, or summed over several.
struct Strain {
  int excess = 0;  ///< Registers too many.
  /// Grows as a file's last few registers are taken. An order that leaves none spare fits by count,
  /// but seldom has an assignment, since some registers are fixed and a loop's lifetimes wrap
  /// round.
  int tightness = 0;

  Strain& operator+=(const Strain& other) {
    excess += other.excess;
    tightness += other.tightness;
    return *this;
  }
  Strain& operator-=(const Strain& other) { return *this += {-other.excess, -other.tightness}; }
};

class Pressure {
 public:
  /// `copies` has the iteration of each node's latest copy.
  Pressure(const Code& code, std::vector<int> copies);

  [[nodiscard]] std::int64_t room(int pool) const { return room_[pool]; }

  /// Returns the strain in the node's position.
  Strain issue(int node);
  /// Takes back the last node that issued.
  void undo(int node);

  void begin_trial();
  void undo_trial();

 private:
  void take(const CountedValue& value, std::int64_t copies);
  void free_operands(int node, int sign);

  const Code* code_;
  std::vector<int> copies_;
  std::vector<std::int64_t> room_;  // Per pool.
  Strain strain_;

  Strain saved_strain_;
  std::vector<int> issued_;
  std::vector<std::pair<int, std::int64_t>> overwritten_;  // Pools, and their room before.
};

}  // namespace loopfold::reordering
