#include "solver/bounds/cover_program.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::bounds {
namespace {

constexpr double cost_tolerance = 1e-9;
constexpr double least_pivot = 1e-7;
constexpr double negligible = 1e-12;

}  // namespace

// Each need moves a little, which prevents cycling. An item that is not needed starts in surplus.
CoverProgram::CoverProgram(std::span<const std::int64_t> needed)
    : size_(count(needed)), columns_(2 * needed.size()), direction_(size_), duals_(size_) {
  constexpr double above_any_pattern = 2;
  Random random(0);
  for (int item = 0; item < size_; ++item) {
    const double shift = 1e-12 * static_cast<double>(random.between(100'000, 1'000'000));
    needed_.push_back(static_cast<double>(needed[item]));
    perturbed_.push_back(needed[item] > 0 ? needed_.back() + shift : -shift);
    columns_[item] = {.entries = {{item, -1}}};
    columns_[size_ + item] = {.entries = {{item, 1}}, .cost = above_any_pattern};
    basis_.push_back(needed[item] > 0 ? size_ + item : item);
    columns_[basis_.back()].is_basic = true;
  }
  invert();
}

void CoverProgram::add_pattern(std::span<const std::int64_t> copies) {
  assert(count(copies) == size_);
  std::vector<Entry> entries;
  for (int item = 0; item < size_; ++item) {
    if (copies[item] > 0) {
      entries.push_back({item, static_cast<double>(copies[item])});
    }
  }
  add_column(std::move(entries), 1);
}

void CoverProgram::add_column(std::vector<Entry> entries, double cost) {
  entries_ += count(entries);
  columns_.push_back({std::move(entries), cost});
}

bool CoverProgram::solve(Budget& budget) {
  const auto pay = [&] { return budget.spend(20 + std::exchange(products_, 0) / 12); };
  const std::int64_t between_inversions = tuning::cover_pivots_per_inversion * (size_ + 10);
  const std::int64_t last_pivot = pivots_ + tuning::cover_inversions_per_solve * between_inversions;
  budget.monitor().add(&Statistics::linear_programs);
  price_afresh();
  while (pay() && pivots_ < last_pivot) {
    const int entering = choose_entering();
    if (entering < 0) {
      return true;
    }
    find_direction(entering);
    const int leaving = choose_leaving();
    if (leaving < 0) {
      return false;
    }
    update_prices(entering, leaving);
    columns_[std::exchange(basis_[leaving], entering)].is_basic = false;
    columns_[entering].is_basic = true;
    amounts_[leaving] = std::max(amounts_[leaving], 0.0);
    eliminate(leaving);
    budget.monitor().add(&Statistics::pivots);
    if (++pivots_ % between_inversions == 0) {
      if (!invert()) {
        return false;
      }
      price_afresh();
    }
  }
  return false;
}

std::vector<double> CoverProgram::shares() const {
  std::vector<double> shares(count(columns_) - 2 * size_);
  for (int row = 0; row < size_; ++row) {
    if (const int pattern = basis_[row] - 2 * size_; pattern >= 0) {
      const auto first = inverse_.begin() + std::ptrdiff_t{row} * size_;
      shares[pattern] = std::inner_product(needed_.begin(), needed_.end(), first, 0.0);
    }
  }
  return shares;
}

double CoverProgram::product(std::span<const double> row, const Column& column) {
  double sum = 0;
  for (const auto& [item, copies] : column.entries) {
    sum += row[item] * copies;
  }
  return sum;
}

std::span<double> CoverProgram::inverse_row(int row) {
  return {inverse_.data() + std::ptrdiff_t{row} * size_, static_cast<std::size_t>(size_)};
}

// Gauss-Jordan elimination from the identity, which sheds the errors of the updates.
bool CoverProgram::invert() {
  inverse_.assign(std::ptrdiff_t{size_} * size_, 0);
  for (int row = 0; row < size_; ++row) {
    inverse_row(row)[row] = 1;
  }
  amounts_ = perturbed_;
  for (const int column : std::exchange(basis_, std::vector<int>(size_, -1))) {
    find_direction(column);
    int best = -1;
    double largest = negligible;
    for (int row = 0; row < size_; ++row) {
      if (basis_[row] < 0 && std::abs(direction_[row]) > largest) {
        largest = std::abs(direction_[row]);
        best = row;
      }
    }
    if (best < 0) {
      return false;
    }
    basis_[best] = column;
    eliminate(best);
  }
  return true;
}

void CoverProgram::price_afresh() {
  std::ranges::fill(duals_, 0);
  for (int row = 0; row < size_; ++row) {
    const double cost = columns_[basis_[row]].cost;
    const std::span<const double> inverse = inverse_row(row);
    for (int item = 0; item < size_; ++item) {
      duals_[item] += cost * inverse[item];
    }
  }
  for (Column& column : columns_) {
    column.reduced_cost = column.cost - product(duals_, column);
    column.weight = 1;
  }
  products_ += count(inverse_) + 3 * entries_ + 8 * std::int64_t{count(columns_)};
}

int CoverProgram::choose_entering() const {
  int best = -1;
  double steepest = 0;
  for (int index = 0; index < count(columns_); ++index) {
    const Column& column = columns_[index];
    if (column.reduced_cost < -cost_tolerance && !column.is_basic) {
      const double slope = column.reduced_cost * column.reduced_cost / column.weight;
      if (best < 0 || slope > steepest) {
        steepest = slope;
        best = index;
      }
    }
  }
  return best;
}

void CoverProgram::find_direction(int column) {
  for (int row = 0; row < size_; ++row) {
    direction_[row] = product(inverse_row(row), columns_[column]);
  }
  products_ += std::int64_t{size_} * (8 + 3 * count(columns_[column].entries));
}

int CoverProgram::choose_leaving() const {
  int best = -1;
  double least_ratio = 0;
  for (int row = 0; row < size_; ++row) {
    if (direction_[row] > least_pivot) {
      // The added amount favours large pivots among equals.
      const double ratio = (std::max(amounts_[row], 0.0) + negligible) / direction_[row];
      if (best < 0 || ratio < least_ratio) {
        least_ratio = ratio;
        best = row;
      }
    }
  }
  return best;
}

void CoverProgram::update_prices(int entering, int leaving) {
  const std::span<const double> row = inverse_row(leaving);
  const double scale = 1 / direction_[leaving];
  const double step = columns_[entering].reduced_cost * scale;
  const double weight = std::min(columns_[entering].weight * scale * scale, 1e30);
  for (int item = 0; item < size_; ++item) {
    duals_[item] += step * row[item];
  }
  for (Column& column : columns_) {
    const double slope = product(row, column);
    column.reduced_cost -= step * slope;
    column.weight = std::max(column.weight, slope * slope * weight);
  }
  columns_[basis_[leaving]].weight = std::max(weight, 1.0);
  products_ += 3 * entries_ + 16 * std::int64_t{count(columns_)};
}

void CoverProgram::eliminate(int pivot_row) {
  const std::span<double> pivot = inverse_row(pivot_row);
  const double scale = 1 / direction_[pivot_row];
  for (double& entry : pivot) {
    entry *= scale;
  }
  amounts_[pivot_row] *= scale;
  for (int row = 0; row < size_; ++row) {
    const double factor = direction_[row];
    if (row == pivot_row || std::abs(factor) < negligible) {
      continue;
    }
    const std::span<double> entries = inverse_row(row);
    for (int item = 0; item < size_; ++item) {
      entries[item] -= factor * pivot[item];
    }
    amounts_[row] -= factor * amounts_[pivot_row];
    products_ += size_;
  }
}

}  // namespace loopfold::bounds
