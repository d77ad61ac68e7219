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
  /// The problem's resources, register files and registers, and no operation yet.
  explicit JsonNames(const Problem& problem);

  NameTable resources;
  NameTable register_files;
  std::vector<NameTable> registers;  ///< One per register file.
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

/// Reads an operation's `result` or `results`.
void read_results(const JsonValue& owner, const JsonNames& names, Operation& operation);
/// Reads an operation's `issue_slots`, slot bounds and `home_stage`.
void read_places(const JsonValue& owner, Operation& operation);
/// Reads `same_stage`, `register_groups` and `hazards` into a problem that has its operations.
void read_joint_rules(const JsonValue& owner, const JsonNames& names, Problem& problem);
void read_hazards(const JsonValue& owner, const JsonNames& names, Problem& problem);

/// Each adds the keys that the functions above read, if there is anything to say.
void write_results(JsonObject& owner, const Problem& problem, const Operation& operation);
void write_places(JsonObject& owner, const Operation& operation);
void write_joint_rules(JsonObject& owner, const Problem& problem, JsonLayout layout);
void write_hazards(JsonObject& owner, const Problem& problem, JsonLayout layout);
/// Adds `limits`, if there are any.
void write_limits(JsonObject& owner, const Limits& limits);
/// Adds `fractional_period`, if there is one.
void write_fractional_period(JsonObject& owner, const std::optional<Ratio>& period);

}  // namespace loopfold::io
