#pragma once

#include <cstdint>
#include <vector>

#include "loopfold/result.hpp"

namespace loopfold::exact {

/// Is there a schedule at this II with an objective of at most `target`? With the objective
/// `none`, is there any?
struct Subproblem {
  Time ii = 0;
  Objective objective = Objective::none;
  std::int64_t target = 0;
  /// Leaves out the rules that are costly to search with and seldom bind: register capacities
  /// and, with the objective `none`, limits and dependences that reach over many stages.
  bool relaxed = false;
  /// Per register file, a known lower bound on its MaxLive. May be empty.
  std::vector<std::int64_t> floors = {};
  /// Whether named registers are assigned too. Otherwise they only limit MaxLive and lifetimes.
  bool assigns = false;
  /// Whether rules will be added that the argument for narrowing wide windows does not cover.
  bool is_extended = false;

  bool operator==(const Subproblem&) const = default;
};

}  // namespace loopfold::exact
