#pragma once

#include <string_view>

#include "loopfold/options.hpp"
#include "loopfold/solve.hpp"

namespace loopfold {

/// The library's version, such as "1.0.0". Like the names below, it ends in a null character.
LOOPFOLD_API std::string_view version();

/// The name that files and the command line use: "auto", "decomp+", "optimal".
LOOPFOLD_API std::string_view to_string(Objective objective);
LOOPFOLD_API std::string_view to_string(Method method);
LOOPFOLD_API std::string_view to_string(Status status);
LOOPFOLD_API std::string_view to_string(Formulation formulation);
LOOPFOLD_API std::string_view to_string(Retiming retiming);
LOOPFOLD_API std::string_view to_string(BoundMethod method);

/// The reverse of `to_string`. An unknown name throws an `Error` that lists the known ones.
LOOPFOLD_API Objective parse_objective(std::string_view name);
LOOPFOLD_API Method parse_method(std::string_view name);
LOOPFOLD_API Status parse_status(std::string_view name);
LOOPFOLD_API Formulation parse_formulation(std::string_view name);
LOOPFOLD_API Retiming parse_retiming(std::string_view name);
LOOPFOLD_API BoundMethod parse_bound_method(std::string_view name);

}  // namespace loopfold
