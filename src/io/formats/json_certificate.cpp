// A circuit's dependences are spelled out in full. Their `index` only tells identical ones apart,
// so a certificate still fits a problem file whose lists were put in another order.
#include "io/formats/json_certificate.hpp"

#include <fmt/core.h>

#include <array>
#include <map>
#include <tuple>
#include <vector>

#include "io/formats/json_writer.hpp"
#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::io {
namespace {

constexpr std::array<std::string_view, 3> certificate_kinds = {"circuit", "resource", "packing"};

using DependenceKey = std::tuple<int, int, Time, std::int64_t, std::optional<Time>>;

DependenceKey arc_of(const Dependence& dependence) {
  return {dependence.from, dependence.to, dependence.latency, dependence.distance,
          dependence.forwarded_at};
}

template <typename Element>
const Element& cited(const std::vector<Element>& elements, int index) {
  if (index < 0 || index >= count(elements)) {
    throw MismatchError("the certificate does not belong to this problem");
  }
  return elements[index];
}

std::string circuit_json(const Problem& problem, const std::vector<int>& circuit) {
  std::vector<std::string> list;
  for (const int index : circuit) {
    const Dependence& dependence = cited(problem.dependences, index);
    list.push_back(JsonObject()
                       .integer("index", index)
                       .string("from", cited(problem.operations, dependence.from).name)
                       .string("to", cited(problem.operations, dependence.to).name)
                       .integer("latency", dependence.latency)
                       .integer("distance", dependence.distance)
                       .optional("forwarded_at", dependence.forwarded_at)
                       .line());
  }
  return json_list(list);
}

std::vector<int> read_circuit(const Source& source, const JsonValue& list, const Problem& problem,
                              const NameTable& operations) {
  std::map<DependenceKey, int> first_index;
  for (int i = 0; i < count(problem.dependences); ++i) {
    first_index.emplace(arc_of(problem.dependences[i]), i);
  }
  std::vector<int> circuit;
  for (const JsonValue& json : list.elements()) {
    json.allow_keys({"index", "from", "to", "latency", "distance", "forwarded_at"});
    const JsonValue from = json.at("from");
    const JsonValue to = json.at("to");
    const DependenceKey arc{match_name(source, from, from.string(), operations),
                            match_name(source, to, to.string(), operations),
                            json.at("latency").integer(any_time),
                            json.find_integer("distance", any_time).value_or(0),
                            json.find_integer("forwarded_at", any_time)};
    const auto found = first_index.find(arc);
    if (found == first_index.end()) {
      throw MismatchError(
          fmt::format("{}: the problem has no dependence {} -> {} with this latency{}",
                      source.place(json.offset()), quote(from.string()), quote(to.string()),
                      problem.issue_width ? ", distance and forwarded_at" : " and distance"));
    }
    const std::int64_t index = json.find_integer("index", non_negative).value_or(found->second);
    const bool fits =
        index < count(problem.dependences) && arc_of(problem.dependences[index]) == arc;
    circuit.push_back(fits ? static_cast<int>(index) : found->second);
  }
  return circuit;
}

}  // namespace

int match_name(const Source& source, const JsonValue& place, std::string_view name,
               const NameTable& names) {
  const auto index = names.find(name);
  if (!index) {
    throw MismatchError(source.place(place.offset()) + ": " + names.unknown(name));
  }
  return *index;
}

std::string write_certificate(const Problem& problem, const Certificate& certificate) {
  JsonObject json;
  json.string("kind", certificate_kinds.at(static_cast<std::size_t>(certificate.kind)))
      .integer("ii_bound", certificate.ii_bound);
  if (!certificate.dependences.empty()) {
    json.raw("dependences", circuit_json(problem, certificate.dependences));
  }
  if (!certificate.resources.empty()) {
    std::vector<std::string> names;
    names.reserve(certificate.resources.size());
    for (const int resource : certificate.resources) {
      names.push_back(json_string(cited(problem.resources, resource).name));
    }
    json.raw("resources", json_list(names));
  }
  if (!certificate.weights.empty()) {
    JsonObject weights;
    for (int i = 0; i < count(certificate.weights); ++i) {
      weights.unless(cited(problem.operations, i).name, certificate.weights[i], 0);
    }
    json.integer("slot_capacity", certificate.slot_capacity).raw("weights", weights.line());
  }
  return json.line();
}

Certificate read_certificate(const Source& source, const JsonValue& json, const Problem& problem,
                             const NameTable& operations) {
  json.allow_keys({"kind", "ii_bound", "dependences", "resources", "slot_capacity", "weights"});
  Certificate certificate;
  certificate.kind = static_cast<Certificate::Kind>(json.at("kind").choice(certificate_kinds));
  certificate.ii_bound = json.at("ii_bound").integer(any_figure);
  if (const auto circuit = json.find("dependences")) {
    certificate.dependences = read_circuit(source, *circuit, problem, operations);
  }
  const NameTable resources("resource", problem.resources);
  for (const JsonValue& name : json.list("resources")) {
    certificate.resources.push_back(match_name(source, name, name.string(), resources));
  }
  if (const auto weights = json.find("weights")) {
    certificate.slot_capacity = json.at("slot_capacity").integer(any_figure);
    certificate.weights.resize(problem.operations.size());
    for (const JsonValue& weight : weights->members()) {
      certificate.weights[match_name(source, weight, weight.key(), operations)] =
          weight.integer(any_figure);
    }
  }
  return certificate;
}

}  // namespace loopfold::io
