#pragma once

#include <cstdint>

#include "loopfold/result.hpp"

namespace loopfold::exact {

/// Is there a schedule at this II with an objective of at most `target`? With the objective
/// `none`, is there any?
struct Question {
  Time ii = 0;
  Objective objective = Objective::none;
  std::int64_t target = 0;
  /// False relaxes the question, which is far easier where the registers are not short anyway.
  bool heeds_register_capacities = true;

  bool operator==(const Question&) const = default;
};

}  // namespace loopfold::exact
