#include "solver/search/solver.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/luby.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::search {

// NOLINTNEXTLINE(modernize-use-equals-default): only with NDEBUG is it empty.
Solver::Solver() {
#ifndef NDEBUG
  know({});
#endif
}

void Solver::know(std::vector<Solution> solutions) {
  if (!audit_) {
    audit_ = std::make_unique<Audit>(trail_);
  }
  audit_->know(std::move(solutions));
  clauses_.each([&](std::span<const Literal> clause) { audit_->check_clause(clause); });
  if (refuted_) {
    audit_->check_clause({});
  }
}

Variables Solver::add_booleans(int size) {
  Variables booleans;
  while (booleans.size() < size) {
    booleans.push_back(add_variable(0, 1));
  }
  return booleans;
}

void Solver::add_clause(std::vector<Literal> literals) {
  assert(trail_.level() == 0);
  if (audit_) {
    audit_->check_clause(literals);
  }
  if (std::ranges::any_of(literals, [&](Literal literal) { return trail_.is_true(literal); })) {
    return;
  }
  std::erase_if(literals, [&](Literal literal) { return trail_.is_false(literal); });
  if (literals.empty()) {
    refuted_ = true;
  } else if (count(literals) == 1) {
    trail_.push(literals.front(), {});
  } else {
    if (!atoms_.numbered()) {
      atoms_.number(trail_);
      clauses_.start_at(trail_.size());
    }
    clauses_.add(literals, 0);
  }
}

void Solver::prefer(View variable, std::int64_t value) {
  assert(!variable.is_negated());
  preferred_.resize(trail_.variables().size(), -max_value);
  preferred_[variable.variable()] = value;
}

std::int64_t Solver::preferred(View view) const {
  const std::int64_t value = preferred_.empty() ? -max_value : preferred_[view.variable()];
  return view.is_negated() ? -value : value;
}

Outcome Solver::search(const Brancher& brancher, Budget& budget) {
  while (!refuted_) {
    const Fixpoint fixpoint = propagate(budget);
    if (fixpoint != Fixpoint::reached && trail_.is_creeping()) {
      return Outcome::abandoned;
    }
    if (fixpoint == Fixpoint::interrupted) {
      return Outcome::paused;
    }
    if (fixpoint == Fixpoint::conflict) {
      learn();
    } else if (assumption_ && trail_.is_false(*assumption_)) {
      refuted_ = true;
    } else if (trail_.level() == 0 && clauses_.learnt() > clause_allowance_) {
      work_ += 100 * std::int64_t{clauses_.learnt()};
      clauses_.reduce(trail_);
      clause_allowance_ += tuning::clause_allowance_step;
    } else if (conflicts_since_restart_ >= style_.restart_interval * luby(restarts_)) {
      restart();
    } else if (const std::optional<Literal> decision = choose(brancher)) {
      store_sizes_.push_back(count(store_));
      trail_.open_level();
      trail_.push(*decision, {});
    } else {
      return Outcome::found;
    }
  }
  return Outcome::refuted;
}

Solver::Fixpoint Solver::propagate(Budget& budget) {
  for (int size = -1; size != trail_.size();) {
    if (!budget.spend(std::exchange(work_, 0) + 10)) {
      return Fixpoint::interrupted;
    }
    if (const int clause = clauses_.propagate(trail_, work_); clause != Clauses::none) {
      clauses_.mark_used(clause);
      conflict_.clear();
      for (const Literal literal : clauses_.literals(clause)) {
        conflict_.push_back(!literal);
      }
      return Fixpoint::conflict;
    }
    size = trail_.size();
    for (int index = 0; index < count(propagators_) && size == trail_.size(); ++index) {
      const bool consistent = propagators_[index]->propagate();
      if (audit_) {
        audit_propagator(index, size, consistent);
      }
      if (!consistent) {
        return Fixpoint::conflict;
      }
    }
  }
  return Fixpoint::reached;
}

// Explaining on demand can change a propagator, so without solutions the audit waits until the
// analysis asks. That way a checked build searches exactly as a release build does.
void Solver::audit_propagator(int index, int first, bool consistent) {
  const std::int64_t work = work_;
  std::vector<Literal> reasons;
  for (int entry = first; entry < trail_.size(); ++entry) {
    const Entry& made = trail_[entry];
    assert(made.reason.kind != Reason::Kind::decision);
    if (made.reason.kind != Reason::Kind::propagator || audit_->knows_solutions()) {
      reasons.clear();
      collect(made.reason, made.literal, entry, reasons);
      audit_->check_inference(index, made.literal, reasons, entry);
    }
  }
  if (!consistent) {
    audit_->check_conflict(index, conflict_);
  }
  work_ = work;
}

void Solver::learn() {
  ++conflicts_;
  const LearntClause& learnt = analysis_.learn(*this, conflict_);
  if (audit_) {
    audit_->check_learnt_clause(learnt.literals);
  }
  if (learnt.literals.empty()) {
    refuted_ = true;
    return;
  }
  if (!atoms_.numbered()) {
    atoms_.number(trail_);
    clauses_.start_at(trail_.size_at(0));
  }
  preferred_.resize(trail_.variables().size(), -max_value);
  for (const Literal literal : analysis_.involved()) {
    activity_.bump(literal);
  }
  activity_.decay(style_.decay);
  work_ += 100 + 10 * count(analysis_.involved());
  ++conflicts_since_restart_;
  assert(learnt.level < trail_.level());
  undo_to(learnt.level);
  Reason reason;
  if (count(learnt.literals) > 1) {
    reason = {Reason::Kind::clause, 0,
              static_cast<std::uint64_t>(clauses_.add(learnt.literals, learnt.glue))};
  }
  trail_.push(learnt.literals.front(), reason);
}

void Solver::restart() {
  undo_to(0);
  ++restarts_;
  conflicts_since_restart_ = 0;
}

std::optional<Literal> Solver::choose(const Brancher& brancher) {
  if (assumption_ && !trail_.is_true(*assumption_)) {
    return assumption_;
  }
  work_ += 60;
  if (const std::optional<Literal> active = activity_.most_active(trail_)) {
    return preferred(active->view()) >= active->bound() ? *active : !*active;
  }
  return brancher();
}

void Solver::undo_to(int level) {
  if (level >= trail_.level()) {
    return;
  }
  const int size = trail_.size_at(level);
  for (const auto& propagator : propagators_) {
    propagator->undo_to(size);
  }
  if (style_.saves_phases && !preferred_.empty()) {
    for (int entry = size; entry < trail_.size(); ++entry) {
      const Literal literal = trail_[entry].literal;
      std::int64_t& value = preferred_[literal.view().variable()];
      value = literal.view().is_negated() ? std::min(value, -literal.bound())
                                          : std::max(value, literal.bound());
    }
  }
  work_ += 4 * std::int64_t{trail_.size() - size};
  clauses_.undo_to(size);
  activity_.undo_to(level);
  trail_.undo_to(level);
  assert(store_sizes_[level] <= count(store_));
  store_.resize(store_sizes_[level]);
  store_sizes_.resize(level);
}

Reason Solver::store(std::span<const Literal> reasons) {
  const Reason stored{Reason::Kind::stored, count(reasons), store_.size()};
  store_.insert(store_.end(), reasons.begin(), reasons.end());
  return stored;
}

bool Solver::fail(std::span<const Literal> reasons) {
  conflict_.assign(reasons.begin(), reasons.end());
  return false;
}

// Only the weakest bound that still crosses the opposite one needs explaining.
bool Solver::fail_to_imply(Literal literal, Reason reason) {
  const bool weakens =
      reason.kind == Reason::Kind::shift || reason.kind == Reason::Kind::propagator;
  const Literal opposite = weakens ? trail_.strongest(negative(literal.view())) : !literal;
  conflict_.assign(1, opposite);
  explain(reason, !opposite, trail_.size(), conflict_);
  return false;
}

void Solver::recall(const Reason& reason, std::vector<Literal>& reasons) {
  assert(reason.kind == Reason::Kind::literal || reason.kind == Reason::Kind::stored);
  collect(reason, {}, 0, reasons);
}

void Solver::explain(const Reason& reason, Literal needed, int before,
                     std::vector<Literal>& reasons) {
  assert(reason.kind != Reason::Kind::decision);
  const int known = count(reasons);
  collect(reason, needed, before, reasons);
  if (audit_) {
    const int source = reason.kind == Reason::Kind::propagator ? reason.index : Audit::engine;
    audit_->check_inference(source, needed, std::span(reasons).subspan(known), before);
  }
}

void Solver::collect(const Reason& reason, Literal needed, int before,
                     std::vector<Literal>& reasons) {
  const int known = count(reasons);
  switch (reason.kind) {
    case Reason::Kind::decision:
      break;
    case Reason::Kind::clause:
      for (const Literal literal : clauses_.literals(static_cast<int>(reason.data))) {
        if (literal.view() != needed.view()) {
          reasons.push_back(!literal);
        }
      }
      break;
    case Reason::Kind::literal:
      reasons.push_back({reason.data});
      break;
    case Reason::Kind::shift:
      reasons.push_back({needed.bits + reason.data});
      break;
    case Reason::Kind::stored: {
      assert(reason.data + reason.index <= store_.size());
      const auto stored = std::span(store_).subspan(reason.data, reason.index);
      reasons.insert(reasons.end(), stored.begin(), stored.end());
      break;
    }
    case Reason::Kind::propagator:
      propagators_[reason.index]->explain(reason.data, needed, before, reasons);
      break;
  }
  work_ += 4 + 2 * (count(reasons) - known);
}

void Solver::mark_used(const Reason& reason) {
  if (reason.kind == Reason::Kind::clause) {
    clauses_.mark_used(static_cast<int>(reason.data));
  }
}

}  // namespace loopfold::search
