#include "solver/graph/stage_rules.hpp"

#include <algorithm>

#include "solver/core/tuning.hpp"

namespace loopfold::graph {

bool raise_to_stages(const Problem& problem, PathFinder& finder, Time ii,
                     std::vector<Time>& starts) {
  for (int op = 0; op < count(problem.operations); ++op) {
    if (const auto& stage = problem.operations[op].min_stage) {
      starts[op] = std::max(starts[op], std::min(saturating_product(*stage, ii), infinity / 2));
    }
  }
  for (int round = 0; round < tuning::most_stage_rounds; ++round) {
    finder.raise(starts, ii);
    bool rose = false;
    for (const std::vector<int>& together : problem.same_stage) {
      Time begin = -infinity;
      for (const int op : together) {
        begin = std::max(begin, floor_div(starts[op], ii) * ii);
      }
      for (const int op : together) {
        rose = rose || starts[op] < begin;
        starts[op] = std::max(starts[op], begin);
      }
    }
    if (!rose) {
      return true;
    }
  }
  return false;
}

}  // namespace loopfold::graph
