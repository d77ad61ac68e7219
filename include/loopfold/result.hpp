#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold {

/// What is minimised once the II is. `stalls` is the expected wait for `Late` values, in hundredths
/// of a cycle per iteration. `overlap` is the number of operations outside their `home_stage`.
enum class Objective { length, weighted, registers, lifetimes, none, stalls, overlap };

enum class Method { automatic, ims, dsp, hybrid, lagrangian, lns, ilp };

enum class Status {
  optimal,     ///< Proven: no smaller II, and no better objective at this II.
  feasible,    ///< A valid schedule; the lower bounds say how far off it can be.
  infeasible,  ///< Proven: no schedule within the problem's limits.
  unknown,     ///< No schedule was found, and none was ruled out.
};

/// Operation `i` of iteration `q` starts at `starts[i] + q * ii`.
struct Schedule {
  Time ii = 0;
  std::vector<Time> starts = {};
  /// One per operation: the index of the alternative it holds, 0 if it has none.
  std::vector<int> alternatives = {};
  /// Per operation and result: an index into its file's `registers`, or -1 in a file without them.
  /// Empty if no file has any.
  std::vector<std::vector<int>> registers = {};
  /// Above 1, this is a schedule of `unroll(problem, unroll)`: `ii` is that of the whole kernel,
  /// and the lists have an entry for each copy of each operation.
  int unroll = 1;
  /// One per operation if the problem has an `issue_width`, and otherwise empty.
  std::vector<int> issue_slots = {};

  bool operator==(const Schedule&) const = default;
};

/// A proof, which `verify` checks in integers, that no schedule has an II below `ii_bound`.
struct Certificate {
  enum class Kind {
    circuit,   ///< `dependences` form a circuit whose latency needs that II.
    resource,  ///< The least total demand on `resources`, taken together, needs that II.
    packing,   ///< Operations that can start in one slot weigh at most `slot_capacity` together.
  };

  Kind kind = Kind::circuit;
  Time ii_bound = 0;
  std::vector<int> dependences = {};       ///< In order along the circuit.
  std::vector<int> resources = {};         ///< One resource, or a group of alternative units.
  std::vector<std::int64_t> weights = {};  ///< One per operation.
  std::int64_t slot_capacity = 0;

  bool operator==(const Certificate&) const = default;
};

/// The two classic lower bounds on the II.
struct ClassicBounds {
  Time recurrence = 0;
  Time resource = 0;

  bool operator==(const ClassicBounds&) const = default;
};

/// A fraction in its lowest terms.
struct Ratio {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;

  bool operator==(const Ratio&) const = default;
};

/// How a method ran. The counts are summed over its steps and threads.
struct Statistics {
  std::string closed_by = {};  ///< The step that gave the last schedule or bound.
  std::int64_t iis_tried = 0;  ///< An II counts once for each attempt at it.
  std::int64_t conflicts = 0;  ///< Of the exact search.
  std::int64_t linear_programs = 0;
  std::int64_t integer_programs = 0;
  std::int64_t nodes = 0;       ///< Of the integer programs' search trees.
  std::int64_t pivots = 0;      ///< Of the simplex method, in programs of both kinds.
  std::int64_t columns = 0;     ///< Added to a master by column generation.
  std::int64_t iterations = 0;  ///< Pricing rounds, subgradient steps or neighbourhoods.
  std::int64_t variables = 0;   ///< Of the largest model built, like `constraints`.
  std::int64_t constraints = 0;

  bool operator==(const Statistics&) const = default;
};

struct Result {
  /// Stands for a figure that another tool's result file leaves out. `solve` never returns it.
  static constexpr std::int64_t unclaimed = -1;

  std::string name = {};
  Method method = Method::automatic;
  Status status = Status::unknown;
  /// Why the status is `infeasible` or `unknown`, that short memory left it at `feasible`, or that
  /// it rests on floating point.
  std::string reason = {};
  Time ii_lower_bound = 0;
  ClassicBounds bounds = {};
  std::optional<Certificate> certificate = {};
  /// The limits that the claims rest on: the problem's, narrowed by `Options::limits`.
  Limits limits = {};
  Objective objective = Objective::length;

  /// Present when the status is `optimal` or `feasible`. The next five members describe it.
  std::optional<Schedule> schedule = {};
  std::int64_t objective_value = 0;
  std::int64_t objective_lower_bound = 0;  ///< Holds at the schedule's II.
  Time length = 0;
  std::int64_t stages = 0;
  std::vector<std::int64_t> max_live = {};  ///< One per register file.

  double seconds = 0;

  /// True if the status and the lower bounds take a floating-point solver's word, and so are claims
  /// rather than proofs. Only `Options::published` allows that. The schedule is verified as ever.
  bool rests_on_floating_point = false;
  std::optional<Statistics> statistics = {};  ///< Present if `Options::stats` asked for it.
  /// The factor that every figure and claim is about, and the schedule's if there is one. The
  /// certificate's indices and `limits` are those of the unrolled problem.
  int unroll = 1;
  /// Set if `Options::clock_period` replaced the problem's, since the claims then rest on it.
  std::optional<double> clock_period = {};
  /// Set by `Options::trip_count`. `optimal` then means that the total is least, and that no
  /// smaller II has the same total. `ii_lower_bound` may lie below the II even so.
  std::optional<std::int64_t> trip_count = {};
  std::int64_t total_cycles = 0;  ///< Of the schedule, if there is one.
  std::int64_t total_cycles_lower_bound = 0;

  bool operator==(const Result&) const = default;
};

}  // namespace loopfold
