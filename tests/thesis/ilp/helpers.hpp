#pragma once

#include <gtest/gtest.h>

#include <array>
#include <limits>
#include <string>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "loopfold/solve.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::ilp {

inline constexpr std::array formulations = {Formulation::decomp, Formulation::decomp_plus,
                                            Formulation::direct, Formulation::direct_plus};

/// A tiny problem with everything that the formulations model.
struct Sample {
  Problem problem;
  Options options;

  explicit Sample(int seed, int max_operations = 5) {
    testing::Features features = testing::all_features;
    features.alternatives = false;
    features.registers = false;
    features.long_uses = features.offsets = seed % 2 == 0;
    features.max_operations = max_operations;
    problem = testing::random_problem(seed, features);
    options.objective = testing::random_objective(seed, features);
    options.time_limit = std::numeric_limits<double>::infinity();
  }

  [[nodiscard]] Options with(Formulation formulation) const {
    Options chosen = options;
    chosen.formulation = formulation;
    return chosen;
  }

  [[nodiscard]] std::string describe() const {
    return std::string(to_string(options.objective)) + testing::describe(problem);
  }
};

/// `size` operations in a chain, which share one unit for `cycles` cycles each.
inline Problem chain(int size, Time latency, Time cycles = 1) {
  Problem problem;
  problem.add_resource({"unit", 1});
  for (int op = 0; op < size; ++op) {
    problem.add_operation({.name = "op" + std::to_string(op), .uses = {{.cycles = cycles}}});
    if (op > 0) {
      problem.add_dependence({op - 1, op, latency});
    }
  }
  return problem;
}

/// The message of the `Error` that the call throws; empty if it throws none.
template <typename Call>
std::string error_of(Call call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

inline ::testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  return ::testing::AssertionResult(text.find(part) != std::string::npos) << text;
}

}  // namespace loopfold::ilp
