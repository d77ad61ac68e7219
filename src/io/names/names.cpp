// Enumerations to and from the names that files and the command line use.
#include "loopfold/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/names/enum_names.hpp"
#include "loopfold/error.hpp"
#include "loopfold/io.hpp"

namespace loopfold {
namespace {

template <typename Enum>
std::string_view enumerator_name(Enum value, std::span<const std::string_view> names) {
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names[index] : "invalid";
}

template <typename Enum>
Enum enumerator_named(std::string_view name, std::span<const std::string_view> names,
                      std::string_view kind) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw Error(fmt::format("unknown {} '{}'; choose {}", kind, name, model::list_choices(names)));
  }
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string model::list_choices(std::span<const std::string_view> names) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) {
      text += i + 1 < names.size() ? ", " : " or ";
    }
    text += names[i];
  }
  return text;
}

std::string_view version() { return LOOPFOLD_VERSION; }

std::string_view to_string(Objective objective) {
  return enumerator_name(objective, model::objective_names);
}

std::string_view to_string(Method method) { return enumerator_name(method, model::method_names); }

std::string_view to_string(Status status) { return enumerator_name(status, model::status_names); }

std::string_view to_string(Formulation formulation) {
  return enumerator_name(formulation, model::formulation_names);
}

std::string_view to_string(Retiming retiming) {
  return enumerator_name(retiming, model::retiming_names);
}

std::string_view to_string(BoundMethod method) {
  return enumerator_name(method, model::bound_method_names);
}

std::string_view to_string(Format format) { return enumerator_name(format, model::format_names); }

Objective parse_objective(std::string_view name) {
  return enumerator_named<Objective>(name, model::objective_names, "objective");
}

Method parse_method(std::string_view name) {
  return enumerator_named<Method>(name, model::method_names, "method");
}

Status parse_status(std::string_view name) {
  return enumerator_named<Status>(name, model::status_names, "status");
}

Formulation parse_formulation(std::string_view name) {
  return enumerator_named<Formulation>(name, model::formulation_names, "formulation");
}

Retiming parse_retiming(std::string_view name) {
  return enumerator_named<Retiming>(name, model::retiming_names, "retiming");
}

BoundMethod parse_bound_method(std::string_view name) {
  return enumerator_named<BoundMethod>(name, model::bound_method_names, "bound method");
}

Format parse_format(std::string_view name) {
  return enumerator_named<Format>(name, model::format_names, "format");
}

}  // namespace loopfold
