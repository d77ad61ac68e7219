// Learns from a conflict: resolves back to the first unique implication point, asking each reason
// only for the bound that was needed, then drops the literals that the others imply.
#pragma once

#include <vector>

#include "solver/search/trail.hpp"

namespace loopfold::search {

class Solver;

struct LearntClause {
  /// The first literal is implied at `level`; the second was the last to become false.
  /// Empty if the conflict needs no decision.
  std::vector<Literal> literals;
  int level = 0;
  int glue = 0;
};

class Analysis {
 public:
  /// The conflict is a set of true literals that cannot all hold.
  const LearntClause& learn(Solver& solver, const std::vector<Literal>& conflict);

  /// The literals that the last conflict went through.
  [[nodiscard]] const std::vector<Literal>& involved() const { return involved_; }

 private:
  struct Mark {
    Literal needed;   // By the conflict.
    Literal implied;  // Known to follow from the clause.
    bool stuck = false;
    bool touched = false;
  };

  Mark& touch(int entry);
  void need(const Trail& trail, Literal literal);
  int resolve(Solver& solver);
  void keep_strongest_per_view(const Trail& trail, int implication_point);
  bool follows_from_clause(Solver& solver, Literal literal, int entry, int depth);

  LearntClause learnt_;
  std::vector<Literal> involved_;
  std::vector<Mark> marks_;  // By entry.
  std::vector<int> touched_;
  std::vector<int> earlier_;       // Needed entries below the conflict's level.
  std::vector<int> clause_entry_;  // By view, or -1.
  std::vector<char> level_in_clause_;
  std::vector<Literal> reasons_;
  int conflict_level_ = 0;
  int unresolved_ = 0;
  int candidate_ = 0;  // The entry whose literal is being tried for removal.
};

}  // namespace loopfold::search
