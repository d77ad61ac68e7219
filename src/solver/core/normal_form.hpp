// What is derived from a problem once for each call, so that no method derives it again.
#pragma once

#include "solver/core/webs.hpp"
#include "solver/model/features.hpp"

namespace loopfold {

struct NormalForm {
  explicit NormalForm(const Problem& source, Objective objective = Objective::none)
      : problem(source), features(source, objective), values(source), webs(source, values) {}

  const Problem& problem;
  model::Features features;
  ValueTable values;
  Webs webs;
};

}  // namespace loopfold
