#include "thesis/lp/branch_and_cut.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <span>
#include <utility>

#include "thesis/lp/clp.hpp"
#include "thesis/lp/presolve.hpp"
#include "thesis/lp/relaxation.hpp"
#include "thesis/lp/simplex.hpp"

#if LOOPFOLD_WITH_CBC
#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CglProbing.hpp>
#include <OsiClpSolverInterface.hpp>
#endif

namespace loopfold::lp {
namespace {

/// The rounded values, if they keep every bound and row exactly.
std::optional<std::vector<std::int64_t>> checked_solution(const Model& model,
                                                          std::span<const double> guess) {
  assert(guess.size() == model.columns.size());
  std::vector<std::int64_t> values;
  for (int index = 0; index < count(model.columns); ++index) {
    const Column& column = model.columns[index];
    values.push_back(
        std::clamp<std::int64_t>(std::llround(guess[index]), column.lower, column.upper));
  }
  for (const Row& row : model.rows) {
    Wide activity = 0;
    for (const Term& term : row.terms) {
      activity += Wide{term.coefficient} * values[term.index];
    }
    if (activity < row.lower || activity > row.upper) {
      return std::nullopt;
    }
  }
  return values;
}

std::int64_t solution_cost(const Model& model, const std::vector<std::int64_t>& values) {
  Wide cost = 0;
  for (int index = 0; index < count(values); ++index) {
    cost += Wide{model.columns[index].cost} * values[index];
  }
  return saturate(cost);
}

/// What a floating-point search believes.
struct TreeResult {
  std::vector<double> values = {};  ///< Empty if it found no solution.
  bool finished = false;
};

#if LOOPFOLD_WITH_CBC

class NodeMeter : public CbcEventHandler {
 public:
  NodeMeter(Budget& budget, std::int64_t ticks) : budget_(&budget), ticks_(ticks) {}

  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    return which != node || budget_->spend(ticks_) ? noAction : stop;
  }

  [[nodiscard]] CbcEventHandler* clone() const override { return new NodeMeter(*this); }

 private:
  Budget* budget_;
  std::int64_t ticks_;
};

// Light probing at every node. Cuts derived from the tableau are left out: theirs are the
// coefficients that rounding errors can make invalid.
void add_probing(CbcModel& cbc) {
  constexpr int few = 10;
  constexpr int both_kinds = 3;  // Disaggregation and coefficient cuts.
  CglProbing probing;
  probing.setUsingObjective(1);
  probing.setMaxPass(1);
  probing.setMaxPassRoot(1);
  probing.setMaxProbe(few);
  probing.setMaxLook(few);
  probing.setRowCuts(both_kinds);
  cbc.addCutGenerator(&probing, 1);  // Takes a copy.
}

// `CbcMain1` is avoided: it keeps its state in globals, prints, and installs a signal handler.
TreeResult search_tree(ClpSimplex& root, const IntegerGoal& goal, Budget& budget) {
  constexpr int pivots_per_node = 150;            // What a node costs beside its own pivots.
  constexpr std::uint64_t seeds = 1'000'000'007;  // CBC takes a positive `int`.
  Silence silence;
  OsiClpSolverInterface solver(&root);
  solver.passInMessageHandler(&silence);
  for (int column = 0; column < root.numberColumns(); ++column) {
    solver.setInteger(column);
  }
  CbcModel cbc(solver);
  cbc.passInMessageHandler(&silence);
  cbc.setLogLevel(0);
  const NodeMeter meter(budget, pivots_per_node * pivot_ticks(root));
  cbc.passInEventHandler(&meter);
  cbc.setRandomSeed(static_cast<int>(goal.seed % seeds) + 1);
  cbc.setIntegerTolerance(1e-7);
  if (goal.below < infinity) {
    cbc.setCutoff(static_cast<double>(goal.below) - 0.5);
  }
  if (goal.first_only) {
    cbc.setMaximumSolutions(1);
  }
  add_probing(cbc);
  cbc.branchAndBound();
  budget.monitor().add(&Statistics::nodes, cbc.getNodeCount());
  budget.monitor().add(&Statistics::pivots, cbc.getIterationCount());

  // CBC may take a node whose simplex was cut short for an infeasible one.
  TreeResult tree{.finished = !budget.exhausted() && cbc.status() == 0};
  if (const double* best = cbc.bestSolution(); best != nullptr) {
    tree.values.assign(best, best + root.numberColumns());
  }
  return tree;
}

#else

TreeResult search_tree(ClpSimplex& /*root*/, const IntegerGoal& /*goal*/, Budget& /*budget*/) {
  return {};
}

#endif

}  // namespace

IntegerAnswer solve_integer(const Model& model, const IntegerGoal& goal, Budget& budget) {
  budget.monitor().add(&Statistics::integer_programs);
  budget.monitor().note_model(count(model.columns), count(model.rows));
  const Model presolved = without_slack_rows(model);
  Simplex simplex(presolved);
  const Relaxed root = solve_relaxation(presolved, simplex, budget);
  const auto root_bound = static_cast<std::int64_t>(std::ceil(root.objective_bound));
  if (root.refuted || root_bound >= goal.below) {
    return {.bound = goal.below, .finished = true};
  }
  if (!root.complete) {
    return {.bound = root_bound};
  }
  auto values = checked_solution(model, simplex.values());
  if (values && solution_cost(model, *values) == root_bound) {
    return {.values = std::move(values), .bound = root_bound, .finished = true};
  }

  const TreeResult tree = search_tree(simplex.clp(), goal, budget);
  if (tree.values.empty()) {
    return {.bound = root_bound, .finished = tree.finished};
  }
  values = checked_solution(model, tree.values);
  const std::int64_t cost = values ? solution_cost(model, *values) : infinity;
  if (cost >= goal.below) {
    return {.bound = root_bound};
  }
  assert(cost >= root_bound);
  const bool optimal = (tree.finished && !goal.first_only) || cost == root_bound;
  return {.values = std::move(values), .bound = root_bound, .finished = optimal};
}

}  // namespace loopfold::lp
