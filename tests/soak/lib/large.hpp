// Every kind of rule at sizes where a step that grows faster than its input would show.
#pragma once

#include <cstdint>
#include <string>

#include "loopfold/options.hpp"

namespace loopfold::soak {

struct LargeTrial {
  Problem problem;
  Options options;
};

/// A small loop with a large unroll factor, or a large loop with a small one.
LargeTrial large_trial(std::uint64_t seed);

struct LargeEnding {
  std::string kind;        ///< The status, or "refused" for a size past a stated limit.
  std::string fault = {};  ///< Another error, short memory, or an overrun by half the limit.
};

LargeEnding run_within_limits(LargeTrial trial, double seconds);

}  // namespace loopfold::soak
