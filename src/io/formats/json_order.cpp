// The parts of the problem file that belong to the issue order.
#include <array>
#include <string>
#include <vector>

#include "io/formats/json_parts.hpp"

namespace loopfold::io {
namespace {

constexpr std::array<std::string_view, 2> gap_units = {"cycles", "positions"};

std::vector<int> read_listed_operations(const JsonValue& owner, const NameTable& operations) {
  std::vector<int> list;
  for (const JsonValue& name : owner.at("operations").elements()) {
    list.push_back(name.resolve_in(operations));
  }
  if (list.empty()) {
    owner.at("operations").fail("'operations' names none, so the hazard could never occur");
  }
  return list;
}

Hazard read_hazard(const JsonValue& json, const NameTable& operations) {
  json.allow_keys({"name", "operations", "followed_by", "unit"});
  Hazard hazard{.operations = read_listed_operations(json, operations)};
  if (const auto name = json.find("name")) {
    hazard.name = name->string();
  }
  for (const JsonValue& follower : json.at("followed_by").elements()) {
    follower.allow_keys({"operations", "min_gap", "max_gap"});
    const Time least = follower.find_integer("min_gap", positive).value_or(1);
    hazard.followed_by.push_back(
        {read_listed_operations(follower, operations), least,
         follower.find_integer("max_gap", {least, model::max_magnitude}).value_or(least)});
  }
  if (const auto unit = json.find("unit")) {
    hazard.unit = static_cast<GapUnit>(unit->choice(gap_units));
  }
  return hazard;
}

std::string hazard_json(const Problem& problem, const Hazard& hazard) {
  const auto names = [&](const std::vector<int>& list) {
    return json_list_of(list, [&](int op) { return json_string(problem.operations[op].name); });
  };
  const auto follower_json = [&](const Follower& follower) {
    return JsonObject()
        .raw("operations", names(follower.operations))
        .unless("min_gap", follower.min_gap, 1)
        .unless("max_gap", follower.max_gap, follower.min_gap)
        .line();
  };
  JsonObject json;
  if (!hazard.name.empty()) {
    json.string("name", hazard.name);
  }
  json.raw("operations", names(hazard.operations))
      .raw("followed_by", json_list_of(hazard.followed_by, follower_json));
  if (hazard.unit == GapUnit::positions) {
    json.string("unit", "positions");
  }
  return json.line();
}

}  // namespace

void read_places(const JsonValue& owner, Operation& operation) {
  for (const JsonValue& slot : owner.list("issue_slots")) {
    operation.issue_slots.push_back(static_cast<int>(slot.integer(non_negative)));
  }
  operation.min_slot = owner.find_integer("min_slot", any_sign);
  operation.max_slot = owner.find_integer("max_slot", any_sign);
  operation.home_stage = owner.find_integer("home_stage", non_negative);
}

void write_places(JsonObject& owner, const Operation& operation) {
  if (!operation.issue_slots.empty()) {
    owner.raw("issue_slots",
              json_list_of(operation.issue_slots, [](int slot) { return std::to_string(slot); }));
  }
  owner.optional("min_slot", operation.min_slot)
      .optional("max_slot", operation.max_slot)
      .optional("home_stage", operation.home_stage);
}

void read_hazards(const JsonValue& owner, const JsonNames& names, Problem& problem) {
  for (const JsonValue& hazard : owner.list("hazards")) {
    problem.hazards.push_back(read_hazard(hazard, names.operations));
  }
}

void write_hazards(JsonObject& owner, const Problem& problem, JsonLayout layout) {
  if (!problem.hazards.empty()) {
    const auto hazard = [&](const Hazard& one) { return hazard_json(problem, one); };
    owner.raw("hazards", json_list_of(problem.hazards, hazard, layout));
  }
}

}  // namespace loopfold::io
