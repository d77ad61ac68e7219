// Problems too large to enumerate are held against themselves: a disguise that leaves the optimum
// alone must not give a bound above the original's value, nor a value below the original's bound.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "soak/lib/tiny.hpp"

namespace loopfold::soak {

enum class Disguise { renamed, reordered, implied_dependences, scaled_amounts };

inline constexpr std::array all_disguises = {Disguise::renamed, Disguise::reordered,
                                             Disguise::implied_dependences,
                                             Disguise::scaled_amounts};

Problem disguise(Problem problem, Disguise how, std::uint64_t seed);

struct Comparisons {
  int proven = 0;  ///< Both answers are proven, and equal.
  int open = 0;    ///< One is not proven, and they are compatible.
  std::vector<Failure> failures = {};
};

/// Solves the problem and each disguise of it with the default method, and adds to `comparisons`.
void compare_disguises(const Problem& problem, std::uint64_t seed, std::int64_t effort,
                       Comparisons& comparisons);

/// Every `stride`th loop that the folder's reference.csv lists, named by its path there.
std::vector<Problem> real_loops(const std::filesystem::path& folder, int stride = 1);

}  // namespace loopfold::soak
