// The best schedule and the best proven bounds of one call. Every method reports here, and the
// status is derived from nothing else.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "loopfold/options.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/budget.hpp"
#include "solver/core/normal_form.hpp"

namespace loopfold {

class Incumbent {
 public:
  /// No II above `last_ii` works unless one up to it does.
  Incumbent(const NormalForm& form, const Options& options, Budget& budget, Time last_ii);

  /// Takes a schedule that keeps dependences and resources, shifted in any way. True if it is
  /// better than the best so far, and keeps the other rules once it is aligned and, if it comes
  /// without registers, given some.
  bool offer(Schedule schedule);

  /// Records a proof that no schedule has an II from `first` to `last`.
  void refute(Time first, Time last);
  /// Records a proof that no II has a schedule, and its cause in the user's terms.
  void rule_out(std::string reason);
  /// Records a proof that no schedule has an II below the certificate's bound.
  void certify(Certificate certificate);
  /// Records a proof that no schedule at this II has an objective below `value`.
  void raise_objective_bound(Time ii, std::int64_t value);
  /// Takes over whatever another incumbent has that is better. It is of the same problem, or of one
  /// whose schedules `restate` turns into this one's.
  void absorb(const Incumbent& other, const std::function<Schedule(const Schedule&)>& restate = {});
  /// Records that a refutation or bound took a floating-point solver's word, and so is no proof.
  void trust_floating_point() { rests_on_floating_point_ = true; }

  [[nodiscard]] Time last_useful_ii() const { return last_ii_; }
  /// The least II from `from` on that is not refuted.
  [[nodiscard]] Time next_open_ii(Time from) const;
  [[nodiscard]] Time ii_lower_bound() const { return next_open_ii(1); }
  /// The largest II worth trying: one below the best schedule's, or `last_ii` without one.
  [[nodiscard]] Time last_open_ii() const;
  /// Whether some II worth trying is not refuted.
  [[nodiscard]] bool ii_is_open() const { return ii_lower_bound() <= last_open_ii(); }
  [[nodiscard]] std::int64_t objective_lower_bound(Time ii) const;

  [[nodiscard]] std::optional<Schedule> schedule() const;
  /// Of the best schedule; both are `infinity` without one.
  [[nodiscard]] Time ii() const;
  [[nodiscard]] std::int64_t value() const;
  [[nodiscard]] std::optional<Certificate> certificate() const;

  /// Empty unless `rule_out` gave one.
  [[nodiscard]] const std::string& reason() const { return reason_; }
  [[nodiscard]] Status status() const;
  /// Whether the status is `optimal` or `infeasible`, so that nothing is left to do.
  [[nodiscard]] bool closed() const;
  /// The monitor's step at the last improvement.
  [[nodiscard]] std::string_view closed_by() const { return closed_by_; }
  [[nodiscard]] bool rests_on_floating_point() const { return rests_on_floating_point_; }

 private:
  void report();
  void log_bounds() const;

  const NormalForm& form_;
  const Options& options_;
  Budget& budget_;
  Time last_ii_;

  std::optional<Schedule> schedule_;
  std::int64_t value_ = infinity;
  std::map<Time, Time> refuted_;  // Disjoint runs of IIs, first to last, none adjacent.
  std::map<Time, std::int64_t> objective_bounds_;
  std::optional<Certificate> certificate_;
  std::string reason_;
  std::string_view closed_by_;
  const Incumbent* absorbing_ = nullptr;  // Within `absorb`: who gets the credit.
  bool rests_on_floating_point_ = false;
};

}  // namespace loopfold
