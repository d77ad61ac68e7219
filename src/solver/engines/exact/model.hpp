// A constraint model of one subproblem, with the search that is working on it.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "solver/engines/exact/distance_matrix.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class Model {
 public:
  virtual ~Model() = default;

  search::Outcome run(Budget& budget) {
    const std::int64_t before = solver_.conflicts();
    const search::Outcome outcome = solver_.search([this] { return branch(); }, budget);
    budget.monitor().add(&Statistics::conflicts, solver_.conflicts() - before);
    return outcome;
  }
  void set_style(const search::Style& style) { solver_.set_style(style); }

  /// After `found`.
  [[nodiscard]] virtual Assignment solution() = 0;
  /// After `refuted`: the last II for which the same proof holds.
  [[nodiscard]] virtual Time refuted_until() const = 0;

  /// Asks for a better objective, keeping what was learnt.
  virtual void lower_target(std::int64_t target) = 0;
  /// Makes the search look near an assignment first.
  virtual void follow(const Assignment& assignment) = 0;

  /// For the audit: a solution that the search must never exclude, or none any more.
  void know(const std::optional<Assignment>& assignment) {
    std::vector<search::Solution> solutions;
    if (assignment) {
      assign(*assignment, solutions.emplace_back(trail()));
    }
    solver_.know(std::move(solutions));
  }

 protected:
  /// Gives every variable the value that it has in the assignment.
  virtual void assign(const Assignment& assignment, search::Solution& solution) const = 0;
  virtual std::optional<search::Literal> branch() = 0;

  search::Solver& solver() { return solver_; }
  [[nodiscard]] const search::Trail& trail() const { return solver_.trail(); }

 private:
  search::Solver solver_;
};

}  // namespace loopfold::exact
