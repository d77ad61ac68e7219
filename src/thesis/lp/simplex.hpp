// The linear relaxation of a model, solved by CLP. It prints nothing, shares nothing between
// threads, and pays for every pivot out of the budget. Its answers are floating-point guesses.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "solver/core/budget.hpp"
#include "thesis/lp/model.hpp"

class ClpSimplex;

namespace loopfold::lp {

enum class Outcome {
  optimal,
  infeasible,
  stopped,  ///< By the budget, or by numerical trouble.
};

/// A column with its coefficients in the existing rows.
struct NewColumn {
  Column column = {};
  std::vector<Term> terms = {};
};

class Simplex {
 public:
  explicit Simplex(const Model& model);
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;
  ~Simplex();

  void add_columns(std::span<const NewColumn> columns);
  void set_column(int index, const Column& column);

  /// Starts from the last basis: with the primal method if that was optimal, which suits new
  /// columns and new costs, and otherwise with the dual method.
  Outcome solve(Budget& budget);
  /// Solves with some columns held at their lower bound, only to give `solve` a good basis.
  void warm_up(std::span<const int> held_columns, Budget& budget);

  [[nodiscard]] double objective() const;
  [[nodiscard]] std::span<const double> values() const;
  /// Per row: positive where its lower side binds, negative where its upper side does.
  [[nodiscard]] std::span<const double> duals() const;
  /// Multipliers, signed like the duals, that show why the model is infeasible. May be empty.
  [[nodiscard]] std::vector<double> farkas_ray() const;

  /// For branch and cut, which goes on from the basis.
  ClpSimplex& clp();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace loopfold::lp
