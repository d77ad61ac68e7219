#include "thesis/lagrangian/published_dual.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "thesis/ilp/model_spec.hpp"
#include "thesis/lagrangian/subproblem.hpp"

namespace loopfold::lagrangian {
namespace {

// The thesis gives these three.
constexpr int stalls_per_shrinkage = 3;
constexpr double published_shrinkage = 0.8;
constexpr int most_steps_without_gain = 15;
// It leaves these open.
constexpr double first_gamma = 0.3;
constexpr double significant_share = 1e-4;  // Of the way from the first bound to the upper one.
constexpr int most_steps = 5000;

/// Equations 4.8 to 4.10. The thesis prices one unit of a resource, and the subproblem all of it.
class Subgradient {
 public:
  Subgradient(const Problem& problem, Time ii) {
    for (const Resource& resource : problem.resources) {
      capacities_.insert(capacities_.end(), ii, static_cast<double>(resource.capacity));
    }
    previous_.resize(capacities_.size());
    multipliers_.resize(capacities_.size());
  }

  [[nodiscard]] const Multipliers& multipliers() const { return multipliers_; }

  /// `rise` is gamma times the gap to the upper bound. False if the subgradient is 0.
  bool step(std::vector<double> excess, double rise) {
    assert(excess.size() == capacities_.size() && rise > 0);
    for (int row = 0; row < count(excess); ++row) {
      excess[row] *= capacities_[row];
    }
    constexpr double rounding_noise = 1e-12;
    const double square = dot(excess, excess);
    if (square < rounding_noise) {
      return false;
    }
    // Camerini, Fratta and Maffioli's rule, kept within the thesis's range of 0 to 1.
    const double against = -dot(excess, previous_);
    const double beta = against > 0 ? std::min(1.5 * against / dot(previous_, previous_), 1.0) : 0;
    for (int row = 0; row < count(excess); ++row) {
      const double change = rise / square * (excess[row] + beta * previous_[row]);
      multipliers_[row] = std::max(multipliers_[row] + change * capacities_[row], 0.0);
    }
    previous_ = std::move(excess);
    return true;
  }

 private:
  std::vector<double> capacities_;
  std::vector<double> previous_;
  Multipliers multipliers_;
};

/// The best cut of a run of steps towards a gain of `upper`. It also ends above a gain of `enough`.
Evaluation ascend(const Problem& problem, const Timing& timing, double upper, double enough,
                  Budget& budget) {
  Subproblem subproblem(problem, timing, infinity);
  Subgradient subgradient(problem, timing.ii);
  Evaluation best{.starts = timing.network.first};
  best.starts.resize(problem.operations.size());
  double gamma = first_gamma;
  int stalls = 0;
  int last_gain = 0;
  for (int step = 0; step < most_steps && step - last_gain <= most_steps_without_gain; ++step) {
    std::optional<Evaluation> evaluation = subproblem.evaluate(subgradient.multipliers(), budget);
    if (!evaluation) {
      break;
    }
    stalls = evaluation->gain > best.gain + significant_share * upper ? 0 : stalls + 1;
    if (stalls == stalls_per_shrinkage) {
      gamma *= published_shrinkage;
      stalls = 0;
    }
    if (evaluation->gain > best.gain) {
      best = *evaluation;
      last_gain = step;
    }
    const double rise = gamma * (upper - evaluation->gain);
    if (best.gain > enough || rise <= 0 || !subgradient.step(std::move(evaluation->excess), rise)) {
      break;
    }
  }
  return best;
}

}  // namespace

Dual solve_published_dual(const Problem& problem, Time ii, Objective objective, Budget& budget) {
  budget.spend(ilp::ticks_for_windows(problem));
  const std::optional<Timing> timing = timing_at(problem, ii, objective);
  if (!timing) {
    return {.relaxed = {.refuted = true}};
  }
  require_small_graph(problem, *timing, infinity);

  // Proposition 1: without the objective, any positive value refutes the II.
  Timing unweighted = *timing;
  std::ranges::fill(unweighted.weights, 0);
  if (ascend(problem, unweighted, 1, 0, budget).gain > 0) {
    return {.relaxed = {.refuted = true}};
  }
  // The upper bound is the earliest schedule delayed by one II. The mean of its smaller delays
  // solves the linear relaxation, unless a limit forbids them.
  const double weight = std::accumulate(timing->weights.begin(), timing->weights.end(), 0.0);
  const double upper = weight * static_cast<double>(ii);
  Evaluation best = ascend(problem, *timing, upper, upper, budget);
  return {{.objective_bound = bound_from_gain(*timing, best.gain), .complete = !budget.exhausted()},
          std::move(best.starts)};
}

}  // namespace loopfold::lagrangian
