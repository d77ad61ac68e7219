#include "soak/lib/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <string_view>
#include <utility>

#include "loopfold/error.hpp"
#include "loopfold/io.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/random.hpp"
#include "support/enumerate_slots.hpp"
#include "support/processor_problem.hpp"
#include "support/random_problem.hpp"

namespace loopfold::soak {
namespace {

/// Collects the first broken rule.
class Findings {
 public:
  void require(bool holds, std::string_view rule, std::string_view detail = {}) {
    if (!holds && rule_.empty()) {
      rule_ = rule;
      detail_ = detail;
    }
  }

  void require_verified(const Problem& problem, const Result& result) {
    for (const std::string& violation : verify(problem, result).violations) {
      require(false, "the verifier rejects the answer", violation + "\n");
    }
  }

  template <typename WriteAnswer>
  Verdict verdict(bool closed, const testing::Optimum& best, WriteAnswer answer) const {
    if (rule_.empty()) {
      return {closed ? Verdict::Kind::closed : Verdict::Kind::sound};
    }
    const std::string expected =
        best.feasible() ? fmt::format("II {}, objective {}", best.ii, best.objective_value)
                        : "infeasible";
    return {Verdict::Kind::fault, rule_,
            fmt::format("{}enumeration: {}\nanswer: {}", detail_, expected, answer())};
  }

 private:
  std::string rule_;
  std::string detail_;
};

void check_schedule(const Result& result, const Schedule& schedule, Truth& truth,
                    Findings& findings) {
  const testing::Optimum& best = truth.best();
  const testing::Optimum& here = truth.at(schedule.ii);
  findings.require(best.feasible() && here.feasible() && schedule.ii >= best.ii &&
                       result.objective_value >= here.objective_value,
                   "the schedule is better than enumeration's");
  findings.require(schedule.ii == truth.trial().ii.value_or(schedule.ii),
                   "the schedule is not at the II asked for");
  findings.require(schedule.starts.empty() || std::ranges::min(schedule.starts) == 0 ||
                       testing::has_stage_rules(truth.kernel()),
                   "the earliest start is not 0");
  findings.require(result.objective_lower_bound <= here.objective_value,
                   "objective_lower_bound is above the optimum");
  if (result.status == Status::optimal) {
    findings.require(schedule.ii == best.ii && result.objective_value == best.objective_value,
                     "a schedule is called optimal and is not");
  }
}

Verdict judge_solve(const Contender& contender, Options options, Truth& truth) {
  const Trial& trial = truth.trial();
  const testing::Optimum& best = truth.best();
  options.limits = {.min_ii = trial.ii, .max_ii = trial.ii};
  if (trial.hinted && !options.published && best.feasible() && truth.at(best.ii + 1).feasible()) {
    options.hint = truth.at(best.ii + 1).schedule;
    options.hint->unroll = trial.unroll;
  }
  const Result result = solve(trial.problem, options);
  const bool closed = result.status == Status::optimal || result.status == Status::infeasible;

  Findings findings;
  findings.require_verified(trial.problem, result);
  if (best.feasible()) {
    findings.require(result.status != Status::infeasible,
                     "a feasible problem is called infeasible");
    findings.require(result.ii_lower_bound <= best.ii, "ii_lower_bound is above the optimum");
    findings.require(std::max(result.bounds.recurrence, result.bounds.resource) <= best.ii,
                     "a classic bound is above the optimum");
  }
  if (result.schedule) {
    check_schedule(result, *result.schedule, truth, findings);
  }
  findings.require(result.status != Status::infeasible || !result.reason.empty(),
                   "infeasible comes without a reason");
  findings.require(options.published || !result.rests_on_floating_point,
                   "an aided method rests on floating point");
  findings.require(closed || !contender.must_close, "a tiny problem is left open");
  return findings.verdict(
      closed, best, [&] { return write_result(trial.problem, result, JsonLayout::one_line); });
}

Verdict judge_bound(BoundMethod method, const Options& options, Truth& truth) {
  constexpr double tolerance = 1e-6;
  const Trial& trial = truth.trial();
  const testing::Optimum& best = truth.best();
  const Bound found = bound(trial.problem, method, options, trial.ii);
  const bool ruled_out = !found.feasible.value_or(true);

  Findings findings;
  findings.require_verified(truth.kernel(), {.certificate = found.certificate});
  findings.require(!trial.ii || found.feasible.has_value() || !found.complete,
                   "feasible is absent at a given II");
  if (best.feasible()) {
    findings.require(!ruled_out, "a feasible problem is called infeasible");
    findings.require(found.ii_lower_bound <= best.ii, "ii_lower_bound is above the optimum");
    const Time ii = trial.ii.value_or(found.ii_lower_bound);
    if (found.objective_lower_bound && ii == best.ii) {
      findings.require(
          *found.objective_lower_bound <= static_cast<double>(best.objective_value) + tolerance,
          "objective_lower_bound is above the optimum");
    }
  }
  const bool meets = best.feasible() ? trial.ii || found.ii_lower_bound == best.ii : ruled_out;
  return findings.verdict(meets, best,
                          [&] { return write_bound(truth.kernel(), found, JsonLayout::one_line); });
}

/// Whether it has only one-cycle uses and no registers, limits or rules, which every method takes.
bool is_plain(const Trial& trial) {
  const Problem& problem = trial.problem;
  const auto plain_operation = [](const Operation& operation) {
    return operation.alternatives.empty() && std::ranges::all_of(operation.uses, [](Use use) {
             return use.offset == 0 && use.cycles == 1;
           });
  };
  const auto plain_dependence = [](const Dependence& dependence) {
    return dependence.latency > 0 || (dependence.latency == 0 && dependence.distance > 0);
  };
  return trial.objective == Objective::length && problem.register_files.empty() &&
         !problem.clock_period && !testing::has_stage_rules(problem) &&
         problem.limits == Limits{} && std::ranges::all_of(problem.operations, plain_operation) &&
         std::ranges::all_of(problem.dependences, plain_dependence);
}

}  // namespace

Trial draw_trial(std::uint64_t seed, int max_operations) {
  testing::Features features = testing::all_features;
  if (seed % 3 == 0) {
    features = {.weights = true, .zero_durations = true};
  } else if (seed % 3 == 1) {
    features.alternatives = false;
    features.registers = false;
  } else {
    features.late_latencies = seed % 2 == 0;
  }
  const bool has_rules = seed % 5 >= 3 && seed % 9 != 8;
  const bool is_unrolled = has_rules && seed % 7 == 0;
  if (has_rules) {
    // The methods of the thesis take the first two, and meet them without the others.
    features.clock = true;
    features.several_results = seed % 3 == 2 || seed % 4 == 0;
    features.stage_rules = features.named_registers = seed % 3 == 2 || seed % 4 == 1;
  }
  features.max_operations = is_unrolled ? std::max(max_operations / 2, 1) : max_operations;
  Trial trial{testing::random_problem(seed, features), testing::random_objective(seed, features)};
  Random random(seed * seed);
  if (seed % 9 == 8) {
    trial.problem = testing::processor_problem(seed, std::min(max_operations, 5));
  }
  if (random.percent(15)) {
    trial.ii = random.between(1, 7);
  }
  trial.hinted = random.percent(10);
  trial.seed = seed;
  trial.unroll = is_unrolled ? 2 : 1;
  return trial;
}

Truth::Truth(const Trial& trial)
    : trial_(trial),
      kernel_(unroll(trial.problem, trial.unroll)),
      best_(trial.ii ? testing::enumerate(kernel_, trial.objective, *trial.ii)
                     : testing::enumerate(kernel_, trial.objective)) {
  if (best_.feasible()) {
    by_ii_[best_.ii] = best_;
  }
}

const testing::Optimum& Truth::at(Time ii) {
  if (!by_ii_.contains(ii)) {
    by_ii_[ii] = testing::enumerate(kernel_, trial_.objective, ii);
  }
  return by_ii_[ii];
}

Verdict judge(const Contender& contender, Truth& truth, std::int64_t effort) {
  Options options = contender.options;
  options.objective = truth.trial().objective;
  options.seed = truth.trial().seed;
  options.effort = effort;
  options.unroll = truth.trial().unroll;
  try {
    return contender.relaxation ? judge_bound(*contender.relaxation, options, truth)
                                : judge_solve(contender, options, truth);
  } catch (const Error& error) {
    if (contender.takes_everything || is_plain(truth.trial())) {
      return {Verdict::Kind::fault, "a supported problem is refused", error.what()};
    }
    return {Verdict::Kind::refused, error.what()};
  } catch (const std::exception& error) {
    return {Verdict::Kind::fault, "an exception other than Error", error.what()};
  }
}

}  // namespace loopfold::soak
