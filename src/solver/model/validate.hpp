// Validation for readers, which turn the element at fault into a place in their file.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "loopfold/problem.hpp"

namespace loopfold::model {

struct Fault {
  enum class Part { problem, resource, register_file, operation, dependence, limits };

  Part part = Part::problem;
  int index = 0;             ///< Into the part's list; 0 for `problem` and `limits`.
  std::string_view key;      ///< The member at fault, spelled as in a problem file.
  std::string message = {};  ///< Names the element and the cause.
};

/// What `validate` would throw for, if anything.
std::optional<Fault> find_fault(const Problem& problem);

/// The same for limits alone, such as those of `Options`.
std::optional<Fault> find_fault(const Limits& limits);

}  // namespace loopfold::model
