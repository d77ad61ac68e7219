// Validation for readers, which turn the element at fault into a place in their file.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "loopfold/problem.hpp"

namespace loopfold::model {

struct Fault {
  enum class Part {
    problem,
    resource,
    register_file,
    operation,
    dependence,
    limits,
    same_stage,
    register_group,
    clock,
    issue_width,
    hazard,
  };

  Part part = Part::problem;
  int index = 0;             ///< Into the part's list; 0 where it is no list.
  std::string_view key;      ///< The member at fault, spelled as in a problem file.
  std::string message = {};  ///< Names the element and the cause.
  int result = -1;           ///< The operation's result that has the key, if one does.
};

/// What `validate` would throw for, if anything.
std::optional<Fault> find_fault(const Problem& problem);

/// The same for limits alone, such as those of `Options`.
std::optional<Fault> find_fault(const Limits& limits);

/// Why this cannot be a clock period, as in "must be at least 0.001, not 0". Empty if it can.
std::string clock_period_fault(double period);

}  // namespace loopfold::model
