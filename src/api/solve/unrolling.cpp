#include "api/solve/unrolling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/budget.hpp"
#include "solver/core/tuning.hpp"
#include "solver/model/counters.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::solving {
namespace {

class FactorSearch {
 public:
  FactorSearch(const Problem& problem, const Options& options)
      : problem_(problem), options_(options), budget_(options) {
    for (int unroll = 1; unroll <= options.max_unroll; ++unroll) {
      const bool is_too_large = std::ssize(problem.operations) * unroll > model::max_operations ||
                                std::ssize(problem.dependences) * unroll > model::max_dependences;
      factors_.push_back({.unroll = unroll, .is_spent = is_too_large});
    }
  }

  Result run() {
    // What is left is for the objective, at the best factor.
    const double share = options_.objective == Objective::none ? 1 : tuning::factor_share;
    const double ticks = share * static_cast<double>(budget_.ticks_left());
    std::int64_t turn = tuning::first_factor_turn;
    for (bool went_on = true; std::exchange(went_on, false); turn = saturating_product(turn, 2)) {
      for (Factor& factor : factors_) {
        const double left = options_.effort
                                ? ticks - static_cast<double>(budget_.spent())
                                : ticks - 1000 * budget_.seconds_elapsed() * tuning::millisecond;
        if (is_open(factor) && !factor.is_spent && left > 0 && !budget_.exhausted()) {
          try_factor(factor, static_cast<std::int64_t>(std::min(left, static_cast<double>(turn))));
          went_on = true;
        }
      }
      std::ranges::sort(factors_, [](const Factor& one, const Factor& other) {
        return std::pair(Wide{one.least_ii} * other.unroll, one.unroll) <
               std::pair(Wide{other.least_ii} * one.unroll, other.unroll);
      });
    }
    return finish();
  }

 private:
  struct Factor {
    int unroll = 1;
    Time least_ii = 1;
    bool is_spent = false;  // More time would not help the method.
  };

  // The largest II at which this factor would be preferred to the best so far.
  [[nodiscard]] Time last_better_ii(int unroll) const {
    if (!best_) {
      return model::max_time;
    }
    const Wide scaled = Wide{best_->ii} * unroll - (unroll < best_->unroll ? 0 : 1);
    return std::min(saturate(scaled / best_->unroll), model::max_time);
  }
  [[nodiscard]] bool is_open(const Factor& factor) const {
    return factor.least_ii <= last_better_ii(factor.unroll);
  }

  Solved solve_factor(const Factor& factor, Options options, std::int64_t ticks) {
    options.unroll = factor.unroll;
    options.hint = best_ && best_->unroll == factor.unroll ? best_ : options_.hint;
    if (options.effort) {
      options.effort = ceil_div(ticks, tuning::millisecond);
    } else {
      options.time_limit = ticks == infinity
                               ? budget_.seconds_left()
                               : std::min(budget_.seconds_left(),
                                          1e-3 * static_cast<double>(ticks) / tuning::millisecond);
    }
    budget_.monitor().log("unrolled {} times", factor.unroll);
    Solved solved = solve_at_factor(problem_, options, factor.least_ii);
    budget_.spend(solved.ticks);
    for (const auto& counter : model::counters) {
      const std::int64_t own =
          solved.result.statistics ? (*solved.result.statistics).*counter.member : 0;
      const bool is_size =
          counter.member == &Statistics::variables || counter.member == &Statistics::constraints;
      totals_.*counter.member =
          is_size ? std::max(totals_.*counter.member, own) : totals_.*counter.member + own;
    }
    rests_on_floating_point_ = rests_on_floating_point_ || solved.result.rests_on_floating_point;
    return solved;
  }

  void try_factor(Factor& factor, std::int64_t ticks) {
    Options options = options_;
    options.objective = Objective::none;
    options.on_progress = {};
    const Time last = last_better_ii(factor.unroll);
    if (best_) {
      options.limits.max_ii = std::min(last, options.limits.max_ii.value_or(infinity));
    }
    Solved solved;
    try {
      solved = solve_factor(factor, options, ticks);
    } catch (const std::bad_alloc&) {
      factor.is_spent = true;
      return;
    }
    const Result& result = solved.result;
    factor.least_ii = result.status == Status::infeasible ? last + 1 : result.ii_lower_bound;
    factor.is_spent = !solved.was_cut_short;
    if (result.schedule && result.schedule->ii <= last) {
      best_ = result.schedule;
    }
  }

  Result finish() {
    const int unroll = best_ ? best_->unroll : 1;
    const Factor& chosen = *std::ranges::find(factors_, unroll, &Factor::unroll);
    // Without a schedule, the call finds its own reason again.
    const Factor last = best_ ? chosen : Factor{};
    Result result =
        solve_factor(last, options_, options_.effort ? budget_.ticks_left() : infinity).result;
    best_ = result.schedule;
    const auto rival = std::ranges::find_if(
        factors_, [&](const Factor& factor) { return factor.unroll != unroll && is_open(factor); });
    if (rival != factors_.end() &&
        (result.status == Status::optimal || result.status == Status::infeasible)) {
      result.status = result.schedule ? Status::feasible : Status::unknown;
      result.reason =
          fmt::format("{} schedule when it is unrolled {} times was neither found nor ruled out",
                      result.schedule ? "a better" : "a", rival->unroll);
    } else if (result.status == Status::infeasible && options_.max_unroll > 1) {
      result.reason += fmt::format("; nor is there a schedule when it is unrolled up to {} times",
                                   options_.max_unroll);
    }
    if (result.statistics) {
      totals_.closed_by = result.statistics->closed_by;
      result.statistics = totals_;
    }
    result.rests_on_floating_point = rests_on_floating_point_;
    result.seconds = budget_.seconds_elapsed();
    return result;
  }

  const Problem& problem_;
  const Options& options_;
  Budget budget_;
  std::vector<Factor> factors_;
  std::optional<Schedule> best_;
  Statistics totals_;
  bool rests_on_floating_point_ = false;
};

}  // namespace

Result solve_at_best_factor(const Problem& problem, const Options& options) {
  if (options.max_unroll < 1 || options.max_unroll > model::max_unroll) {
    throw Error(fmt::format("the largest unroll factor is {}, but must be from 1 to {}",
                            options.max_unroll, model::max_unroll));
  }
  return FactorSearch(problem, options).run();
}

}  // namespace loopfold::solving
