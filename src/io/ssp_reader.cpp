// Gives an SSP instance its meaning: a problem, and the solution that it may carry.
#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/formats.hpp"
#include "io/name_table.hpp"
#include "io/ssp_syntax.hpp"
#include "io/text.hpp"

namespace loopfold::io {
namespace ssp {
namespace {

const Instance& choose(const Source& source, const File& file, std::string_view wanted) {
  std::vector<std::string_view> names;
  for (const Instance& instance : file.instances) {
    names.emplace_back(instance.name);
  }
  if (wanted.empty() && names.size() > 1) {
    source.fail(fmt::format("the file holds {} instances; choose one with --instance: {}",
                            names.size(), quote_list(names)));
  }
  if (wanted.starts_with('@') && std::ranges::find(names, wanted) == names.end()) {
    wanted.remove_prefix(1);
  }
  const bool takes_file_name = names.front().empty() && wanted == source.stem();
  const auto found =
      wanted.empty() || takes_file_name ? names.begin() : std::ranges::find(names, wanted);
  if (found == names.end()) {
    source.fail(unknown_name("instance", wanted, names));
  }
  const Instance& instance = file.instances[found - names.begin()];
  if (instance.kind.text != "ModuloProblem" && instance.kind.text != "CyclicProblem") {
    source.fail(instance.kind.offset,
                fmt::format("the problem kind {} is not supported; only 'ModuloProblem' and "
                            "'CyclicProblem' are",
                            quote(instance.kind.text)));
  }
  return instance;
}

const Property* find_property(const Properties& properties, std::string_view name) {
  const auto found = std::ranges::find(properties.list, name, &Property::name);
  return found == properties.list.end() ? nullptr : &*found;
}

/// Fails on a repeated property, and on one outside `known`.
std::optional<std::int64_t> read_property(const Source& source, const Properties& properties,
                                          std::string_view name, Range range,
                                          std::initializer_list<std::string_view> known) {
  for (const Property& property : properties.list) {
    if (std::ranges::find(known, property.name) == known.end()) {
      source.fail(property.offset, unknown_name("property", property.name, known));
    }
    if (find_property(properties, property.name) != &property) {
      source.fail(property.offset, fmt::format("duplicate property {}", quote(property.name)));
    }
  }
  const Property* property = find_property(properties, name);
  if (property == nullptr) {
    return std::nullopt;
  }
  return source.integer(property->value_offset, property->value, name, range);
}

/// Operator types or resource types, by the names that operations give them.
class TypeTable {
 public:
  struct Entry {
    std::optional<Time> latency;
    std::optional<int> resource;  ///< Absent: unlimited.
  };

  TypeTable(const Source& source, std::string_view what) : source_(source), names_(what) {}

  void add(std::size_t offset, std::string_view name, Entry entry) {
    names_.declare(source_, offset, name);
    entries_.push_back(entry);
  }

  const Entry& operator[](const Name& name) const {
    return entries_[names_.resolve(source_, name.offset, name.text)];
  }

 private:
  const Source& source_;
  NameTable names_;
  std::vector<Entry> entries_;
};

class InstanceReader {
 public:
  InstanceReader(const Source& source, const File& file, const Instance& instance)
      : source_(source), instance_(instance) {
    for (const Library& library : instance.libraries) {
      scopes_.push_back({&library, true});
    }
    // `// -----` splits a test file into independent parts.
    constexpr std::string_view split = "\n// -----";
    const std::size_t start = source.text().rfind(split, instance.offset) + 1;
    const std::size_t end = source.text().find(split, instance.offset);
    for (const Library& library : file.libraries) {
      if (library.offset >= start && library.offset < end) {
        scopes_.push_back({&library, false});
      }
    }
  }

  Problem read() {
    problem_.name = instance_.name;
    read_property(source_, instance_.properties, "II", any_time, {"II"});
    add_types(&Library::resource_types, resource_types_, {"limit"});
    add_types(&Library::operator_types, operator_types_, {"latency", "limit"});
    declare_sources();
    for (const Node& node : instance_.nodes) {
      add_operation(node);
    }
    for (int to = 0; to < std::ssize(instance_.nodes); ++to) {
      for (const Operand& operand : instance_.nodes[to].operands) {
        add_dependence(operand, to);
      }
    }
    return std::move(problem_);
  }

 private:
  struct Scope {
    const Library* library;
    bool is_own;
  };

  /// A limit makes a resource of its type. Files from before 2025 put it on the operator type.
  void add_types(std::vector<Type> Library::* kind, TypeTable& table,
                 std::initializer_list<std::string_view> known) {
    for (const auto [library, is_own] : scopes_) {
      for (const auto& [name, properties] : library->*kind) {
        const std::string qualified = library->name + "::" + name.text;
        TypeTable::Entry entry{read_property(source_, properties, "latency", non_negative, known),
                               std::nullopt};
        if (const auto limit = read_property(source_, properties, "limit", non_negative, known)) {
          entry.resource = problem_.add_resource(
              {resource_names_.declare_unused(is_own ? name.text : qualified), *limit});
        }
        if (is_own) {
          table.add(name.offset, name.text, entry);
        }
        if (!library->name.empty()) {
          table.add(name.offset, qualified, entry);
        }
      }
    }
  }

  void declare_sources() {
    for (int i = 0; i < std::ssize(instance_.nodes); ++i) {
      const Node& node = instance_.nodes[i];
      if (!node.symbol.text.empty()) {
        symbols_.declare(source_, node.symbol.offset, node.symbol.text);
        operation_names_.declare_unused(node.symbol.text);
        symbol_owners_.push_back(i);
      }
      for (const Name& result : node.results) {
        values_.declare(source_, result.offset, result.text);
        value_owners_.push_back(i);
      }
    }
  }

  std::string operation_name(const Node& node) {
    if (!node.symbol.text.empty()) {
      return node.symbol.text;
    }
    return operation_names_.declare_unused(node.results.empty()
                                               ? fmt::format("op{}", problem_.operations.size())
                                               : node.results.front().text);
  }

  void add_operation(const Node& node) {
    if (node.type.text.empty()) {
      source_.fail(node.type.offset, "the operation has no operator type");
    }
    const TypeTable::Entry& type = operator_types_[node.type];
    if (!type.latency) {
      source_.fail(node.type.offset,
                   fmt::format("operator type {} has no latency", quote(node.type.text)));
    }
    read_property(source_, node.properties, "t", any_time, {"t"});
    Operation operation{operation_name(node), *type.latency};
    std::set<int> held;
    for (const Name& name : node.uses) {
      if (const auto resource = resource_types_[name].resource) {
        if (!held.insert(*resource).second) {
          source_.fail(name.offset, fmt::format("resource {} is used twice", quote(name.text)));
        }
        operation.uses.push_back({*resource});
      }
    }
    if (type.resource) {
      operation.uses.push_back({*type.resource});
    }
    problem_.add_operation(std::move(operation));
  }

  void add_dependence(const Operand& operand, int to) {
    const auto& [offset, name] = operand.source;
    const int from = operand.is_value ? value_owners_[values_.resolve(source_, offset, name)]
                                      : symbol_owners_[symbols_.resolve(source_, offset, name)];
    problem_.add_dependence(
        {from, to, problem_.operations[from].duration,
         read_property(source_, operand.properties, "dist", non_negative, {"dist"}).value_or(0),
         operand.is_value ? DependenceKind::data : DependenceKind::order});
  }

  const Source& source_;
  const Instance& instance_;
  std::vector<Scope> scopes_;
  TypeTable operator_types_{source_, "operator type"};
  TypeTable resource_types_{source_, "resource type"};
  NameTable resource_names_{"resource"};
  NameTable operation_names_{"operation"};
  NameTable symbols_{"operation"};
  NameTable values_{"value"};
  std::vector<int> symbol_owners_;
  std::vector<int> value_owners_;
  Problem problem_;
};

/// Copies the text up to the property, then writes it. `copied` is how far the text is used up.
void rewrite_property(const Source& source, const Properties& properties, std::string_view name,
                      Time value, std::size_t& copied, std::string& text) {
  const Property* old = find_property(properties, name);
  const std::size_t offset = old != nullptr ? old->value_offset : properties.offset;
  text += source.text().substr(copied, offset - copied);
  copied = offset;
  if (old != nullptr) {
    text += std::to_string(value);
    copied += old->value.size();
  } else if (properties.has_brackets) {
    text += fmt::format("{}<{}>{}", name, value, properties.list.empty() ? "" : ", ");
  } else {
    text += fmt::format(" [{}<{}>]", name, value);
  }
}

}  // namespace
}  // namespace ssp

std::vector<std::string> ssp_instances(const Source& source) {
  std::vector<std::string> names;
  for (const ssp::Instance& instance : ssp::parse(source).instances) {
    names.push_back(instance.name.empty() ? source.stem() : instance.name);
  }
  return names;
}

Problem read_ssp(const Source& source, const std::string& instance) {
  const ssp::File file = ssp::parse(source);
  return ssp::InstanceReader(source, file, ssp::choose(source, file, instance)).read();
}

std::optional<Schedule> read_ssp_solution(const Source& source, const std::string& instance) {
  const ssp::File file = ssp::parse(source);
  const ssp::Instance& chosen = ssp::choose(source, file, instance);
  const auto ii = ssp::read_property(source, chosen.properties, "II", any_time, {"II"});
  Schedule schedule{ii.value_or(0), {}, std::vector<int>(chosen.nodes.size())};
  const ssp::Node* unscheduled = nullptr;
  for (const ssp::Node& node : chosen.nodes) {
    if (const auto start = ssp::read_property(source, node.properties, "t", any_time, {"t"})) {
      schedule.starts.push_back(*start);
    } else if (unscheduled == nullptr) {
      unscheduled = &node;
    }
  }
  if (!ii && schedule.starts.empty() && unscheduled != nullptr) {
    return std::nullopt;
  }
  if (!ii) {
    throw MismatchError(source.place(chosen.offset) +
                        ": the solution has no initiation interval [II<n>]");
  }
  if (unscheduled != nullptr) {
    throw MismatchError(source.place(unscheduled->offset) +
                        ": the solution gives this operation no start [t<n>]");
  }
  return schedule;
}

std::string replace_ssp_solution(const Source& source, const std::string& instance,
                                 const Schedule& schedule) {
  const ssp::File file = ssp::parse(source);
  const ssp::Instance& chosen = ssp::choose(source, file, instance);
  require_start_for_each(chosen.nodes.size(), schedule);
  std::string text;
  std::size_t copied = 0;
  ssp::rewrite_property(source, chosen.properties, "II", schedule.ii, copied, text);
  for (std::size_t i = 0; i < chosen.nodes.size(); ++i) {
    ssp::rewrite_property(source, chosen.nodes[i].properties, "t", schedule.starts[i], copied,
                          text);
  }
  text += source.text().substr(copied);
  return text.ends_with('\n') ? text : text + '\n';
}

}  // namespace loopfold::io
