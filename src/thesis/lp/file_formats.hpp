// A model as text for other solvers: CPLEX LP and free MPS.
#pragma once

#include <string>
#include <vector>

#include "thesis/lp/model.hpp"

namespace loopfold::lp {

/// Names hold only letters, digits and underscores, and start with a letter other than `e`.
struct Names {
  std::string model = {};
  std::vector<std::string> comments = {};  ///< Lines of printable ASCII.
  std::vector<std::string> columns = {};
  std::vector<std::string> rows = {};
};

/// Both declare every column integer. There is a column, all are bounded, and every row is an
/// equation or has one side.
std::string write_lp(const Model& model, const Names& names);
std::string write_mps(const Model& model, const Names& names);

}  // namespace loopfold::lp
