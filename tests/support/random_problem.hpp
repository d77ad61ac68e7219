// Seeded problems small enough for `enumerate`.
#pragma once

#include <cstdint>

#include "loopfold/result.hpp"

namespace loopfold::testing {

/// What a problem may have; each one draws a part of it. With all off, uses take one cycle, have
/// any amount, and every problem has a schedule.
struct Features {
  bool long_uses = false;  ///< `cycles` above 1.
  bool offsets = false;
  bool alternatives = false;
  bool registers = false;  ///< Results and register files, with and without a capacity.
  bool limits = false;
  bool negative_latencies = false;
  bool zero_circuits = false;  ///< Circuits of distance 0, some of them infeasible.
  bool overloads = false;      ///< Now and then an amount of 0, or above the capacity.
  bool weights = false;
  bool zero_durations = false;
  int max_operations = 5;
  bool late_latencies =
      false;  ///< On up to three dependences; the rest of the problem is the same.
  // The next four are drawn last. With one of them on, every problem draws from it.
  bool several_results = false;  ///< Also results with an offset. It implies `registers`.
  bool stage_rules = false;
  bool named_registers = false;  ///< With `allowed`, `in_place` and groups. It implies `registers`.
  bool clock = false;
};

inline constexpr Features all_features = {true, true, true, true, true,
                                          true, true, true, true, true};

inline constexpr Features all_rules = [] {
  Features features = all_features;
  features.late_latencies = features.several_results = features.stage_rules = true;
  features.named_registers = features.clock = true;
  return features;
}();

Problem random_problem(std::uint64_t seed, const Features& features = {});

/// One of the objectives that the features give a meaning to.
Objective random_objective(std::uint64_t seed, const Features& features = all_features);

}  // namespace loopfold::testing
