#include "solver/search/analysis.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/tuning.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::search {

const LearntClause& Analysis::learn(Solver& solver, const std::vector<Literal>& conflict) {
  const Trail& trail = solver.trail();
  learnt_.literals.clear();
  involved_.clear();
  conflict_level_ = 0;
  for (const Literal literal : conflict) {
    if (!trail.is_root(literal)) {
      conflict_level_ = std::max(conflict_level_, trail[trail.entry_of(literal)].level);
    }
  }
  if (conflict_level_ == 0) {
    return learnt_;
  }
  marks_.resize(std::max(count(marks_), trail.size()));
  clause_entry_.resize(trail.views(), -1);
  level_in_clause_.assign(conflict_level_ + 1, 0);
  earlier_.clear();
  unresolved_ = 0;
  for (const Literal literal : conflict) {
    need(trail, literal);
  }
  const int implication_point = resolve(solver);
  assert(trail[implication_point].level == conflict_level_);
  keep_strongest_per_view(trail, implication_point);

  learnt_.literals.push_back(!marks_[implication_point].needed);
  learnt_.level = 0;
  learnt_.glue = 1;
  for (const int entry : earlier_) {
    candidate_ = entry;
    if (!follows_from_clause(solver, marks_[entry].needed, entry, 0)) {
      learnt_.literals.push_back(!marks_[entry].needed);
      learnt_.glue += trail[entry].level > learnt_.level ? 1 : 0;
      learnt_.level = trail[entry].level;
    }
  }
  assert(learnt_.level < conflict_level_);
  std::reverse(learnt_.literals.begin() + 1, learnt_.literals.end());

  for (const int entry : touched_) {
    if (marks_[entry].needed != Literal{}) {
      involved_.push_back(marks_[entry].needed);
    }
    clause_entry_[trail[entry].literal.view().index()] = -1;
    marks_[entry] = {};
  }
  touched_.clear();
  return learnt_;
}

Analysis::Mark& Analysis::touch(int entry) {
  if (!marks_[entry].touched) {
    marks_[entry].touched = true;
    touched_.push_back(entry);
  }
  return marks_[entry];
}

void Analysis::need(const Trail& trail, Literal literal) {
  if (trail.is_root(literal)) {
    return;
  }
  const int entry = trail.entry_of(literal);
  assert(trail[entry].level <= conflict_level_);
  if (!marks_[entry].touched) {
    if (trail[entry].level == conflict_level_) {
      ++unresolved_;
    } else {
      earlier_.push_back(entry);
    }
  }
  Mark& mark = touch(entry);
  mark.needed = std::max(mark.needed, literal);
}

int Analysis::resolve(Solver& solver) {
  assert(unresolved_ > 0);
  for (int entry = solver.trail().size() - 1;; --entry) {
    if (!marks_[entry].touched) {
      continue;
    }
    if (--unresolved_ == 0) {
      return entry;
    }
    reasons_.clear();
    solver.explain(solver.trail()[entry].reason, marks_[entry].needed, entry, reasons_);
    solver.mark_used(solver.trail()[entry].reason);
    for (const Literal literal : reasons_) {
      need(solver.trail(), literal);
    }
  }
}

void Analysis::keep_strongest_per_view(const Trail& trail, int implication_point) {
  std::ranges::sort(earlier_);
  for (const int entry : earlier_) {
    clause_entry_[trail[entry].literal.view().index()] = entry;
  }
  clause_entry_[trail[implication_point].literal.view().index()] = implication_point;
  std::erase_if(earlier_, [&](int entry) {
    return clause_entry_[trail[entry].literal.view().index()] != entry;
  });
  for (const int entry : earlier_) {
    level_in_clause_[trail[entry].level] = 1;
  }
}

// A literal may lean only on clause literals that came before the candidate. The candidates come in
// the trail's order, so no two can lean on each other, and what was implied once stays implied.
bool Analysis::follows_from_clause(Solver& solver, Literal literal, int entry, int depth) {
  const Trail& trail = solver.trail();
  if (marks_[entry].implied >= literal) {
    return true;
  }
  if (marks_[entry].stuck || depth > tuning::most_minimisation_depth ||
      level_in_clause_[trail[entry].level] == 0 ||
      trail[entry].reason.kind == Reason::Kind::decision) {
    return false;
  }
  const int first = count(reasons_);
  solver.explain(trail[entry].reason, literal, entry, reasons_);
  bool follows = true;
  for (int index = first, end = count(reasons_); follows && index < end; ++index) {
    const Literal reason = reasons_[index];
    const int twin = clause_entry_[reason.view().index()];
    follows = trail.is_root(reason) ||
              (twin >= 0 && twin < candidate_ && marks_[twin].needed >= reason) ||
              follows_from_clause(solver, reason, trail.entry_of(reason), depth + 1);
  }
  reasons_.resize(first);
  Mark& mark = touch(entry);
  mark.stuck = !follows;
  mark.implied = follows ? literal : mark.implied;
  return follows;
}

}  // namespace loopfold::search
