// The direct+ model at one II with its resource rows priced into the objective. What is left is a
// minimum cut, whose value, less the price of all capacity, is a lower bound for any multipliers.
// Multipliers and prices are rounded to integers the safe way, so the bound is exact.
#pragma once

#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/core/arithmetic.hpp"
#include "thesis/lagrangian/cut.hpp"
#include "thesis/lagrangian/timing.hpp"

namespace loopfold::lagrangian {

/// A gain is a whole multiple of one over this.
inline constexpr std::int64_t finest_scale = 1 << 24;

/// Per resource and slot: the price of the whole capacity, in units of the objective.
using Multipliers = std::vector<double>;

inline double dot(const std::vector<double>& left, const std::vector<double>& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

/// The objective of the earliest starts plus a gain, rounded down.
double bound_from_gain(const Timing& timing, double gain);

struct Evaluation {
  double gain = 0;  ///< The bound, less the objective of the earliest starts. Rounded down.
  std::vector<Time> starts = {};
  std::vector<double> excess = {};  ///< The subgradient: load over capacity, less 1.
  bool at_reach = false;            ///< Whether a start stands for all later ones.
};

/// The last time of a trimmed window stands for every later one and costs what the cheapest slot
/// does, so the bound holds at any reach of at least the II, and rises with it.
class Subproblem {
 public:
  Subproblem(const Problem& problem, const Timing& timing, Time reach);

  /// Absent if the budget ends first.
  std::optional<Evaluation> evaluate(const Multipliers& multipliers, Budget& budget);

 private:
  [[nodiscard]] bool is_trimmed(int op) const;
  [[nodiscard]] std::int64_t ticks_to_price(int op) const;
  Wide round_multipliers(const Multipliers& multipliers);
  [[nodiscard]] std::int64_t price(int op, Time start) const;
  void fill_costs(int op);
  void add_load(int op, Time start, std::vector<double>& load) const;

  const Problem& problem_;
  const Timing& timing_;
  Network network_;
  CutSolver cut_;
  std::int64_t largest_multiplier_ = 0;  // Scaled. Keeps the cut's capacities within 64 bits.
  std::int64_t scale_ = 1;
  std::vector<std::vector<Wide>> sums_;  // Per resource: the scaled multipliers before each slot.
  std::vector<std::vector<std::int64_t>> costs_;
  std::vector<Time> cheapest_starts_;
};

}  // namespace loopfold::lagrangian
