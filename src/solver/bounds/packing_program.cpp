#include "solver/bounds/packing_program.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <functional>
#include <utility>

#include "solver/bounds/cover_program.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::bounds {
namespace {

/// The duals' common denominator if it is small, so that the weights are small and exact.
std::int64_t weight_scale(std::span<const double> duals) {
  constexpr std::int64_t finest_scale = 1'000'000;
  std::int64_t scale = 1;
  for (const double dual : duals) {
    const auto is_whole = [&](std::int64_t factor) {
      const double scaled = dual * static_cast<double>(factor);
      return std::abs(scaled - std::round(scaled)) < 1e-6;
    };
    const std::int64_t step = scale;
    while (!is_whole(scale)) {
      scale += step;
      if (scale > tuning::largest_dual_denominator) {
        return finest_scale;
      }
    }
  }
  return scale;
}

}  // namespace

PackingProgram::PackingProgram(const Knapsack& knapsack, std::vector<std::int64_t> needed,
                               Budget& budget)
    : knapsack_(knapsack), budget_(budget), needed_(std::move(needed)) {}

Time PackingProgram::pack_greedily() {
  Time slots = 0;
  for (SlotPattern left = needed_; std::ranges::any_of(left, std::identity{});) {
    SlotPattern pattern(needed_.size());
    fill_packing(knapsack_, left, pattern);
    Time repeats = infinity;
    for (int item = 0; item < count(left); ++item) {
      repeats = pattern[item] > 0 ? std::min(repeats, left[item] / pattern[item]) : repeats;
    }
    assert(repeats > 0 && repeats < infinity);
    for (int item = 0; item < count(left); ++item) {
      left[item] -= repeats * pattern[item];
    }
    slots += repeats;
    add_pattern(std::move(pattern));
  }
  return slots;
}

Weighting PackingProgram::solve() {
  CoverProgram program(needed_);
  std::vector<double> shares;
  while (shares.size() < patterns_.size()) {
    for (int column = count(shares); column < count(patterns_); ++column) {
      program.add_pattern(*patterns_[column]);
    }
    if (!program.solve(budget_)) {
      break;
    }
    shares = program.shares();
    price(program.duals());
  }
  for (int column = 0; column < count(shares); ++column) {
    if (shares[column] > 1e-9) {
      cover_.push_back(*patterns_[column]);
    }
  }
  return best_;
}

void PackingProgram::add_pattern(SlotPattern pattern) {
  budget_.spend(10 * (std::int64_t{count(pattern)} + count(knapsack_.exclusions)));
  fill_packing(knapsack_, needed_, pattern);
  if (const auto [place, is_new] = known_.insert(std::move(pattern)); is_new) {
    patterns_.push_back(&*place);
  }
}

void PackingProgram::price(std::span<const double> duals) {
  const std::int64_t scale = weight_scale(duals);
  Weighting weighting;
  for (int item = 0; item < count(needed_); ++item) {
    const double scaled = std::clamp(duals[item], 0.0, 1.0) * static_cast<double>(scale);
    weighting.weights.push_back(static_cast<std::int64_t>(scaled + 0.01));
    weighting.total += weighting.weights.back() * needed_[item];
  }
  std::vector<Packing> packings =
      disjoint_packings(knapsack_, weighting.weights, scale, tuning::patterns_per_round, budget_);
  if (packings.empty() || packings.front().value == 0) {
    return;
  }
  weighting.slot_capacity = packings.front().value;
  if (Wide{weighting.total} * best_.slot_capacity >= Wide{best_.total} * weighting.slot_capacity) {
    best_ = std::move(weighting);
  }
  for (Packing& packing : packings) {
    if (packing.value > scale) {
      add_pattern(std::move(packing.copies));
    }
  }
}

}  // namespace loopfold::bounds
