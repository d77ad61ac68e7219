// What a problem would lose in a narrower format, gathered so that one message can name it all.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/model/features.hpp"

namespace loopfold::io {

class Losses {
 public:
  /// Starts with the features that the format does not keep.
  Losses(const Problem& problem, model::FeatureSet kept);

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
