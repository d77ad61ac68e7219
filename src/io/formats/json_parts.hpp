// The parts of the problem file that result, machine and DOT files share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/formats/json_value.hpp"
#include "io/formats/json_writer.hpp"
#include "io/formats/name_table.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::io {

struct JsonNames {
  NameTable resources{"resource"};
  NameTable register_files{"register file"};
  NameTable operations{"operation"};
};

/// One element of `operations`. Reading declares its name.
Operation read_operation(const JsonValue& json, JsonNames& names);
std::string operation_json(const Problem& problem, const Operation& operation);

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
