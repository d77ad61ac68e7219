// Decides whether operations that fit in one slot together can outweigh a given limit.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {

/// Operations that weigh and demand the same.
struct ItemType {
  std::int64_t weight = 0;                                 ///< Positive.
  std::vector<std::pair<int, std::int64_t>> demands = {};  ///< Resource and positive amount.
  std::vector<int> operations = {};
};

struct HeavySet {
  enum class Answer { none, found, gave_up };

  Answer answer = Answer::none;
  std::vector<int> operations = {};  ///< They fit, and weigh more than the limit.
};

/// An exact search. It gives up after about a second's work, since the question is NP-hard.
HeavySet find_heavy_set(const std::vector<Resource>& resources, std::vector<ItemType> types,
                        Exact limit);

}  // namespace loopfold::model
