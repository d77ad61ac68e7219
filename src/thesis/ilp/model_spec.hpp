// Which integer program to build: a formulation, an objective, an II, and when each operation may
// start. Fixed stages, a neighbourhood and a horizon are all windows.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/options.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::ilp {

/// Both ends are included.
struct Window {
  Time earliest = 0;
  Time latest = 0;

  bool operator==(const Window&) const = default;
};

/// All have the same solutions, and their relaxations the same value.
enum class Form {
  /// Every row that the thesis prints. A variable says "at this position".
  printed,
  /// The same without the rows that the variables' bounds already satisfy.
  trimmed,
  /// Also without implied dependences. In the strengthened formulations a variable says "at this
  /// position or later", which makes the rows sparse.
  compact,
};

/// The model counts the objective and the stage and length limits from time 0, as if some operation
/// started there. Alternatives and registers are not modelled.
struct ModelSpec {
  Formulation formulation = Formulation::decomp_plus;
  Objective objective = Objective::length;  ///< `length`, `weighted` or `none`.
  Time ii = 1;
  std::vector<Window> windows = {};  ///< One per operation, none reaching below 0.
  Form form = Form::compact;
};

constexpr bool is_direct(Formulation formulation) {
  return formulation == Formulation::direct || formulation == Formulation::direct_plus;
}

constexpr bool is_strengthened(Formulation formulation) {
  return formulation == Formulation::decomp_plus || formulation == Formulation::direct_plus;
}

constexpr bool has_running_sums(const ModelSpec& spec) {
  return spec.form == Form::compact && is_strengthened(spec.formulation);
}

/// The cost of finding one model's windows. An II that they refute must pay it too, or an effort
/// would never end a long run of such IIs.
std::int64_t ticks_for_windows(const Problem& problem);

/// The formulation, objective and form of the options, with enough whole stages for a best schedule
/// at this II if there is any. What is proven of this model holds for the problem.
ModelSpec whole_model(const Problem& problem, const Options& options, Time ii);

/// A direct model grows with its horizon, and the one that a proof needs is long. This cuts it to
/// one stage past the critical path, which most schedules fit. Other formulations stay as they are.
ModelSpec with_short_horizon(const Problem& problem, ModelSpec spec);

/// Windows that fix each operation's stage. No stage is negative.
std::vector<Window> stage_windows(const std::vector<std::int64_t>& stages, Time ii);

/// Cuts the windows at the stage and length limits, which may leave some empty.
std::vector<Window> windows_within_limits(const Problem& problem, const ModelSpec& spec);

/// Drops the starts that the limits and dependences rule out, or that force the objective to
/// `below` or more. Absent if that leaves an operation none.
std::optional<ModelSpec> narrowed(const Problem& problem, ModelSpec spec, std::int64_t below);

}  // namespace loopfold::ilp
