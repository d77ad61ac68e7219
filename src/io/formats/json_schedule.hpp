// The `ii` and `schedule` of a result file. `problem` is the original one, never unrolled.
#pragma once

#include <string>

#include "io/formats/json_value.hpp"
#include "loopfold/io.hpp"

namespace loopfold::io {

/// Throws `MismatchError` where the entries do not fit the operations and their `factor` copies.
Schedule read_schedule(const Source& source, const JsonValue& root, const Problem& problem,
                       int factor);

std::string schedule_json(const Problem& problem, const Schedule& schedule, JsonLayout layout);

}  // namespace loopfold::io
