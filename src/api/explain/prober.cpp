// A result does not say how much effort it took, so under an effort a probe is charged all that it
// was allowed. It starts small and grows, which keeps that within a constant of the real cost.
#include "api/explain/prober.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstdint>

#include "loopfold/solve.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::explaining {
namespace {

constexpr double least_useful_seconds = 0.001;
constexpr std::int64_t effort_growth = 4;

std::int64_t whole_effort(double effort) {
  return static_cast<std::int64_t>(std::clamp(effort, 1.0, static_cast<double>(infinity)));
}

/// Copying, checking and bounding a problem, which `solve` does whatever its budget.
std::int64_t effort_to_set_up(const Problem& problem) {
  constexpr int elements_per_effort = 1000;
  return (count(problem.operations) + count(problem.dependences)) / elements_per_effort;
}

}  // namespace

Prober::Prober(const Options& options) : options_(options) {}

Result Prober::solve(const Problem& problem, double share) {
  has_solved_ = true;
  Options options = options_;
  if (!options.effort) {
    options.time_limit *= share;
  } else if (*options.effort > 0) {
    options.effort = whole_effort(left() * share);
    effort_spent_ += static_cast<double>(*options.effort);
  }
  return loopfold::solve(problem, options);
}

Result Prober::probe(const Problem& problem, double share, std::optional<int> max_unroll) {
  if (exhausted()) {
    return {};
  }
  Options options{.objective = Objective::none,
                  .threads = options_.threads,
                  .seed = options_.seed,
                  .cancel = options_.cancel,
                  .unroll = max_unroll ? Options::automatic_unroll : 1,
                  .max_unroll = max_unroll.value_or(1)};
  if (!options_.effort) {
    options.time_limit = std::max(left() * share, least_useful_seconds);
    return loopfold::solve(problem, options);
  }
  std::int64_t allowance = whole_effort(left() * share);
  for (std::int64_t effort = 1;;
       effort = std::min(saturating_product(effort, effort_growth), allowance)) {
    options.effort = effort;
    Result result = loopfold::solve(problem, options);
    effort_spent_ += static_cast<double>(effort + effort_to_set_up(problem) * options.max_unroll);
    allowance -= effort;
    if (result.status == Status::optimal || result.status == Status::infeasible ||
        allowance <= effort || exhausted()) {
      return result;
    }
  }
}

double Prober::share_of(double effort) const {
  return std::min((options_.effort ? effort : effort / 1000) / std::max(left(), 1e-9), 1.0);
}

void Prober::hold_back(double share) {
  assert(share >= 0 && share < 1);
  held_back_ = 0;
  if (std::isfinite(left())) {
    held_back_ = std::max(left(), 0.0) * share;
  }
}

bool Prober::exhausted() const {
  const bool cancelled = options_.cancel != nullptr && options_.cancel->load();
  return cancelled || left() < (options_.effort ? 1 : least_useful_seconds);
}

double Prober::seconds_elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

double Prober::left() const {
  const double all = options_.effort ? static_cast<double>(*options_.effort) - effort_spent_
                                     : options_.time_limit - seconds_elapsed();
  return all - held_back_;
}

}  // namespace loopfold::explaining
