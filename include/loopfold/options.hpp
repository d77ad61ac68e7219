#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "loopfold/result.hpp"

namespace loopfold {

enum class Formulation { decomp, decomp_plus, direct, direct_plus };

enum class Retiming { gs, clock, edges, hd };

/// The state of a running search. `ii` and `objective_value` are absent until it has a schedule.
struct Progress {
  Time ii_lower_bound = 0;
  std::optional<Time> ii = {};
  std::int64_t objective_lower_bound = 0;
  std::optional<std::int64_t> objective_value = {};
  double seconds = 0;
};

struct Options {
  Method method = Method::automatic;
  Objective objective = Objective::length;
  Formulation formulation = Formulation::decomp_plus;
  Retiming retiming = Retiming::hd;

  double time_limit = 10;  ///< Seconds; may be infinite.
  /// A budget of work in place of `time_limit`, which makes the result reproducible.
  /// One unit is about a millisecond.
  std::optional<std::int64_t> effort = {};
  int threads = 1;
  std::uint64_t seed = 0;

  /// Narrows the problem's own limits. Set `min_ii` and `max_ii` alike to fix the II.
  Limits limits = {};
  /// A schedule to start from. One that breaks a rule is passed over.
  std::optional<Schedule> hint = {};
  /// Called when a bound or the schedule improves; never from two threads at once.
  std::function<void(const Progress&)> on_progress = {};
  /// Set it, from any thread or a signal handler, to end the call with what it has so far.
  const std::atomic<bool>* cancel = nullptr;

  /// Runs a method of Ayala's thesis as it is described there, with none of loopfold's aids.
  /// Any other method refuses it.
  bool published = false;
  /// Adds `Statistics` to the result.
  bool stats = false;
  /// Called with one line, without a newline, per step, II tried and improvement; never from two
  /// threads at once. The text is for people and may change between versions.
  std::function<void(std::string_view)> on_log = {};

  /// For `unroll`: the factor up to `max_unroll` with the least II per iteration, and the smallest
  /// among equals. `optimal` then covers the choice of the factor too.
  static constexpr int automatic_unroll = 0;
  /// Iterations scheduled as one kernel. `limits` apply to that whole kernel.
  int unroll = 1;
  int max_unroll = 8;
  /// Replaces the problem's.
  std::optional<double> clock_period = {};
  /// Minimises the cycles of this many iterations, `(trip_count - 1) * II + length`, and among
  /// equals the II. An unrolled kernel runs as often as it takes to cover them. The objective must
  /// be `length`, and `unroll` a number.
  std::optional<std::int64_t> trip_count = {};
};

}  // namespace loopfold
