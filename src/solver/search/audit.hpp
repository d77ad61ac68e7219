// Checks the search as it runs, since a wrong explanation would be a false proof. The literals of
// an explanation must have been true before what it explains, and nothing that is deduced may
// exclude a known solution. A breach is a bug, and throws `std::logic_error`.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solver/search/trail.hpp"

namespace loopfold::search {

/// A value for every variable.
class Solution {
 public:
  /// Those that are fixed at the root have their values already.
  explicit Solution(const Trail& trail);

  void set(View view, std::int64_t value) {
    values_[view.variable()] = view.is_negated() ? -value : value;
  }
  /// For a Boolean.
  void set(Literal literal, bool is_true) {
    set(literal.view(), literal.bound() - (is_true ? 0 : 1));
  }

  [[nodiscard]] std::int64_t operator[](View view) const {
    return view.is_negated() ? -values_[view.variable()] : values_[view.variable()];
  }
  [[nodiscard]] bool satisfies(Literal literal) const {
    return (*this)[literal.view()] >= literal.bound();
  }

 private:
  std::vector<std::int64_t> values_;
};

class Audit {
 public:
  /// In place of a propagator's number, for what the solver itself deduces.
  static constexpr int engine = -1;

  explicit Audit(const Trail& trail) : trail_(trail) {}

  /// Replaces the known solutions, and checks that each lies within the bounds at the root.
  void know(std::vector<Solution> solutions);
  [[nodiscard]] bool knows_solutions() const { return !solutions_.empty(); }

  /// The reasons were true when the trail had `before` entries, and they imply the literal.
  void check_inference(int source, Literal implied, std::span<const Literal> reasons, int before);
  /// The literals are true, and cannot all hold.
  void check_conflict(int source, std::span<const Literal> conflict);
  /// Some literal holds in each solution.
  void check_clause(std::span<const Literal> clause) const;
  /// Besides that, the conflict has made all of them false.
  void check_learnt_clause(std::span<const Literal> clause) const;

  /// How many inferences and conflicts of a propagator have been checked.
  [[nodiscard]] std::int64_t checked(int propagator) const {
    return propagator < count(checked_) ? checked_[propagator] : 0;
  }

 private:
  void check_earlier(int source, std::span<const Literal> reasons, int before);

  const Trail& trail_;
  std::vector<Solution> solutions_;
  std::vector<std::int64_t> checked_;
};

}  // namespace loopfold::search
