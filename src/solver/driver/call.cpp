#include "solver/driver/call.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "loopfold/error.hpp"
#include "loopfold/verify.hpp"
#include "solver/bounds/alternatives.hpp"
#include "solver/bounds/horizon.hpp"
#include "solver/bounds/issue_slots.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/bounds/recurrence.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/tuning.hpp"
#include "solver/driver/reasons.hpp"
#include "solver/driver/stage_conflicts.hpp"

namespace loopfold::solving {
namespace {

constexpr int max_threads = 256;

void check_options(const Options& options) {
  tuning::require_known_settings();
  if (!(options.time_limit >= 0)) {
    throw Error(fmt::format("the time limit is {}, but must be at least 0", options.time_limit));
  }
  if (options.effort.value_or(0) < 0) {
    throw Error(fmt::format("the effort is {}, but must be at least 0", *options.effort));
  }
  if (options.unroll == Options::automatic_unroll) {
    throw Error("only solving can choose the unroll factor; give a number");
  }
  if (options.threads < 1 || options.threads > max_threads) {
    throw Error(fmt::format("the number of threads is {}, but must be from 1 to {}",
                            options.threads, max_threads));
  }
}

// Absent if the options leave the problem as it is.
std::optional<Problem> checked_and_restated(const Problem& problem, const Options& options) {
  check_options(options);
  if (options.limits == Limits{} && options.unroll == 1 && !options.clock_period) {
    validate(problem);
    return std::nullopt;
  }
  Problem narrowed = restate(problem, options.clock_period, options.unroll);
  validate(Problem{.limits = options.limits});
  narrowed.limits.min_ii = std::max(narrowed.limits.min_ii, options.limits.min_ii);
  for (const auto cap : {&Limits::max_ii, &Limits::max_stages, &Limits::max_length}) {
    if ((options.limits.*cap).value_or(infinity) < (narrowed.limits.*cap).value_or(infinity)) {
      narrowed.limits.*cap = options.limits.*cap;
    }
  }
  return narrowed;
}

bool is_stated(const Certificate& certificate, const Problem& stated) {
  return std::ranges::all_of(certificate.dependences,
                             [&](int index) { return index < count(stated.dependences); });
}

std::string implied_orders(const Problem& stated) {
  const auto is_named = [](const RegisterFile& file) { return !file.registers.empty(); };
  const bool has_names = std::ranges::any_of(stated.register_files, is_named);
  return fmt::format(
      ", counting the orders that {}{}{} forces", stated.clock_period ? "the clock" : "",
      stated.clock_period && has_names ? " or " : "", has_names ? "rewriting a register" : "");
}

}  // namespace

Call::Call(const Problem& problem, const Options& options, Budget* budget)
    : options_(options),
      own_budget_(budget == nullptr ? Budget(options) : Budget()),
      budget_(budget == nullptr ? own_budget_ : *budget),
      restated_(checked_and_restated(problem, options)),
      stated_(restated_ ? *restated_ : problem),
      lowered_(lower(stated_, budget_)),
      problem_(lowered_ ? lowered_->problem : stated_),
      loop_(problem_, options.objective),
      last_ii_(bounds::last_useful_ii(loop_, stated_)),
      incumbent_(loop_, options, budget_, last_ii_) {
  take_classic_bounds();
}

Call::Call(Derived /*tag*/, const Problem& problem, const Options& options, Budget& budget)
    : options_(options),
      budget_(budget),
      stated_(problem),
      problem_(problem),
      loop_(problem, options.objective),
      last_ii_(bounds::last_useful_ii(loop_, stated_)),
      incumbent_(loop_, options, budget, last_ii_) {
  take_classic_bounds();
}

void Call::take_classic_bounds() {
  Certificate circuit = bounds::recurrence_bound(problem_, loop_.graph);
  Certificate busiest = bounds::resource_bound(problem_);
  bounds_.resource = std::max({busiest.ii_bound, bounds::issue_bound(problem_),
                               bounds::bound_by_alternatives(problem_).ii_bound});
  if (circuit.ii_bound == infinity) {
    incumbent_.rule_out(describe_zero_distance_circuit(problem_, circuit) +
                        (is_stated(circuit, stated_) ? "" : implied_orders(stated_)));
    circuit.ii_bound = last_ii_ + 1;
    incumbent_.certify(std::move(circuit));
    return;
  }
  bounds_.recurrence = circuit.ii_bound;
  if (Certificate& best = circuit.ii_bound >= busiest.ii_bound ? circuit : busiest;
      best.ii_bound > 0) {
    incumbent_.certify(std::move(best));
  }
  incumbent_.refute(1, bounds_.resource - 1);
  if (std::optional<std::string> contradiction = find_contradiction()) {
    incumbent_.rule_out(std::move(*contradiction));
  }
}

std::optional<std::string> Call::find_contradiction() const {
  if (lowered_ && !lowered_->contradiction.empty()) {
    return lowered_->contradiction;
  }
  std::optional<std::string> found = find_overload(problem_);
  if (found || incumbent_.closed() || loop_.size() == 0) {
    return found;
  }
  if (problem_.limits.max_length) {
    // The bound only falls as the II rises.
    const Time length = bounds::objective_bound(problem_, loop_.graph, last_ii_, Objective::length);
    if (length > *problem_.limits.max_length) {
      return fmt::format("the length is at least {} at every II, but max_length is {}", length,
                         *problem_.limits.max_length);
    }
  }
  return loop_.features.has_stage_rules() ? find_stage_conflict(loop_, last_ii_) : std::nullopt;
}

void Call::offer_hint() {
  if (!options_.hint || options_.hint->unroll != options_.unroll || incumbent_.closed()) {
    return;
  }
  budget_.monitor().begin("hint");
  Schedule hint = *options_.hint;
  hint.alternatives.resize(hint.starts.size());
  hint.unroll = 1;
  if (stated_.issue_width == 1) {
    hint.issue_slots.resize(hint.starts.size());
  }
  if (verify(stated_, hint).ok()) {
    incumbent_.offer(std::move(hint));
  }
}

std::optional<Certificate> Call::certificate() const {
  std::optional<Certificate> certificate = incumbent_.certificate();
  return certificate && is_stated(*certificate, stated_) ? std::move(certificate) : std::nullopt;
}

std::string Call::why_infeasible() const {
  if (!incumbent_.reason().empty()) {
    return incumbent_.reason();
  }
  const std::optional<Certificate> best = incumbent_.certificate();
  const bool rests_on_orders = best && best->ii_bound > last_ii_ && !is_stated(*best, stated_);
  return describe_refuted_range(problem_, options_.limits, best, last_ii_) +
         (rests_on_orders ? implied_orders(stated_) : "");
}

Subcall::Subcall(const Problem& lowered, const Task& outer, Objective objective,
                 const std::function<void(const Incumbent&)>& lift)
    : options_{.objective = objective,
               .effort = outer.options.effort,
               .threads = outer.options.threads,
               .seed = outer.options.seed},
      call_(Call::Derived{}, lowered, options_, outer.budget) {
  options_.on_progress = [this, lift](const Progress&) { lift(call_.task().incumbent); };
  lift(call_.task().incumbent);
}

}  // namespace loopfold::solving
