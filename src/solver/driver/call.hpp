// What `solve` and `bound` both begin with: checked and lowered input, the classic bounds,
// and the causes of infeasibility that need no search.
#pragma once

#include <optional>
#include <string>

#include "solver/core/method.hpp"
#include "solver/graph/loop.hpp"
#include "solver/lower/lowering.hpp"

namespace loopfold::solving {

class Call {
 public:
  /// Throws `Error` on an invalid problem or option. Without a budget, it has that of the options.
  Call(const Problem& problem, const Options& options, Budget* budget = nullptr);
  /// For a problem that the solver has derived from a lowered one, and so need not check.
  struct Derived {};
  Call(Derived /*tag*/, const Problem& problem, const Options& options, Budget& budget);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  [[nodiscard]] Task task() { return {problem_, options_, budget_, incumbent_}; }
  /// The problem that the result is about: unrolled, and with the options' clock and limits. The
  /// task's is this one lowered.
  [[nodiscard]] const Problem& stated() const { return stated_; }
  /// False if the budget ended while lowering, so that no schedule of the task can be trusted.
  [[nodiscard]] bool is_lowered() const { return !lowered_ || lowered_->is_complete; }
  /// The incumbent's, if it can be checked against the stated problem.
  [[nodiscard]] std::optional<Certificate> certificate() const;
  [[nodiscard]] const Loop& loop() const { return loop_; }
  [[nodiscard]] const graph::Digraph& graph() const { return loop_.graph; }
  [[nodiscard]] const ClassicBounds& bounds() const { return bounds_; }

  /// The options' hint, if it keeps every rule.
  void offer_hint();

  /// For an incumbent that is infeasible.
  [[nodiscard]] std::string why_infeasible() const;

 private:
  void take_classic_bounds();
  [[nodiscard]] std::optional<std::string> find_contradiction() const;

  const Options& options_;
  Budget own_budget_;
  Budget& budget_;
  std::optional<Problem> restated_;
  const Problem& stated_;
  std::optional<Lowered> lowered_;
  const Problem& problem_;
  Loop loop_;
  Time last_ii_;
  Incumbent incumbent_;
  ClassicBounds bounds_;
};

/// A call on a lowering of another's problem. Each of its gains is lifted back at once.
class Subcall {
 public:
  Subcall(const Problem& lowered, const Task& outer, Objective objective,
          const std::function<void(const Incumbent&)>& lift);

  Call& call() { return call_; }

 private:
  Options options_;
  Call call_;
};

}  // namespace loopfold::solving
