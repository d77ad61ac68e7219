// The linear program "partition the members into the fewest patterns", solved again at every node
// of the search. It is a dual simplex with a dense inverse, small enough to be saved and restored
// whole. Its numbers only guide: what is deduced from them is recomputed in integers.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/patterns/patterns.hpp"

namespace loopfold::exact {

class PartitionProgram {
 public:
  /// Each pattern costs 1 and a little more; that little breaks ties, and prevents cycling.
  PartitionProgram(const Lists& patterns, int members, std::vector<double> costs);

  /// Solves over the open patterns, which are among those of the last solve that still stands.
  /// Stops early once the value passes `enough`. Returns the ticks spent.
  std::int64_t solve(const std::vector<int>& open, const std::vector<char>& is_open, double enough,
                     int stamp);
  /// Takes back the solves with a later stamp.
  void undo_to(int stamp);

  [[nodiscard]] const std::vector<double>& duals() const { return bases_[top_].duals; }

  /// Calls `visit(pattern, amount)` for the patterns in the solution.
  template <typename Visit>
  void each_used(const Visit& visit) const {
    const Basis& basis = bases_[top_];
    for (int row = 0; row < size_; ++row) {
      if (basis.patterns[row] >= 0 && basis.amounts[row] > tolerance) {
        visit(basis.patterns[row], basis.amounts[row]);
      }
    }
  }

 private:
  static constexpr double tolerance = 1e-6;

  struct Basis {
    std::vector<int> patterns;  // Per row; -1 is an artificial column, which must end at 0.
    std::vector<double> amounts;
    std::vector<double> duals;
    std::vector<double> inverse;
    std::vector<double> norms;  // Of the inverse's rows, squared, for steepest-edge pricing.
    int stamp = -1;
  };

  [[nodiscard]] int choose_leaving(const std::vector<char>& is_open) const;
  /// The position in `open`, or -1.
  int choose_entering(const std::vector<int>& open, const double* row, double sign);
  void pivot(int leaving, int pattern);

  const Lists& patterns_;
  int size_;
  std::vector<double> costs_;
  std::vector<Basis> bases_;
  int top_ = 0;
  std::vector<double> reduced_costs_;  // These two follow `open`.
  std::vector<double> slopes_;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::exact
