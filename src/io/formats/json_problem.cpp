// The problem file, version 1. The writer leaves out whatever is the default.
#include <array>
#include <utility>

#include "io/formats/formats.hpp"
#include "io/formats/json_parts.hpp"
#include "loopfold/text.hpp"
#include "solver/model/validate.hpp"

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
  json.allow_keys(
      {"from", "to", "latency", "distance", "kind", "late", "result", "in_place", "forwarded_at"});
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
  dependence.result = static_cast<int>(json.find_integer("result", non_negative).value_or(0));
  if (const auto in_place = json.find_integer("in_place", non_negative)) {
    dependence.in_place = static_cast<int>(*in_place);
  }
  dependence.forwarded_at = json.find_integer("forwarded_at", positive);
  return dependence;
}

std::optional<double> find_real(const JsonValue& owner, std::string_view key) {
  const auto member = owner.find(key);
  return member ? std::optional(member->real()) : std::nullopt;
}

/// The innermost value of the file that the fault is about.
JsonValue place_of(const JsonValue& root, const model::Fault& fault) {
  using Part = model::Fault::Part;
  constexpr auto lists =
      std::to_array<std::pair<Part, std::string_view>>({{Part::register_file, "register_files"},
                                                        {Part::operation, "operations"},
                                                        {Part::dependence, "dependences"},
                                                        {Part::register_group, "register_groups"},
                                                        {Part::hazard, "hazards"}});
  JsonValue place = root;
  for (const auto& [part, key] : lists) {
    if (part == fault.part) {
      place = root.list(key)[fault.index];
    }
  }
  if (fault.result >= 0) {
    place = place.find("result") ? place.at("result") : place.list("results")[fault.result];
  }
  return place.find(fault.key).value_or(place);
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
  JsonObject json;
  json.string("name", file.name).optional("capacity", file.capacity);
  if (!file.registers.empty()) {
    json.raw("registers", json_list_of(file.registers, json_string));
  }
  return json.line();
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
  write_results(json, problem, operation);
  json.optional("min_stage", operation.min_stage).optional("max_stage", operation.max_stage);
  if (operation.delay_in != 0) {
    json.real("delay_in", operation.delay_in);
  }
  if (operation.delay_out != 0) {
    json.real("delay_out", operation.delay_out);
  }
  write_places(json, operation);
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
  return json.unless("result", dependence.result, 0)
      .optional("in_place", dependence.in_place)
      .optional("forwarded_at", dependence.forwarded_at)
      .line();
}

template <typename Element>
std::string records(const Problem& problem, const std::vector<Element>& elements) {
  return json_list_of(
      elements, [&](const Element& element) { return record(problem, element); },
      JsonLayout::indented);
}

}  // namespace

Operation read_operation(const JsonValue& json, JsonNames& names) {
  json.allow_keys({"name", "duration", "weight", "uses", "alternatives", "result", "results",
                   "min_stage", "max_stage", "delay_in", "delay_out", "issue_slots", "min_slot",
                   "max_slot", "home_stage"});
  json.at("name").declare_in(names.operations);
  Operation operation{std::string(json.at("name").string()),
                      json.find_integer("duration", non_negative).value_or(1),
                      json.find_integer("weight", non_negative).value_or(0)};
  read_reservations(json, names.resources, operation);
  read_results(json, names, operation);
  operation.min_stage = json.find_integer("min_stage", non_negative);
  operation.max_stage = json.find_integer("max_stage", non_negative);
  operation.delay_in = find_real(json, "delay_in").value_or(0);
  operation.delay_out = find_real(json, "delay_out").value_or(0);
  read_places(json, operation);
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
    file.allow_keys({"name", "capacity", "registers"});
    file.at("name").declare_in(names);
    files.push_back(
        {std::string(file.at("name").string()), file.find_integer("capacity", non_negative)});
    if (const auto registers = file.find("registers")) {
      NameTable declared("register");
      for (const JsonValue& name : registers->elements()) {
        name.declare_in(declared);
        files.back().registers.emplace_back(name.string());
      }
      if (declared.empty()) {
        registers->fail("'registers' names none; leave it out for a file that only has a capacity");
      }
    }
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

Problem read_json(const Source& source, std::optional<double> clock_period) {
  const JsonDocument document(source);
  const JsonValue root = document.root();
  require_version_1(root);
  if (root.find("schedule") && !root.find("operations")) {
    source.fail("this is a result file, where a problem file is needed");
  }
  root.allow_keys({"version", "name", "resources", "register_files", "operations", "dependences",
                   "limits", "same_stage", "register_groups", "clock_period", "issue_width",
                   "hazards"});
  Problem problem;
  if (const auto name = root.find("name")) {
    problem.name = name->string();
  }
  NameTable resources("resource");
  NameTable register_files("register file");
  problem.resources = read_resources(root, resources);
  problem.register_files = read_register_files(root, register_files);
  JsonNames names(problem);
  for (const JsonValue& operation : root.list("operations")) {
    problem.add_operation(read_operation(operation, names));
  }
  for (const JsonValue& dependence : root.list("dependences")) {
    problem.add_dependence(read_dependence(dependence, names.operations));
  }
  problem.limits = read_limits(root);
  read_joint_rules(root, names, problem);
  if (const auto width = root.find_integer("issue_width", {1, model::max_issue_width})) {
    problem.issue_width = static_cast<int>(*width);
  }
  const std::optional<double> own_period = find_real(root, "clock_period");
  const bool is_malformed = own_period && !model::clock_period_fault(*own_period).empty();
  problem.clock_period = clock_period && !is_malformed ? clock_period : own_period;
  if (const std::optional<model::Fault> fault = model::find_fault(problem)) {
    place_of(root, *fault).fail(printable(fault->message));
  }
  return problem;
}

std::string write_json(const Problem& problem) {
  JsonObject json;
  json.integer("version", 1).string("name", problem.name);
  if (problem.clock_period) {
    json.real("clock_period", *problem.clock_period);
  }
  json.optional("issue_width", problem.issue_width);
  json.raw("resources", records(problem, problem.resources));
  if (!problem.register_files.empty()) {
    json.raw("register_files", records(problem, problem.register_files));
  }
  json.raw("operations", records(problem, problem.operations));
  json.raw("dependences", records(problem, problem.dependences));
  write_joint_rules(json, problem, JsonLayout::indented);
  write_limits(json, problem.limits);
  return json.file(JsonLayout::indented);
}

}  // namespace loopfold::io
