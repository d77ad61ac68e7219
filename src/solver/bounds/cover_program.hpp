// The linear program "cover each item as often as needed with the fewest patterns", whose patterns
// arrive in rounds. It is a primal simplex with a dense inverse and Devex pricing. A library would
// bring LAPACK into the host, and its pivots would differ between platforms. Its numbers only
// guide: the bound is recomputed in integers.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/core/budget.hpp"

namespace loopfold::bounds {

class CoverProgram {
 public:
  struct Entry {
    int item = 0;
    double copies = 0;
  };

  explicit CoverProgram(std::span<const std::int64_t> needed);

  /// The copies of each item that it holds.
  void add_pattern(std::span<const std::int64_t> copies);

  /// A column that may also use items up. It must be possible to cover any item at a cost of 1.
  void add_column(std::vector<Entry> entries, double cost);
  /// Goes on from the last basis. Each needed item is in some pattern. False if the budget ended
  /// or the numbers went astray, after which the program is of no more use.
  bool solve(Budget& budget);

  /// Per item.
  [[nodiscard]] const std::vector<double>& duals() const { return duals_; }
  /// How often the solution uses each pattern, in the order of their arrival.
  [[nodiscard]] std::vector<double> shares() const;

 private:
  struct Column {
    std::vector<Entry> entries = {};
    double cost = 0;
    double reduced_cost = 0;
    double weight = 1;  // Devex's estimate of the squared length of its edge.
    bool is_basic = false;
  };

  static double product(std::span<const double> row, const Column& column);
  [[nodiscard]] std::span<double> inverse_row(int row);

  bool invert();
  void price_afresh();
  [[nodiscard]] int choose_entering() const;
  void find_direction(int column);
  [[nodiscard]] int choose_leaving() const;
  void update_prices(int entering, int leaving);
  void eliminate(int pivot_row);

  int size_;
  std::vector<double> needed_;
  std::vector<double> perturbed_;
  std::vector<Column> columns_;  // A surplus per item, an artificial per item, then the patterns.
  std::vector<int> basis_;       // Per row, like the next two.
  std::vector<double> amounts_;
  std::vector<double> direction_;
  std::vector<double> inverse_;
  std::vector<double> duals_;
  std::int64_t entries_ = 0;
  std::int64_t pivots_ = 0;
  std::int64_t products_ = 0;  // Multiplications not yet charged to the budget.
};

}  // namespace loopfold::bounds
