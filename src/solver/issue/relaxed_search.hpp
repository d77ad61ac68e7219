// The steps of `auto` on the relaxation, in turns. It keeps its bounds and its best schedule from
// one turn to the next.
#pragma once

#include <cstdint>

#include "solver/issue/relaxation.hpp"
#include "solver/portfolio/call.hpp"

namespace loopfold::issue {

class RelaxedSearch {
 public:
  /// At this II only, unless it is 0.
  RelaxedSearch(const Relaxation& relaxation, const Options& options, Time ii, Objective objective,
                std::uint64_t seed);

  void take_turn(Budget& budget, std::int64_t ticks);
  [[nodiscard]] Incumbent& incumbent() { return call_.task().incumbent; }

 private:
  Problem problem_;
  Options options_;
  solving::Call call_;
};

}  // namespace loopfold::issue
