// Models that are not built: too large to be of use, or with numbers that floating point cannot
// tell apart.
#pragma once

#include <optional>
#include <string>

#include "thesis/ilp/model_spec.hpp"

namespace loopfold::ilp {

enum class Purpose { solve, relax, generate_columns, write };

/// Why the model cannot serve the purpose, with its size and what to use instead. Takes linear
/// time.
std::optional<std::string> refusal(const Problem& problem, const ModelSpec& spec, Purpose purpose);

/// Throws the refusal, if any, as an `Error`.
void require_tractable(const Problem& problem, const ModelSpec& spec, Purpose purpose);

}  // namespace loopfold::ilp
