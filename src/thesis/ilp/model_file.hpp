// A formulation as published, with names that a person can read, for another solver.
#pragma once

#include <string>

#include "loopfold/integer_program.hpp"
#include "thesis/ilp/model_spec.hpp"

namespace loopfold::ilp {

/// Writes the trimmed form, whatever the spec says. Throws `Error` if the model is refused.
std::string write_model(const Problem& problem, ModelSpec spec, ProgramFormat format);

}  // namespace loopfold::ilp
