#include "thesis/ilp/refusal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "solver/core/arithmetic.hpp"
#include "thesis/ilp/outline.hpp"

namespace loopfold::ilp {
namespace {

constexpr Time largest_model_ii = 10'000;
constexpr double most_variables_and_constraints = 500'000;
constexpr double most_coefficients = 10'000'000;
constexpr int most_priced_operations = 1'000;

struct ModelSize {
  double variables = 0;
  double constraints = 0;
  double coefficients = 0;
};

/// The largest numbers in a model, or the largest allowed.
struct Magnitudes {
  double start = 0;
  double capacity = 0;
  double objective = 0;
};

/// CBC takes values within 10^-7 for equal. Beyond these, its solutions would fail the exact check.
constexpr Magnitudes safe_for_cbc{.start = 1e6, .capacity = 1e5, .objective = 1e8};
/// Doubles hold these exactly, and the check of the duals cannot overflow. No capacity is so large.
constexpr Magnitudes safe_for_doubles{.start = 1e12, .capacity = 1e15, .objective = 1e15};

/// With the running sums of `Form::compact`, any range of positions takes two coefficients.
ModelSize estimate_size(const Problem& problem, const ModelSpec& spec, const Outline& outline,
                        Purpose purpose) {
  const auto ii = static_cast<double>(spec.ii);
  const auto width = [&](int operation) {
    const Window positions = positions_of(outline.windows[operation], spec);
    return static_cast<double>(positions.latest - positions.earliest + 1);
  };
  const bool strengthened = is_strengthened(spec.formulation);
  const bool sums = has_running_sums(spec);
  ModelSize size;
  for (int operation = 0; operation < count(outline.windows); ++operation) {
    size.variables += width(operation) + (is_direct(spec.formulation) ? 0 : 1);
    size.constraints += sums ? width(operation) : 1;
    size.coefficients += width(operation) * (sums ? 2 : 1);
  }
  for (const Precedence& arc : outline.arcs) {
    const double both = width(arc.from) + width(arc.to);
    size.constraints += strengthened ? width(arc.from) : 1;
    size.coefficients += strengthened ? width(arc.from) * (sums ? 4 : both / 2) : both;
  }
  size.constraints += ii * static_cast<double>(std::ranges::count(outline.contested, true));
  for (int operation = 0; operation < count(problem.operations); ++operation) {
    for (const Use& use : problem.operations[operation].uses) {
      const auto held = static_cast<double>(sums ? 2 : use.cycles % spec.ii);
      size.coefficients += outline.contested[use.resource] ? held * (width(operation) + ii) : 0;
    }
  }
  if (purpose == Purpose::generate_columns) {
    size.variables += ii * count(problem.operations);
    size.constraints += ii * count(problem.operations);
  }
  return size;
}

Magnitudes magnitudes_of(const Problem& problem, const ModelSpec& spec, const Outline& outline) {
  Magnitudes most;
  for (const Window& window : outline.windows) {
    most.start = std::max(most.start, static_cast<double>(window.latest));
  }
  for (int resource = 0; resource < count(problem.resources); ++resource) {
    if (outline.contested[resource]) {
      const auto capacity = static_cast<double>(problem.resources[resource].capacity);
      most.capacity = std::max(most.capacity, capacity);
    }
  }
  if (spec.objective == Objective::length) {
    most.objective = most.start + static_cast<double>(outline.last_duration);
  } else if (spec.objective == Objective::weighted) {
    for (int operation = 0; operation < count(problem.operations); ++operation) {
      most.objective += static_cast<double>(problem.operations[operation].weight) *
                        static_cast<double>(std::max(outline.windows[operation].latest, spec.ii));
    }
  }
  return most;
}

std::optional<std::string> excess_magnitude(const Magnitudes& most, const Magnitudes& safe) {
  const auto excess = [](std::string_view what, double value, double limit) {
    return fmt::format("has {} up to {:.0f}, and floating point is safe only up to {:.0f}", what,
                       value, limit);
  };
  if (most.start > safe.start) {
    return excess("start times", most.start, safe.start);
  }
  if (most.capacity > safe.capacity) {
    return excess("capacities", most.capacity, safe.capacity);
  }
  if (most.objective > safe.objective) {
    return excess("objective values", most.objective, safe.objective);
  }
  return std::nullopt;
}

std::optional<std::string> fault_of(const Problem& problem, const ModelSpec& spec,
                                    Purpose purpose) {
  const Outline outline = outline_of(problem, spec);
  const ModelSize size = estimate_size(problem, spec, outline, purpose);
  if (spec.ii > largest_model_ii || size.coefficients > most_coefficients ||
      size.variables + size.constraints > most_variables_and_constraints) {
    return fmt::format(
        "is too large, with about {:.0f} variables, {:.0f} constraints and {:.0f} coefficients "
        "(the limits are an II of {}, {:.0f} variables and constraints, and {:.0f} coefficients)",
        size.variables, size.constraints, size.coefficients, largest_model_ii,
        most_variables_and_constraints, most_coefficients);
  }
  if (purpose == Purpose::generate_columns && count(problem.operations) > most_priced_operations) {
    return fmt::format("is too large for column generation, with {} operations (the limit is {})",
                       problem.operations.size(), most_priced_operations);
  }
  return excess_magnitude(magnitudes_of(problem, spec, outline),
                          purpose == Purpose::solve ? safe_for_cbc : safe_for_doubles);
}

}  // namespace

void require_tractable(const Problem& problem, const ModelSpec& spec, Purpose purpose) {
  if (const std::optional<std::string> reason = refusal(problem, spec, purpose)) {
    throw Error(*reason);
  }
}

std::optional<std::string> refusal(const Problem& problem, const ModelSpec& spec, Purpose purpose) {
  const std::optional<std::string> fault = fault_of(problem, spec, purpose);
  if (!fault) {
    return std::nullopt;
  }
  ModelSpec decomposed = spec;
  decomposed.formulation =
      is_strengthened(spec.formulation) ? Formulation::decomp_plus : Formulation::decomp;
  const bool for_bound = purpose == Purpose::relax || purpose == Purpose::generate_columns;
  std::string advice = for_bound ? "the bound method 'packing'" : "the solve method 'auto'";
  if (!fault_of(problem, decomposed, purpose)) {
    advice = fmt::format("the formulation '{}' or {}", to_string(decomposed.formulation), advice);
  }
  return fmt::format("the {} model at II {} {}; use {} instead", to_string(spec.formulation),
                     spec.ii, *fault, advice);
}

}  // namespace loopfold::ilp
