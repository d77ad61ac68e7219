#include "solver/core/incumbent.hpp"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

#include "solver/core/colouring.hpp"
#include "solver/core/metrics.hpp"

namespace loopfold {

Incumbent::Incumbent(const NormalForm& form, const Options& options, Budget& budget, Time last_ii)
    : form_(form),
      options_(options),
      budget_(budget),
      last_ii_(last_ii),
      closed_by_(budget.monitor().step()) {
  refuted_[0] = form.problem.limits.min_ii.value_or(1) - 1;
}

bool Incumbent::offer(Schedule schedule) {
  assert(schedule.ii > 0 && schedule.starts.size() == form_.problem.operations.size());
  if (schedule.ii > ii() || !align(form_, schedule) || !within_limits(form_, schedule)) {
    return false;
  }
  const std::int64_t value = objective_value(form_, schedule, options_.objective);
  if (std::pair(schedule.ii, value) >= std::pair(ii(), value_) ||
      (form_.features.has(model::Feature::named_registers) && schedule.registers.empty() &&
       !assign_registers(form_, schedule, budget_))) {
    return false;
  }
  // No proof may have ruled it out.
  assert(rests_on_floating_point_ ||
         (next_open_ii(schedule.ii) == schedule.ii && value >= objective_lower_bound(schedule.ii)));
  schedule_ = std::move(schedule);
  value_ = value;
  report();
  return true;
}

void Incumbent::refute(Time first, Time last) {
  if (first > last || next_open_ii(first) > last) {
    return;
  }
  assert(rests_on_floating_point_ || ii() < first || ii() > last);
  auto run = std::prev(refuted_.upper_bound(first));
  if (run->second + 1 < first) {
    run = refuted_.emplace(first, last).first;
  }
  run->second = last;
  for (auto next = std::next(run); next != refuted_.end() && next->first <= run->second + 1;) {
    run->second = std::max(run->second, next->second);
    next = refuted_.erase(next);
  }
  report();
}

void Incumbent::rule_out(std::string reason) {
  reason_ = std::move(reason);
  refute(1, last_ii_);
}

void Incumbent::certify(Certificate certificate) {
  refute(1, certificate.ii_bound - 1);
  if (!certificate_ || certificate.ii_bound > certificate_->ii_bound) {
    certificate_ = std::move(certificate);
  }
}

void Incumbent::raise_objective_bound(Time ii, std::int64_t value) {
  if (value > objective_lower_bound(ii)) {
    objective_bounds_[ii] = value;
    report();
  }
}

void Incumbent::absorb(const Incumbent& other,
                       const std::function<Schedule(const Schedule&)>& restate) {
  absorbing_ = &other;
  reason_ = reason_.empty() ? other.reason_ : reason_;
  rests_on_floating_point_ = rests_on_floating_point_ || other.rests_on_floating_point_;
  for (const auto& [first, last] : other.refuted_) {
    refute(std::max<Time>(first, 1), last);
  }
  for (const auto& [at_ii, value] : other.objective_bounds_) {
    raise_objective_bound(at_ii, value);
  }
  if (std::pair(other.ii(), other.value_) < std::pair(ii(), value_)) {
    offer(restate ? restate(*other.schedule_) : *other.schedule_);
  }
  absorbing_ = nullptr;
}

Time Incumbent::next_open_ii(Time from) const {
  return std::max(from, std::prev(refuted_.upper_bound(from))->second + 1);
}

Time Incumbent::last_open_ii() const { return std::min(ii() - 1, last_ii_); }

std::int64_t Incumbent::objective_lower_bound(Time ii) const {
  const auto found = objective_bounds_.find(ii);
  return found == objective_bounds_.end() ? 0 : found->second;
}

std::optional<Schedule> Incumbent::schedule() const { return schedule_; }

Time Incumbent::ii() const { return schedule_ ? schedule_->ii : infinity; }

std::int64_t Incumbent::value() const { return value_; }

std::optional<Certificate> Incumbent::certificate() const { return certificate_; }

Status Incumbent::status() const {
  if (!schedule_) {
    return ii_lower_bound() > last_ii_ ? Status::infeasible : Status::unknown;
  }
  const bool proven = ii_lower_bound() >= ii() && objective_lower_bound(ii()) >= value_;
  return proven ? Status::optimal : Status::feasible;
}

bool Incumbent::closed() const {
  const Status now = status();
  return now == Status::optimal || now == Status::infeasible;
}

void Incumbent::log_bounds() const {
  Monitor credited = budget_.monitor();
  credited.resume(closed_by_);
  if (schedule_) {
    credited.log("now II {} (at least {}), objective {} (at least {})", ii(), ii_lower_bound(),
                 value_, objective_lower_bound(ii()));
  } else if (ii_is_open()) {
    credited.log("now II at least {}", ii_lower_bound());
  } else {
    credited.log("now every II is ruled out");
  }
}

void Incumbent::report() {
  closed_by_ = absorbing_ != nullptr ? absorbing_->closed_by_ : budget_.monitor().step();
  if (options_.on_log) {
    log_bounds();
  }
  if (!options_.on_progress) {
    return;
  }
  Progress progress{.ii_lower_bound = ii_lower_bound(), .seconds = budget_.seconds_elapsed()};
  progress.objective_lower_bound = objective_lower_bound(schedule_ ? ii() : ii_lower_bound());
  if (schedule_) {
    progress.ii = ii();
    progress.objective_value = value_;
  }
  options_.on_progress(progress);
}

}  // namespace loopfold
