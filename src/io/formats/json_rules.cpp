// The parts of the problem file that refer to registers or to several operations at once.
#include <fmt/core.h>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/json_parts.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

int read_register(const JsonValue& name, const NameTable& registers) {
  if (registers.empty()) {
    name.fail(
        fmt::format("the register {} is unknown, since the value's register file has no "
                    "'registers'",
                    quote(name.string())));
  }
  return name.resolve_in(registers);
}

Value read_value(const JsonValue& json, const JsonNames& names) {
  json.allow_keys({"register_file", "size", "offset", "allowed"});
  Value value{json.at("register_file").resolve_in(names.register_files),
              json.find_integer("size", non_negative).value_or(1),
              json.find_integer("offset", non_negative).value_or(0)};
  for (const JsonValue& name : json.list("allowed")) {
    value.allowed.push_back(read_register(name, names.registers[value.register_file]));
  }
  if (json.find("allowed") && value.allowed.empty()) {
    json.at("allowed").fail("'allowed' names no register; leave it out to allow any");
  }
  return value;
}

RegisterGroup read_group(const JsonValue& json, const JsonNames& names, const Problem& problem) {
  json.allow_keys({"values", "allowed"});
  RegisterGroup group;
  std::vector<int> files;
  for (const JsonValue& value : json.at("values").elements()) {
    value.allow_keys({"operation", "result"});
    const int op = value.at("operation").resolve_in(names.operations);
    const std::int64_t result = value.find_integer("result", non_negative).value_or(0);
    const std::span<const Value> results = results_of(problem.operations[op]);
    if (result >= std::ssize(results)) {
      value.fail(fmt::format("operation {} has no result {}: it has {}",
                             quote(problem.operations[op].name), result, results.size()));
    }
    group.values.push_back({op, static_cast<int>(result)});
    files.push_back(results[result].register_file);
  }
  for (const JsonValue& row : json.at("allowed").elements()) {
    const std::vector<JsonValue> cells = row.elements();
    if (cells.size() != files.size()) {
      row.fail(fmt::format("this row has {} registers for {} values", cells.size(), files.size()));
    }
    std::vector<int>& registers = group.allowed.emplace_back();
    for (std::size_t column = 0; column < cells.size(); ++column) {
      registers.push_back(read_register(cells[column], names.registers[files[column]]));
    }
  }
  return group;
}

std::string value_json(const Problem& problem, const Value& value) {
  const RegisterFile& file = problem.register_files[value.register_file];
  JsonObject json;
  json.string("register_file", file.name)
      .unless("size", value.size, 1)
      .unless("offset", value.offset, 0);
  if (!value.allowed.empty()) {
    json.raw("allowed", json_list_of(value.allowed, [&](int index) {
               return json_string(file.registers[index]);
             }));
  }
  return json.line();
}

std::string group_json(const Problem& problem, const RegisterGroup& group) {
  const auto member = [&](ResultOf of) {
    return JsonObject()
        .string("operation", problem.operations[of.operation].name)
        .unless("result", of.result, 0)
        .line();
  };
  const auto row = [&](const std::vector<int>& registers) {
    auto of = group.values.begin();
    return json_list_of(registers, [&](int index) {
      const auto [op, result] = *of++;
      const int file = results_of(problem.operations[op])[result].register_file;
      return json_string(problem.register_files[file].registers[index]);
    });
  };
  return JsonObject()
      .raw("values", json_list_of(group.values, member))
      .raw("allowed", json_list_of(group.allowed, row))
      .line();
}

}  // namespace

JsonNames::JsonNames(const Problem& problem)
    : resources("resource", problem.resources),
      register_files("register file", problem.register_files) {
  registers.reserve(problem.register_files.size());
  for (const RegisterFile& file : problem.register_files) {
    NameTable& table = registers.emplace_back("register");
    for (const std::string& name : file.registers) {
      table.declare_unused(name);
    }
  }
}

void read_results(const JsonValue& owner, const JsonNames& names, Operation& operation) {
  if (const auto result = owner.find("result")) {
    if (!owner.list("results").empty()) {
      owner.at("results").fail("an operation has either 'result' or 'results', not both");
    }
    operation.result = read_value(*result, names);
  }
  for (const JsonValue& result : owner.list("results")) {
    operation.results.push_back(read_value(result, names));
  }
  if (operation.results.size() == 1) {
    operation.result = std::move(operation.results.front());
    operation.results.clear();
  }
}

void read_joint_rules(const JsonValue& owner, const JsonNames& names, Problem& problem) {
  for (const JsonValue& list : owner.list("same_stage")) {
    std::vector<int>& together = problem.same_stage.emplace_back();
    for (const JsonValue& name : list.elements()) {
      together.push_back(name.resolve_in(names.operations));
    }
  }
  for (const JsonValue& group : owner.list("register_groups")) {
    problem.register_groups.push_back(read_group(group, names, problem));
  }
  read_hazards(owner, names, problem);
}

void write_results(JsonObject& owner, const Problem& problem, const Operation& operation) {
  const std::span<const Value> results = results_of(operation);
  if (results.size() == 1) {
    owner.raw("result", value_json(problem, results.front()));
  } else if (!results.empty()) {
    owner.raw("results",
              json_list_of(results, [&](const Value& one) { return value_json(problem, one); }));
  }
}

void write_joint_rules(JsonObject& owner, const Problem& problem, JsonLayout layout) {
  if (!problem.same_stage.empty()) {
    const auto name = [&](int op) { return json_string(problem.operations[op].name); };
    const auto names = [&](const std::vector<int>& list) { return json_list_of(list, name); };
    owner.raw("same_stage", json_list_of(problem.same_stage, names, layout));
  }
  if (!problem.register_groups.empty()) {
    const auto group = [&](const RegisterGroup& one) { return group_json(problem, one); };
    owner.raw("register_groups", json_list_of(problem.register_groups, group, layout));
  }
  write_hazards(owner, problem, layout);
}

}  // namespace loopfold::io
