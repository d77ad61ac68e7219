#include "solver/engines/exact/patterns/partition_program.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/core/real.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

double sum_at(const double* values, std::span<const int> places) {
  double sum = 0;
  for (const int place : places) {
    sum += values[place];
  }
  return sum;
}

}  // namespace

PartitionProgram::PartitionProgram(const Lists& patterns, int members, std::vector<double> costs)
    : patterns_(patterns), size_(members), costs_(std::move(costs)) {
  Basis& start = bases_.emplace_back();
  start.patterns.assign(members, -1);
  start.amounts.assign(members, 1);
  start.duals.assign(members, 0);
  start.norms.assign(members, 1);
  start.inverse.assign(members * members, 0);
  for (int row = 0; row < members; ++row) {
    start.inverse[row * members + row] = 1;
  }
}

void PartitionProgram::undo_to(int stamp) {
  while (bases_[top_].stamp > stamp) {
    assert(top_ > 0);
    --top_;
  }
}

std::int64_t PartitionProgram::solve(const std::vector<int>& open, const std::vector<char>& is_open,
                                     double enough, int stamp) {
  int leaving = choose_leaving(is_open);
  if (leaving < 0) {
    return size_;
  }
  bases_.resize(std::max(count(bases_), top_ + 2));
  bases_[top_ + 1] = bases_[top_];
  Basis& basis = bases_[++top_];
  basis.stamp = stamp;
  reduced_costs_.resize(open.size());
  slopes_.resize(open.size());
  for (int index = 0; index < count(open); ++index) {
    reduced_costs_[index] =
        costs_[open[index]] - sum_at(basis.duals.data(), patterns_[open[index]]);
  }
  work_ = count(open) + size_ * size_ / 8;
  double value = std::accumulate(basis.duals.begin(), basis.duals.end(), 0.0);
  for (int pivots = 0;
       leaving >= 0 && value <= enough && pivots < tuning::most_pivots_per_member * size_;
       ++pivots) {
    const double* const row = &basis.inverse[leaving * size_];
    const double sign = basis.amounts[leaving] > 0 ? 1 : -1;
    const int entering = choose_entering(open, row, sign);
    // Without an entering pattern the duals can grow without end.
    const double step = entering < 0 ? (enough + 1 - value) / std::abs(basis.amounts[leaving])
                                     : std::max(reduced_costs_[entering], 0.0) / slopes_[entering];
    value += step * std::abs(basis.amounts[leaving]);
    for (int member = 0; member < size_; ++member) {
      basis.duals[member] += step * sign * row[member];
    }
    if (entering < 0) {
      break;
    }
    for (int index = 0; index < count(open); ++index) {
      reduced_costs_[index] -= step * slopes_[index];
    }
    pivot(leaving, open[entering]);
    leaving = choose_leaving(is_open);
    work_ += 3 * count(open) / 2 + 4 * size_;
  }
  return work_;
}

int PartitionProgram::choose_leaving(const std::vector<char>& is_open) const {
  const Basis& basis = bases_[top_];
  int worst = -1;
  double most = 0;
  for (int row = 0; row < size_; ++row) {
    const double amount = basis.amounts[row];
    const bool must_vanish = basis.patterns[row] < 0 || is_open[basis.patterns[row]] == 0;
    if ((must_vanish ? std::abs(amount) : -amount) > tolerance &&
        amount * amount > most * basis.norms[row]) {
      most = amount * amount / basis.norms[row];
      worst = row;
    }
  }
  return worst;
}

int PartitionProgram::choose_entering(const std::vector<int>& open, const double* row,
                                      double sign) {
  constexpr double least_pivot = 1e-5;
  constexpr double bias_to_large_pivots = 1e-9;
  int best = -1;
  double least_ratio = 1e30;
  for (int index = 0; index < count(open); ++index) {
    const double slope = slopes_[index] = sign * sum_at(row, patterns_[open[index]]);
    const double cost = std::max(reduced_costs_[index], 0.0) + bias_to_large_pivots;
    if (cost < least_ratio * slope && slope > least_pivot) {
      least_ratio = cost / slope;
      best = index;
    }
  }
  return best;
}

void PartitionProgram::pivot(int leaving, int pattern) {
  Basis& basis = bases_[top_];
  double* const pivot_row = &basis.inverse[leaving * size_];
  const double scale = 1 / sum_at(pivot_row, patterns_[pattern]);
  for (int column = 0; column < size_; ++column) {
    pivot_row[column] *= scale;
  }
  basis.amounts[leaving] *= scale;
  basis.norms[leaving] *= scale * scale;
  basis.patterns[leaving] = pattern;
  for (int index = 0; index < size_; ++index) {
    double* const row = &basis.inverse[index * size_];
    const double factor = sum_at(row, patterns_[pattern]);
    if (index == leaving || std::abs(factor) < 1e-11) {
      continue;
    }
    for (int column = 0; column < size_; ++column) {
      row[column] -= factor * pivot_row[column];
    }
    basis.norms[index] = sum_of_squares(row, size_);
    basis.amounts[index] -= factor * basis.amounts[leaving];
    work_ += size_ / 4;
  }
}

}  // namespace loopfold::exact
