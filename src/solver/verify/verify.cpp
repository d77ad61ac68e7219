// Sorts what a result claims into false, confirmed, and resting on the search.
#include "loopfold/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string_view>
#include <utility>

#include "solver/model/exact.hpp"
#include "solver/model/given_limits.hpp"
#include "solver/model/ranges.hpp"
#include "solver/model/restated.hpp"
#include "solver/model/validate.hpp"
#include "solver/verify/certificate.hpp"
#include "solver/verify/rules.hpp"

namespace loopfold::model {
namespace {

Exact objective_figure(const Figures& figures, Objective objective) {
  switch (objective) {
    case Objective::length:
      return figures.length;
    case Objective::weighted:
      return figures.weighted;
    case Objective::registers:
      return std::accumulate(figures.max_live.begin(), figures.max_live.end(), Exact{0});
    case Objective::lifetimes:
      return figures.lifetimes;
    case Objective::stalls:
      return figures.stalls;
    case Objective::overlap:
      return figures.overlap;
    case Objective::none:
      break;
  }
  return 0;
}

/// The limits of `asked` that are tighter than those of `given`.
Limits narrower_limits(const Limits& given, const Limits& asked) {
  const auto lower = [](std::optional<Time> old, std::optional<Time> limit) {
    return limit && (!old || *limit < *old) ? limit : std::nullopt;
  };
  return {.min_ii = asked.min_ii > given.min_ii.value_or(1) ? asked.min_ii : std::nullopt,
          .max_ii = lower(given.max_ii, asked.max_ii),
          .max_stages = lower(given.max_stages, asked.max_stages),
          .max_length = lower(given.max_length, asked.max_length)};
}

/// A clause for claims about a problem whose clock the result replaces, or which it unrolls.
std::string restatement(const Problem& original, const Result& result) {
  std::string text;
  if (result.clock_period && result.clock_period != original.clock_period) {
    text = fmt::format(", given the result's clock_period {}", *result.clock_period);
  }
  if (const int factor = unroll_factor(result); factor != 1) {
    text += fmt::format("{} unroll {}", text.empty() ? ", given the result's" : " and", factor);
  }
  return text;
}

/// Extends that clause by the limits which the problem itself does not set.
std::string proviso(std::string text, const Limits& narrower) {
  for (const auto& [key, limit] : given_limits(narrower)) {
    text += fmt::format("{} {} {}", text.empty() ? ", given the result's" : " and", key, limit);
  }
  return text;
}

class ClaimChecker {
 public:
  ClaimChecker(const Problem& problem, const Result& result, std::string restatement)
      : problem_(problem),
        result_(result),
        narrower_(narrower_limits(problem.limits, result.limits)),
        restatement_(std::move(restatement)),
        proviso_(proviso(restatement_, narrower_)),
        proven_ii_(narrower_.min_ii.value_or(problem.limits.min_ii.value_or(1))) {}

  Verification run() {
    if (const std::optional<Fault> fault = find_fault(result_.limits)) {
      refute("the result's " + fault->message);
    }
    if (result_.certificate) {
      proven_ii_ = std::max(proven_ii_, check_certificate(problem_, *result_.certificate, found_));
    }
    const bool promised = result_.status == Status::optimal || result_.status == Status::feasible;
    if (promised != result_.schedule.has_value()) {
      refute(promised ? "the status promises a schedule, but the result has none"
                      : "the status says there is no schedule, but the result has one");
    }
    if (result_.schedule) {
      check_schedule(*result_.schedule);
    } else if (result_.status == Status::infeasible) {
      check_infeasible();
    } else {
      check_ii_bound(result_.ii_lower_bound);
    }
    return std::move(found_);
  }

 private:
  void refute(std::string sentence) { found_.violations.push_back(std::move(sentence)); }

  void record(bool confirmed, const std::string& claim) {
    if (confirmed) {
      found_.checked.push_back(claim + proviso_);
    } else {
      const char* const mark = result_.rests_on_floating_point ? " (by floating point)" : "";
      found_.unchecked.push_back(claim + proviso_ + mark);
    }
  }

  void check_infeasible() {
    const std::optional<Time> max_ii = narrower_.max_ii ? narrower_.max_ii : problem_.limits.max_ii;
    record(proven_ii_ > (max_ii ? *max_ii : beyond_every_ii - 1), "no schedule exists");
  }

  void check_ii_bound(Time bound) {
    if (bound > 0) {
      record(bound <= proven_ii_, fmt::format("no schedule has an II below {}", bound));
    }
  }

  void check_schedule(const Schedule& schedule) {
    const std::size_t before = found_.violations.size();
    const std::optional<Figures> figures = check_rules(problem_, schedule, found_.violations);
    if (!figures) {
      return;
    }
    check_limits(narrower_, "the result's", *figures, found_.violations);
    if (found_.violations.size() == before) {
      found_.checked.push_back(
          fmt::format("the schedule keeps every rule at II {}{}", schedule.ii, restatement_));
    }
    const Exact value =
        std::min<Exact>(objective_figure(*figures, result_.objective), largest_figure);
    check_figure("the length", result_.length, figures->length);
    check_figure("the stage count", result_.stages, figures->stages);
    check_max_live(figures->max_live);
    check_figure("the objective value", result_.objective_value, value);
    check_bounds(schedule.ii, value);
    if (result_.trip_count) {
      check_total(schedule, figures->length);
    }
  }

  void check_total(const Schedule& schedule, Exact length) {
    const Exact total = Exact{(*result_.trip_count - 1) / schedule.unroll} * schedule.ii + length;
    check_figure("the total of cycles", result_.total_cycles, total);
    const bool optimal = result_.status == Status::optimal;
    const std::int64_t stated = result_.total_cycles_lower_bound;
    const Exact bound = optimal ? total : stated;
    if (is_consistent("total_cycles_lower_bound", stated, "total", total, optimal) && bound > 0) {
      record(false, fmt::format("no schedule runs {} iterations in fewer than {} cycles",
                                *result_.trip_count, bound));
    }
  }

  void check_figure(std::string_view figure, std::int64_t claimed, Exact actual) {
    if (claimed == Result::unclaimed) {
      return;
    }
    if (claimed == actual || (claimed == largest_figure && actual > claimed)) {
      found_.checked.push_back(fmt::format("{} is {}", figure, actual));
    } else {
      refute(fmt::format("{} is {}, but the result says {}", figure, actual, claimed));
    }
  }

  void check_max_live(const std::vector<Exact>& actual) {
    const std::vector<std::int64_t>& claimed = result_.max_live;
    if (!claimed.empty() && claimed.size() != actual.size()) {
      refute(fmt::format("the result has {} MaxLive figures for {} register files", claimed.size(),
                         actual.size()));
      return;
    }
    for (std::size_t file = 0; file < claimed.size(); ++file) {
      check_figure(fmt::format("MaxLive of '{}'", problem_.register_files[file].name),
                   claimed[file], actual[file]);
    }
  }

  /// Whether the bound is at most the value and, if `meets`, not below it either.
  bool is_consistent(std::string_view name, std::int64_t bound, std::string_view figure,
                     Exact value, bool meets) {
    if (bound > value) {
      refute(fmt::format("{} is {}, above the schedule's {} of {}", name, bound, figure, value));
      return false;
    }
    if (meets && bound > 0 && bound < value) {
      refute(fmt::format("the status is optimal, but {} is {}, below the schedule's {} of {}", name,
                         bound, figure, value));
      return false;
    }
    return true;
  }

  void check_bounds(Time ii, Exact value) {
    const bool optimal = result_.status == Status::optimal;
    const bool least_ii = optimal && !result_.trip_count;
    is_consistent("the recurrence bound", result_.bounds.recurrence, "II", ii, false);
    is_consistent("the resource bound", result_.bounds.resource, "II", ii, false);
    if (is_consistent("ii_lower_bound", result_.ii_lower_bound, "II", ii, least_ii)) {
      check_ii_bound(least_ii ? ii : result_.ii_lower_bound);
    }
    const std::int64_t stated = result_.objective_lower_bound;
    const Exact bound = optimal ? value : stated;
    // No objective is negative, so a bound of 0 says nothing.
    if (is_consistent("objective_lower_bound", stated, "objective", value, optimal) && bound > 0) {
      record(false, fmt::format("no schedule at II {} has an objective below {}", ii, bound));
    }
  }

  const Problem& problem_;
  const Result& result_;
  Limits narrower_;
  std::string restatement_;
  std::string proviso_;
  Exact proven_ii_;
  Verification found_;
};

/// Empty if a problem can be unrolled this often.
std::string factor_fault(int factor) {
  return factor >= 1 && factor <= max_unroll
             ? ""
             : fmt::format("unroll must be from 1 to {}, not {}", max_unroll, factor);
}

/// Empty if the result says which problem it is about.
std::string restatement_fault(const Result& result) {
  const int factor = unroll_factor(result);
  if (result.schedule && result.schedule->unroll != factor) {
    return fmt::format("unroll is {}, but its schedule's is {}", factor, result.schedule->unroll);
  }
  if (result.trip_count && (*result.trip_count < 1 || *result.trip_count > max_time)) {
    return fmt::format("trip_count must be from 1 to {}, not {}", max_time, *result.trip_count);
  }
  const std::string clock = result.clock_period ? clock_period_fault(*result.clock_period) : "";
  return clock.empty() ? factor_fault(factor) : "clock_period " + clock;
}

}  // namespace
}  // namespace loopfold::model

namespace loopfold {

Verification verify(const Problem& problem, const Schedule& schedule) {
  validate(problem);
  Verification verification;
  if (schedule.unroll == 1) {
    model::check_rules(problem, schedule, verification.violations);
  } else if (const std::string fault = model::factor_fault(schedule.unroll); !fault.empty()) {
    verification.violations.push_back("the schedule's " + fault);
  } else {
    model::check_rules(unroll(problem, schedule.unroll), schedule, verification.violations);
  }
  return verification;
}

Verification verify(const Problem& problem, const Result& result) {
  if (const std::string fault = model::restatement_fault(result); !fault.empty()) {
    return {.violations = {"the result's " + fault}};
  }
  const std::optional<Problem> restated = model::restated(problem, result);
  if (!restated) {
    validate(problem);
  }
  return model::ClaimChecker(restated ? *restated : problem, result,
                             model::restatement(problem, result))
      .run();
}

}  // namespace loopfold
