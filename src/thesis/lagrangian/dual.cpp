#include "thesis/lagrangian/dual.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "thesis/ilp/model_spec.hpp"
#include "thesis/lagrangian/subproblem.hpp"

namespace loopfold::lagrangian {
namespace {

class Ascent {
 public:
  explicit Ascent(std::size_t size) : multipliers_(size), direction_(size) {}

  [[nodiscard]] const Multipliers& multipliers() const { return multipliers_; }

  /// Polyak's step, which aims to raise the value by `rise`. False at a maximum.
  bool step(std::vector<double> excess, double rise) {
    constexpr double deflection = 1.5;
    constexpr double rounding_noise = 1e-18;
    assert(excess.size() == multipliers_.size() && rise > 0);
    keep_inside(excess);
    if (dot(excess, excess) < rounding_noise) {
      return false;
    }
    keep_inside(direction_);
    const double against = -dot(excess, direction_);
    const double kept = against > 0 ? deflection * against / dot(direction_, direction_) : 0;
    for (int row = 0; row < count(excess); ++row) {
      direction_[row] = excess[row] + kept * direction_[row];
    }
    const double length = rise / dot(direction_, direction_);
    for (int row = 0; row < count(excess); ++row) {
      multipliers_[row] = std::max(multipliers_[row] + length * direction_[row], 0.0);
    }
    return true;
  }

 private:
  void keep_inside(std::vector<double>& direction) const {
    for (int row = 0; row < count(direction); ++row) {
      if (multipliers_[row] == 0) {
        direction[row] = std::max(direction[row], 0.0);
      }
    }
  }

  Multipliers multipliers_;
  std::vector<double> direction_;
};

std::size_t row_count(const Problem& problem, Time ii) { return problem.resources.size() * ii; }

/// The shifts of one schedule by 0 to II - 1 cycles load all slots alike, so their mean solves the
/// linear relaxation at any II from the resource bound on.
bool has_room_to_shift(const Timing& timing) {
  const Network& network = timing.network;
  for (int op = 0; op < count(network.first); ++op) {
    if (network.last[op] - network.first[op] < timing.ii - 1) {
      return false;
    }
  }
  return true;
}

/// The thesis's Proposition 1: without an objective, a positive value leaves no schedule.
bool is_refuted_by_prices(const Problem& problem, Timing timing, Time reach, Budget& budget) {
  constexpr int steps = 300;
  std::ranges::fill(timing.weights, 0);
  Subproblem subproblem(problem, timing, reach);
  Ascent ascent(row_count(problem, timing.ii));
  for (int step = 0; step < steps; ++step) {
    auto evaluation = subproblem.evaluate(ascent.multipliers(), budget);
    if (!evaluation) {
      break;
    }
    if (evaluation->gain > 0) {
      return true;
    }
    const bool overloads = std::ranges::any_of(evaluation->excess, [](double x) { return x > 0; });
    if (!overloads || !ascent.step(std::move(evaluation->excess), 1 - evaluation->gain)) {
      break;
    }
  }
  return false;
}

/// The best of a run of steps, which shrink whenever the value stalls.
Evaluation maximise(const Problem& problem, const Timing& timing, Time reach, Budget& budget) {
  constexpr int patience = 15;
  constexpr double first_share = 0.3;
  constexpr double shrinkage = 0.6;
  constexpr double smallest_share = 0.0003;
  constexpr double progress = 1e-4;
  const double weight = std::accumulate(timing.weights.begin(), timing.weights.end(), 0.0);
  const double target = weight * static_cast<double>(timing.ii);

  Subproblem subproblem(problem, timing, reach);
  Ascent ascent(row_count(problem, timing.ii));
  Evaluation best{.starts = timing.network.first};
  best.starts.resize(problem.operations.size());
  bool at_reach = false;
  int stalls = 0;
  for (double share = first_share; share > smallest_share;) {
    auto evaluation = subproblem.evaluate(ascent.multipliers(), budget);
    if (!evaluation) {
      break;
    }
    stalls = evaluation->gain > best.gain + progress * target ? 0 : stalls + 1;
    if (evaluation->gain > best.gain) {
      best = *evaluation;
    }
    if (stalls == patience) {
      share *= shrinkage;
      stalls = 0;
      best.at_reach = std::exchange(at_reach, false);
    }
    at_reach = at_reach || evaluation->at_reach;
    const double rise = share * (target - evaluation->gain);
    if (rise <= 0 || !ascent.step(std::move(evaluation->excess), rise)) {
      break;
    }
  }
  return best;
}

}  // namespace

Dual solve_dual(const Problem& problem, Time ii, Objective objective, Budget& budget) {
  constexpr double worthwhile_growth = 1.01;
  budget.spend(ilp::ticks_for_windows(problem));
  std::optional<Timing> timing = timing_at(problem, ii, objective);
  if (!timing) {
    return {.relaxed = {.refuted = true}};
  }
  drop_implied_lags(timing->network);
  Time reach = 2 * ii;
  require_small_graph(problem, *timing, reach);
  const auto can_widen = [&] {
    const std::int64_t wider = graph_size(problem, *timing, 2 * reach);
    return wider <= most_arcs && wider > graph_size(problem, *timing, reach);
  };
  if (!has_room_to_shift(*timing) && is_refuted_by_prices(problem, *timing, reach, budget)) {
    return {.relaxed = {.refuted = true}};
  }
  Evaluation best = maximise(problem, *timing, reach, budget);
  for (bool gains = true; gains && best.at_reach && can_widen();) {
    reach *= 2;
    Evaluation wider = maximise(problem, *timing, reach, budget);
    gains = wider.gain > worthwhile_growth * best.gain;
    if (wider.gain > best.gain) {
      best = std::move(wider);
    }
  }
  const Relaxed relaxed{.objective_bound = bound_from_gain(*timing, best.gain),
                        .complete = !budget.exhausted()};
  return {relaxed, std::move(best.starts)};
}

}  // namespace loopfold::lagrangian
