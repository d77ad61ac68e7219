#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "loopfold/options.hpp"
#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold {

/// One number of the problem changed, or one rule lifted.
struct Change {
  enum class Kind {
    capacity,   ///< Of resource `index`.
    registers,  ///< The capacity of register file `index`.
    latency,    ///< Of dependence `index`, like `distance`.
    distance,
    min_ii,
    max_ii,
    max_stages,
    max_length,
    min_stage,  ///< Of operation `index`, like `max_stage`.
    max_stage,
    same_stage,      ///< List `index`.
    clock_period,    ///< `from` and `to` are in thousandths.
    assignment,      ///< Register file `index` loses its names and keeps its capacity.
    allowed,         ///< Of the results of operation `index`.
    in_place,        ///< Of dependence `index`.
    register_group,  ///< Group `index`.
    unroll,          ///< The factor, which is an option and no part of the problem.
    issue_width,     ///< Lifted, the issue order goes with its rules and all register names.
    issue_slots,     ///< Of operation `index`, like the next two.
    min_slot,
    max_slot,
    hazard,  ///< Hazard `index`.
  };

  Kind kind = Kind::capacity;
  int index = 0;
  std::int64_t from = 0;
  std::optional<std::int64_t> to = {};  ///< Absent: the limit, register capacity or rule is lifted.

  bool operator==(const Change&) const = default;
};

/// One argument against a lower II, or against any schedule.
struct Reason {
  enum class Kind {
    circuit,   ///< A circuit of dependences takes that long.
    resource,  ///< A resource, or a group of alternative units, is full.
    packing,   ///< Too few operations fit in one slot together.
    limit,     ///< `min_ii` or `max_ii`.
    search,    ///< Only search shows it, on `Explanation::core`.
    issue,     ///< The issue slots, or some of them, are full.
  };

  Kind kind = Kind::circuit;
  /// No II below this works. Absent where the argument is not about one II.
  std::optional<Time> ii_bound = {};
  std::string text = {};
  std::vector<std::string> details = {};  ///< The terms of the argument, one a line.
  /// Indices into the problem, like those below; into the unrolled one if the result is unrolled.
  std::vector<int> operations = {};
  std::vector<int> dependences = {};
  std::vector<int> resources = {};
  /// The rules that a core or an `issue` reason rests on, each as the change that lifts it.
  std::vector<Change> rules = {};
};

/// Changes that together allow a lower II, as shown by solving the changed problem.
struct Suggestion {
  std::vector<Change> changes = {};  ///< To the original problem, so to every copy if unrolled.
  Time ii = 0;
  bool proven = true;  ///< False if the changed problem may allow a still lower II.
  std::string text = {};
  int unroll = 1;  ///< `ii` is that of so many iterations.
};

struct Explanation {
  Result result = {};  ///< What is explained.
  std::string summary = {};
  std::vector<Reason> reasons = {};
  /// A part of the problem that is infeasible by itself, with the refuted IIs as its limits.
  /// Absent when nothing was refuted, as at II 1.
  std::optional<Problem> core = {};
  /// Whether dropping any one element of the core was shown to make it feasible.
  bool core_is_minimal = false;
  /// Lowest II first, and after them another unroll factor, whose II does not compare with theirs.
  std::vector<Suggestion> suggestions = {};
  /// False when the budget ended first. All that is said holds, but more could be said.
  bool complete = true;
  double seconds = 0;
  std::optional<Ratio> fractional_period = {};  ///< As in `Bound`.
};

/// Solves with up to half of the budget, and spends the rest on why the II is not lower and what
/// would lower it. `Objective::none` is quickest when only the II matters. Unrolling is tried up to
/// `Options::max_unroll`. Throws like `solve`.
LOOPFOLD_API Explanation explain(const Problem& problem, const Options& options = {});

/// Explains a result that `solve` returned for this problem.
LOOPFOLD_API Explanation explain(const Problem& problem, const Result& result,
                                 const Options& options = {});

}  // namespace loopfold
