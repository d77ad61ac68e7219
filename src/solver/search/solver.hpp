// Conflict-driven search over integer bounds (lazy clause generation). A model adds variables and
// propagators; each propagator can say why it pruned, and the solver learns clauses from that.
#pragma once

#include <cassert>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/core/tuning.hpp"
#include "solver/search/activity.hpp"
#include "solver/search/analysis.hpp"
#include "solver/search/audit.hpp"
#include "solver/search/clauses.hpp"

namespace loopfold::search {

class Propagator {
 public:
  virtual ~Propagator() = default;

  /// Reacts to the entries it has not seen. False after a conflict.
  virtual bool propagate() = 0;
  /// Called before the trail shrinks to this size.
  virtual void undo_to(int /*trail_size*/) {}
  /// Appends literals that imply `needed` and were true when the trail had `before` entries.
  virtual void explain(std::uint64_t /*data*/, Literal /*needed*/, int /*before*/,
                       std::vector<Literal>& /*reasons*/) {}

 protected:
  /// A reason that calls `explain` if it is ever wanted.
  [[nodiscard]] Reason on_demand(std::uint64_t data) const {
    return {Reason::Kind::propagator, index_, data};
  }

 private:
  friend class Solver;
  int index_ = 0;
};

/// `abandoned`: the model does not suit the problem, and resuming is pointless.
enum class Outcome { found, refuted, paused, abandoned };

struct Style {
  double decay = tuning::activity_decay;
  int restart_interval = tuning::restart_interval;  ///< Conflicts, times the Luby sequence.
  bool saves_phases = true;  ///< Otherwise every dive heads for the preferred values.
};

class Solver {
 public:
  /// Names an open literal to try, or none if the bounds already hold a solution.
  using Brancher = std::function<std::optional<Literal>()>;

  /// In a build with assertions it has an audit from the start.
  Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// All variables come before the first clause and the first search.
  View add_variable(std::int64_t low, std::int64_t high) {
    assert(!atoms_.numbered() && preferred_.empty());
    return trail_.add_variable(low, high);
  }
  Variables add_booleans(int size);
  void reserve(int variables) { trail_.reserve(variables); }
  /// Only at the root.
  void add_clause(std::vector<Literal> literals);

  /// Propagators run in the order added, each only once all before it are at a fixpoint.
  template <typename Kind, typename... Arguments>
  Kind& add_propagator(Arguments&&... arguments) {
    auto propagator = std::make_unique<Kind>(*this, std::forward<Arguments>(arguments)...);
    Kind& added = *propagator;
    added.index_ = count(propagators_);
    propagators_.push_back(std::move(propagator));
    return added;
  }

  /// Makes a Boolean the first decision of every dive. If it cannot hold, the search is refuted.
  void assume(Literal literal) { assumption_ = literal; }
  /// The value that branching leans to.
  void prefer(View variable, std::int64_t value);
  [[nodiscard]] std::int64_t preferred(View view) const;
  void set_style(const Style& style) { style_ = style; }

  /// Can be resumed after `paused`, and after `found` once the model forbids that solution.
  Outcome search(const Brancher& brancher, Budget& budget);
  [[nodiscard]] std::int64_t conflicts() const { return conflicts_; }
  void return_to_root() { undo_to(0); }

  /// Attaches an audit, in any build, and tells it these solutions in place of any earlier ones.
  /// While it knows one, every inference is explained at once, whether or not a conflict needs it.
  void know(std::vector<Solution> solutions);
  /// Null unless one is attached.
  [[nodiscard]] const Audit* audit() const { return audit_.get(); }

  // For propagators.

  [[nodiscard]] const Trail& trail() const { return trail_; }
  void charge(std::int64_t ticks) { work_ += ticks; }

  /// False if the literal is false, which is a conflict.
  bool imply(Literal literal, Reason reason) {
    if (trail_.is_true(literal)) {
      return true;
    }
    if (trail_.is_false(literal)) {
      return fail_to_imply(literal, reason);
    }
    trail_.push(literal, reason);
    return true;
  }
  /// Keeps a reason until the current level is undone.
  Reason store(std::span<const Literal> reasons);
  /// Appends a reason that is one literal or was stored.
  void recall(const Reason& reason, std::vector<Literal>& reasons);
  /// Reports true literals that cannot all hold. Returns false.
  bool fail(std::span<const Literal> reasons);

  // For the analysis.

  void explain(const Reason& reason, Literal needed, int before, std::vector<Literal>& reasons);
  void mark_used(const Reason& reason);

 private:
  enum class Fixpoint { reached, conflict, interrupted };

  bool fail_to_imply(Literal literal, Reason reason);
  Fixpoint propagate(Budget& budget);
  /// After one call of a propagator, which made the entries from `first` on.
  void audit_propagator(int index, int first, bool consistent);
  void collect(const Reason& reason, Literal needed, int before, std::vector<Literal>& reasons);
  void learn();
  void restart();
  std::optional<Literal> choose(const Brancher& brancher);
  void undo_to(int level);

  Trail trail_;
  Atoms atoms_;
  Clauses clauses_{atoms_};
  Activity activity_{atoms_};
  Analysis analysis_;
  std::unique_ptr<Audit> audit_;
  std::vector<std::unique_ptr<Propagator>> propagators_;
  std::vector<Literal> conflict_;
  std::vector<Literal> store_;
  std::vector<int> store_sizes_;  // At the end of each level.
  std::vector<std::int64_t> preferred_;
  std::optional<Literal> assumption_;
  Style style_;
  std::int64_t work_ = 0;
  std::int64_t conflicts_since_restart_ = 0;
  std::int64_t conflicts_ = 0;
  std::int64_t restarts_ = 0;
  int clause_allowance_ = tuning::first_clause_allowance;
  bool refuted_ = false;
};

}  // namespace loopfold::search
