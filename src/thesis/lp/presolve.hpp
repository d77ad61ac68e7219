// CBC's own presolve comes only with its stand-alone driver, which prints and keeps global state.
// This is the part of it that matters for scheduling models, in integers.
#pragma once

#include "thesis/lp/model.hpp"

namespace loopfold::lp {

/// Drops the rows that can never bind, going by the columns' bounds and by the rows that say that
/// some columns add up to 1. The solutions stay the same, and so do those of the relaxation.
Model without_slack_rows(const Model& model);

}  // namespace loopfold::lp
