// The problem file, version 1. The writer leaves out whatever is the default.
#include <array>
#include <utility>

#include "io/formats/formats.hpp"
#include "io/formats/json_parts.hpp"

namespace loopfold::io {
namespace {

constexpr std::array<std::string_view, 2> dependence_kinds = {"data", "order"};

std::vector<Use> read_uses(const JsonValue& list, const NameTable& resources) {
  std::vector<Use> uses;
  for (const JsonValue& use : list.elements()) {
    use.allow_keys({"resource", "amount", "offset", "cycles"});
    uses.push_back({use.at("resource").resolve_in(resources),
                    use.find_integer("amount", non_negative).value_or(1),
                    use.find_integer("offset", non_negative).value_or(0),
                    use.find_integer("cycles", positive).value_or(1)});
  }
  return uses;
}

Dependence read_dependence(const JsonValue& json, const NameTable& operations) {
  json.allow_keys({"from", "to", "latency", "distance", "kind", "late"});
  Dependence dependence{json.at("from").resolve_in(operations),
                        json.at("to").resolve_in(operations), json.at("latency").integer(any_sign),
                        json.find_integer("distance", non_negative).value_or(0)};
  if (const auto kind = json.find("kind")) {
    dependence.kind = static_cast<DependenceKind>(kind->choice(dependence_kinds));
  }
  if (const auto late = json.find("late")) {
    late->allow_keys({"latency", "percent"});
    dependence.late = Late{late->at("latency").integer(any_sign),
                           late->at("percent").integer({0, model::max_percent})};
  }
  return dependence;
}

std::string uses_json(const Problem& problem, const std::vector<Use>& uses) {
  std::vector<std::string> list;
  list.reserve(uses.size());
  for (const Use& use : uses) {
    list.push_back(JsonObject()
                       .string("resource", problem.resources[use.resource].name)
                       .unless("amount", use.amount, 1)
                       .unless("offset", use.offset, 0)
                       .unless("cycles", use.cycles, 1)
                       .line());
  }
  return json_list(list);
}

std::string record(const Problem& /*problem*/, const Resource& resource) {
  return JsonObject().string("name", resource.name).integer("capacity", resource.capacity).line();
}

std::string record(const Problem& /*problem*/, const RegisterFile& file) {
  return JsonObject().string("name", file.name).optional("capacity", file.capacity).line();
}

std::string record(const Problem& problem, const Operation& operation) {
  JsonObject json;
  json.string("name", operation.name)
      .unless("duration", operation.duration, 1)
      .unless("weight", operation.weight, 0);
  if (!operation.uses.empty()) {
    json.raw("uses", uses_json(problem, operation.uses));
  }
  if (!operation.alternatives.empty()) {
    std::vector<std::string> alternatives;
    alternatives.reserve(operation.alternatives.size());
    for (const auto& uses : operation.alternatives) {
      alternatives.push_back(uses_json(problem, uses));
    }
    json.raw("alternatives", json_list(alternatives));
  }
  if (const auto& result = operation.result) {
    json.raw("result",
             JsonObject()
                 .string("register_file", problem.register_files[result->register_file].name)
                 .unless("size", result->size, 1)
                 .line());
  }
  return json.line();
}

std::string record(const Problem& problem, const Dependence& dependence) {
  JsonObject json;
  json.string("from", problem.operations[dependence.from].name)
      .string("to", problem.operations[dependence.to].name)
      .integer("latency", dependence.latency)
      .unless("distance", dependence.distance, 0);
  if (dependence.kind == DependenceKind::order) {
    json.string("kind", "order");
  }
  if (const auto& late = dependence.late) {
    json.raw(
        "late",
        JsonObject().integer("latency", late->latency).integer("percent", late->percent).line());
  }
  return json.line();
}

template <typename Element>
std::string records(const Problem& problem, const std::vector<Element>& elements) {
  std::vector<std::string> lines;
  lines.reserve(elements.size());
  for (const Element& element : elements) {
    lines.push_back(record(problem, element));
  }
  return json_list(lines, JsonLayout::indented);
}

}  // namespace

Operation read_operation(const JsonValue& json, JsonNames& names) {
  json.allow_keys({"name", "duration", "weight", "uses", "alternatives", "result"});
  json.at("name").declare_in(names.operations);
  Operation operation{std::string(json.at("name").string()),
                      json.find_integer("duration", non_negative).value_or(1),
                      json.find_integer("weight", non_negative).value_or(0)};
  read_reservations(json, names.resources, operation);
  if (const auto result = json.find("result")) {
    result->allow_keys({"register_file", "size"});
    operation.result = Value{result->at("register_file").resolve_in(names.register_files),
                             result->find_integer("size", non_negative).value_or(1)};
  }
  return operation;
}

std::string operation_json(const Problem& problem, const Operation& operation) {
  return record(problem, operation);
}

std::vector<Resource> read_resources(const JsonValue& owner, NameTable& names) {
  std::vector<Resource> resources;
  for (const JsonValue& resource : owner.list("resources")) {
    resource.allow_keys({"name", "capacity"});
    resource.at("name").declare_in(names);
    resources.push_back(
        {std::string(resource.at("name").string()), resource.at("capacity").integer(non_negative)});
  }
  return resources;
}

std::vector<RegisterFile> read_register_files(const JsonValue& owner, NameTable& names) {
  std::vector<RegisterFile> files;
  for (const JsonValue& file : owner.list("register_files")) {
    file.allow_keys({"name", "capacity"});
    file.at("name").declare_in(names);
    files.push_back(
        {std::string(file.at("name").string()), file.find_integer("capacity", non_negative)});
  }
  return files;
}

void read_reservations(const JsonValue& owner, const NameTable& resources, Operation& operation) {
  if (const auto uses = owner.find("uses")) {
    operation.uses = read_uses(*uses, resources);
  }
  for (const JsonValue& alternative : owner.list("alternatives")) {
    operation.alternatives.push_back(read_uses(alternative, resources));
  }
}

Limits read_limits(const JsonValue& owner) {
  const auto limits = owner.find("limits");
  if (!limits) {
    return {};
  }
  limits->allow_keys({"min_ii", "max_ii", "max_stages", "max_length"});
  constexpr Range from_one{1, model::max_time};
  return {limits->find_integer("min_ii", from_one), limits->find_integer("max_ii", from_one),
          limits->find_integer("max_stages", from_one),
          limits->find_integer("max_length", {0, model::max_time})};
}

void write_limits(JsonObject& owner, const Limits& limits) {
  if (limits != Limits{}) {
    owner.raw("limits", JsonObject()
                            .optional("min_ii", limits.min_ii)
                            .optional("max_ii", limits.max_ii)
                            .optional("max_stages", limits.max_stages)
                            .optional("max_length", limits.max_length)
                            .line());
  }
}

Problem read_json(const Source& source) {
  const JsonDocument document(source);
  const JsonValue root = document.root();
  require_version_1(root);
  if (root.find("schedule") && !root.find("operations")) {
    source.fail("this is a result file, where a problem file is needed");
  }
  root.allow_keys(
      {"version", "name", "resources", "register_files", "operations", "dependences", "limits"});
  Problem problem;
  JsonNames names;
  if (const auto name = root.find("name")) {
    problem.name = name->string();
  }
  problem.resources = read_resources(root, names.resources);
  problem.register_files = read_register_files(root, names.register_files);
  for (const JsonValue& operation : root.list("operations")) {
    problem.add_operation(read_operation(operation, names));
  }
  for (const JsonValue& dependence : root.list("dependences")) {
    problem.add_dependence(read_dependence(dependence, names.operations));
  }
  problem.limits = read_limits(root);
  return problem;
}

std::string write_json(const Problem& problem) {
  JsonObject json;
  json.integer("version", 1).string("name", problem.name);
  json.raw("resources", records(problem, problem.resources));
  if (!problem.register_files.empty()) {
    json.raw("register_files", records(problem, problem.register_files));
  }
  json.raw("operations", records(problem, problem.operations));
  json.raw("dependences", records(problem, problem.dependences));
  write_limits(json, problem.limits);
  return json.file(JsonLayout::indented);
}

}  // namespace loopfold::io
