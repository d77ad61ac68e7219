// Gives an SSP instance its meaning as a problem.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/name_table.hpp"
#include "io/formats/ssp.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io::ssp {
namespace {

/// Follows `module::library::type` down from a scope. Null if it leads nowhere.
const Type* find_shared(const File& file, const Scoped<Type>& types, int scope,
                        std::string_view path) {
  while (true) {
    if (const auto type = types.find({scope, std::string(path)}); type != types.end()) {
      return &type->second;
    }
    const std::size_t end = path.find("::");
    const auto inner = file.modules.find({scope, std::string(path.substr(0, end))});
    if (end == std::string_view::npos || inner == file.modules.end()) {
      return nullptr;
    }
    scope = inner->second;
    path.remove_prefix(end + 2);
  }
}

class InstanceReader {
 public:
  InstanceReader(const Source& source, const File& file, const Instance& instance)
      : source_(source), file_(file), instance_(instance) {}

  Problem read() {
    problem_.name = instance_.name;
    read_property(source_, instance_.properties, "II", any_time, {"II"});
    add_own_types(resource_types_);
    add_own_types(operator_types_);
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
  struct Meaning {
    std::optional<Time> latency;
    std::optional<int> resource;  ///< Absent: unlimited.
  };

  /// Operator types or resource types, by the names that operations give them.
  struct TypeTable {
    bool of_operators;
    NameTable names;
    std::vector<const Type*> types = {};
  };

  void add_own_types(TypeTable& table) {
    for (const Library& library : instance_.libraries) {
      for (const Type& type :
           table.of_operators ? library.operator_types : library.resource_types) {
        add_type(table, type, type.name.text);
        if (!library.name.empty()) {
          add_type(table, type, library.name + "::" + type.name.text);
        }
      }
    }
  }

  /// A limit makes a resource of its type. Files from before 2025 put it on the operator type.
  void add_type(TypeTable& table, const Type& type, const std::string& name) {
    table.names.declare(source_, type.name.offset, name);
    table.types.push_back(&type);
    if (meanings_.contains(&type)) {
      return;
    }
    const auto value_of = [&](std::string_view property) {
      // The delays serve chaining problems, which may share a library with these.
      return table.of_operators
                 ? read_property(source_, type.properties, property, non_negative,
                                 {"latency", "limit", "incDelay", "outDelay"})
                 : read_property(source_, type.properties, property, non_negative, {"limit"});
    };
    Meaning& meaning = meanings_[&type];
    meaning.latency = value_of("latency");
    if (const auto limit = value_of("limit")) {
      meaning.resource = problem_.add_resource({resource_names_.declare_unused(name), *limit});
    }
  }

  /// A type outside the instance joins the problem when it is first used. The nearest one counts.
  Meaning look_up(TypeTable& table, const Name& name) {
    const Scoped<Type>& shared = table.of_operators ? file_.operator_types : file_.resource_types;
    for (int scope = instance_.scope; scope != no_scope && !table.names.find(name.text);
         scope = file_.outer_scopes[scope]) {
      if (const Type* type = find_shared(file_, shared, scope, name.text)) {
        add_type(table, *type, name.text);
      }
    }
    return meanings_.at(table.types[table.names.resolve(source_, name.offset, name.text)]);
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
    const Meaning type = look_up(operator_types_, node.type);
    if (!type.latency) {
      source_.fail(node.type.offset,
                   fmt::format("operator type {} has no latency", quote(node.type.text)));
    }
    read_property(source_, node.properties, "t", any_time, {"t"});
    Operation operation{operation_name(node), *type.latency};
    std::set<int> held;
    for (const Name& name : node.uses) {
      if (const auto resource = look_up(resource_types_, name).resource) {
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
  const File& file_;
  const Instance& instance_;
  TypeTable operator_types_{true, NameTable("operator type")};
  TypeTable resource_types_{false, NameTable("resource type")};
  std::map<const Type*, Meaning> meanings_;
  NameTable resource_names_{"resource"};
  NameTable operation_names_{"operation"};
  NameTable symbols_{"operation"};
  NameTable values_{"value"};
  std::vector<int> symbol_owners_;
  std::vector<int> value_owners_;
  Problem problem_;
};

}  // namespace

const Property* find_property(const Properties& properties, std::string_view name) {
  const auto found = std::ranges::find(properties.list, name, &Property::name);
  return found == properties.list.end() ? nullptr : &*found;
}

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
  return file.instances[found - names.begin()];
}

void require_cyclic(const Source& source, const Instance& instance) {
  if (instance.kind.text != "ModuloProblem" && instance.kind.text != "CyclicProblem") {
    source.fail(instance.kind.offset,
                fmt::format("the problem kind {} is not supported; only 'ModuloProblem' and "
                            "'CyclicProblem' are",
                            quote(instance.kind.text)));
  }
}

Problem read_instance(const Source& source, const File& file, const Instance& instance) {
  require_cyclic(source, instance);
  return InstanceReader(source, file, instance).read();
}

}  // namespace loopfold::io::ssp
