// The parts of the problem file that result and machine files share.
#pragma once

#include <optional>
#include <vector>

#include "io/formats/json_value.hpp"
#include "io/formats/json_writer.hpp"
#include "io/formats/name_table.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::io {

/// Each reads its key of `owner`; the first two declare the names that they find.
std::vector<Resource> read_resources(const JsonValue& owner, NameTable& names);
std::vector<RegisterFile> read_register_files(const JsonValue& owner, NameTable& names);
Limits read_limits(const JsonValue& owner);
/// Reads `uses` and `alternatives`.
void read_reservations(const JsonValue& owner, const NameTable& resources, Operation& operation);

/// Adds `limits`, if there are any.
void write_limits(JsonObject& owner, const Limits& limits);
/// Adds `fractional_period`, if there is one.
void write_fractional_period(JsonObject& owner, const std::optional<Ratio>& period);

}  // namespace loopfold::io
