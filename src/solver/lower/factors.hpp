// An operation's alternatives as a product of independent choices. "Any issue slot, and any vector
// unit" is written as sixteen alternatives, but is two choices of four.
#pragma once

#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::units {

/// Uses in a fixed order, so that equal tables compare equal.
using Table = std::vector<Use>;
/// The tables between which an operation chooses, all different.
using Choice = std::vector<Table>;

struct Factors {
  /// On separate resources. One with a single table is what every alternative holds.
  std::vector<Choice> choices;
  /// Per combination of tables, numbered with the first choice as its lowest digit: an alternative
  /// that holds just these.
  std::vector<int> alternative_of;

  /// The alternative that holds these tables, one of each choice.
  [[nodiscard]] int alternative_with(const std::vector<int>& tables) const;
};

Table normal_table(std::vector<Use> uses);

/// There is at least one alternative.
Factors factorise(const std::vector<std::vector<Use>>& alternatives);

}  // namespace loopfold::units
