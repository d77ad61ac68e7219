// What a problem would lose in a narrower format, gathered so that one message can name it all.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::io {

class Losses {
 public:
  /// Starts with what neither `.dzn` nor SSP can say: registers, limits, weights, alternatives,
  /// late latencies and uses other than of the first cycle.
  explicit Losses(const Problem& problem, bool keeps_limits = false);

  /// Keeps the first operation given for each feature as its example.
  void add(std::string_view feature, const Operation& example);
  /// Throws `Error` if anything would be lost.
  void refuse(std::string_view format) const;

 private:
  const Problem& problem_;
  std::vector<std::string_view> features_;
  std::vector<std::string> descriptions_;
};

}  // namespace loopfold::io
