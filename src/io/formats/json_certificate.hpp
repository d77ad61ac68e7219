// A certificate as JSON. It speaks in names, so that it can be read without counting positions.
#pragma once

#include <string>
#include <string_view>

#include "io/formats/json_value.hpp"
#include "io/formats/name_table.hpp"
#include "loopfold/result.hpp"

namespace loopfold::io {

std::string write_certificate(const Problem& problem, const Certificate& certificate);

/// Throws `MismatchError` if it speaks of something that the problem does not have.
Certificate read_certificate(const Source& source, const JsonValue& json, const Problem& problem,
                             const NameTable& operations);

/// Looks up a name that a result gives at `place`. Throws `MismatchError` if it is unknown.
int match_name(const Source& source, const JsonValue& place, std::string_view name,
               const NameTable& names);

}  // namespace loopfold::io
