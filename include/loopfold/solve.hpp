#pragma once

#include <optional>
#include <string>

#include "loopfold/options.hpp"
#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold {

/// Minimises the II, then `options.objective`. When the budget ends it returns its best schedule
/// with true bounds. Throws `Error` on an invalid problem or option, or a feature that the method
/// does not support. Any number of threads may call it at once.
LOOPFOLD_API Result solve(const Problem& problem, const Options& options = {});

enum class BoundMethod { mii, packing, lp, colgen, lagrangian };

struct Bound {
  std::string name = {};
  BoundMethod method = BoundMethod::mii;
  Time ii_lower_bound = 0;
  Objective objective = Objective::length;
  /// Holds at `ii_lower_bound`, or at the II asked for. Absent when `feasible` is false.
  std::optional<double> objective_lower_bound = {};
  /// False when the relaxation rules out the II asked for, or every II within the limits.
  /// True promises no schedule. Absent when no II was asked for and some II may work.
  std::optional<bool> feasible = {};
  std::string reason = {};  ///< Why `feasible` is false.
  /// False when the budget ended first: the bounds hold, but the method could raise them.
  bool complete = true;
  ClassicBounds bounds = {};
  std::optional<Certificate> certificate = {};
  double seconds = 0;
  /// The least period if time were continuous and resources unlimited: the largest latency over
  /// distance of any circuit, or 0. `bounds.recurrence` is this, rounded up. Absent if no period
  /// works, or if the exact ratio needs more than 64 bits.
  std::optional<Ratio> fractional_period = {};
  std::optional<Statistics> statistics = {};  ///< Present if `Options::stats` asked for it.
};

/// Lower bounds from one relaxation: on the II and, at that II, on `options.objective`.
/// Given `ii`, it works at that II only. Throws like `solve`.
LOOPFOLD_API Bound bound(const Problem& problem, BoundMethod method, const Options& options = {},
                         std::optional<Time> ii = {});

}  // namespace loopfold
