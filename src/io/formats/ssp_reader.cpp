// Gives an SSP instance its meaning as a problem. As in CIRCT, a property binds only the kinds of
// problem that have it; elsewhere it gets a note.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/name_table.hpp"
#include "io/formats/ssp.hpp"
#include "io/formats/ssp_kinds.hpp"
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
    const auto inner = file.inner_scopes.find({scope, std::string(path.substr(0, end))});
    if (end == std::string_view::npos || inner == file.inner_scopes.end()) {
      return nullptr;
    }
    scope = inner->second;
    path.remove_prefix(end + 2);
  }
}

class InstanceReader {
 public:
  InstanceReader(const Source& source, const File& file, const Instance& instance,
                 std::optional<double> clock_period, Notes notes)
      : source_(source),
        file_(file),
        instance_(instance),
        kind_(kind_of(source, instance)),
        notes_(notes),
        problem_{.clock_period = clock_period} {}

  Problem read() {
    problem_.name = instance_.name;
    if (read_ii(source_, instance_) && !kind_.is_cyclic) {
      pass_over(instance_.properties, "II");
    }
    add_own_types(resource_types_);
    add_own_types(operator_types_);
    declare_sources();
    for (const Node& node : instance_.nodes) {
      add_operation(node);
    }
    for (int to = 0; to < std::ssize(instance_.nodes); ++to) {
      add_dependences(to);
    }
    if (!kind_.is_cyclic) {
      problem_.limits = acyclic_limits(problem_);
      note_once("kind", instance_.kind.offset,
                fmt::format("a {} is no loop: it is scheduled as one stage, at an II of {} that "
                            "leaves room for all, so read the length",
                            kind_.name, *problem_.limits.min_ii));
    }
    return std::move(problem_);
  }

 private:
  struct Meaning {
    std::optional<Time> latency;
    std::optional<int> resource;  ///< Absent: unlimited.
    const Type* type = nullptr;
  };

  /// Operator types or resource types, by the names that operations give them.
  struct TypeTable {
    bool of_operators;
    NameTable names;
    std::vector<const Type*> types = {};
  };

  void note_once(std::string_view topic, std::size_t offset, std::string_view text) {
    if (notes_ == Notes::given && noted_.insert(topic).second) {
      source_.note(offset, text);
    }
  }

  void pass_over(const Properties& properties, std::string_view name) {
    if (const Property* property = find_property(properties, name)) {
      note_once(name, property->offset,
                fmt::format("'{}' has no effect in a {}, as in CIRCT", name, kind_.name));
    }
  }

  double delay_of(const Type& type, std::string_view name) {
    if (!kind_.has_delays) {
      pass_over(type.properties, name);
      return 0;
    }
    const Property* property = find_property(type.properties, name);
    if (property == nullptr) {
      source_.fail(type.name.offset, fmt::format("operator type {} has no '{}', which a {} needs",
                                                 quote(type.name.text), name, kind_.name));
    }
    const double delay = read_delay(source_, *property);
    if (delay > 0 && !problem_.clock_period) {
      source_.fail(property->offset,
                   "delays need a clock period, which SSP does not hold; give --clock-period");
    }
    return delay;
  }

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
    if (meanings_.contains(type.name.offset)) {
      return;
    }
    const auto value_of = [&](std::string_view property) {
      return table.of_operators
                 ? read_property(source_, type.properties, property, non_negative,
                                 {"latency", "limit", "incDelay", "outDelay"})
                 : read_property(source_, type.properties, property, non_negative, {"limit"});
    };
    Meaning& meaning = meanings_[type.name.offset];
    meaning.type = &type;
    meaning.latency = value_of("latency");
    const auto limit = value_of("limit");
    if (!limit || !kind_.has_limits) {
      pass_over(type.properties, "limit");
      return;
    }
    meaning.resource = problem_.add_resource({resource_names_.declare_unused(name), *limit});
    if (table.of_operators &&
        std::ranges::any_of(instance_.libraries, &Library::is_resource_block)) {
      note_once("operator limit", type.name.offset,
                "the 'limit' of an operator type is kept, though CIRCT now takes limits from "
                "resource types only");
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
    return meanings_.at(
        table.types[table.names.resolve(source_, name.offset, name.text)]->name.offset);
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
    Operation operation{.name = operation_name(node),
                        .duration = *type.latency,
                        .delay_in = delay_of(*type.type, "incDelay"),
                        .delay_out = delay_of(*type.type, "outDelay")};
    if (operation.duration == 0 && operation.delay_in != operation.delay_out) {
      note_once("delays", type.type->name.offset,
                "CIRCT refuses an operator type of latency 0 whose two delays differ; here each "
                "counts as given");
    }
    read_start(source_, node);
    if (!kind_.has_delays) {
      pass_over(node.properties, "z");
    }
    std::set<int> held;
    for (const Name& name : node.uses) {
      if (const auto resource = look_up(resource_types_, name).resource) {
        if (!held.insert(*resource).second) {
          source_.fail(name.offset, fmt::format("resource {} is used twice", quote(name.text)));
        }
        operation.uses.push_back({*resource});
      }
    }
    if (operation.duration == 0 && !operation.uses.empty()) {
      note_once("latency", node.offset,
                "CIRCT's schedulers refuse an operation of latency 0 on a limited resource; here "
                "it holds the resource for one cycle");
    }
    if (type.resource) {
      operation.uses.push_back({*type.resource});
    }
    problem_.add_operation(std::move(operation));
  }

  std::int64_t distance_of(const Operand& operand) {
    const auto distance =
        read_property(source_, operand.properties, "dist", non_negative, {"dist"});
    if (!kind_.is_cyclic) {
      pass_over(operand.properties, "dist");
      return 0;
    }
    return distance.value_or(0);
  }

  void add_dependences(int to) {
    std::map<int, std::int64_t> auxiliary;  // The distance, by source.
    for (const Operand& operand : instance_.nodes[to].operands) {
      const auto& [offset, name] = operand.source;
      const int from = operand.is_value ? value_owners_[values_.resolve(source_, offset, name)]
                                        : symbol_owners_[symbols_.resolve(source_, offset, name)];
      const std::int64_t distance = distance_of(operand);
      if (!operand.is_value && auxiliary.try_emplace(from, distance).first->second != distance) {
        note_once("pair", offset,
                  "both dependences between these operations are kept, though CIRCT keeps only the "
                  "last distance given");
      }
      if (operand.is_value && distance != 0 && kind_.has_delays) {
        note_once("carried value", offset,
                  "CIRCT refuses a distance on a value in a chaining problem; here the dependence "
                  "is kept, and does not chain");
      }
      problem_.add_dependence({from, to, problem_.operations[from].duration, distance,
                               operand.is_value ? DependenceKind::data : DependenceKind::order});
    }
  }

  const Source& source_;
  const File& file_;
  const Instance& instance_;
  Kind kind_;
  Notes notes_;
  std::set<std::string_view> noted_;
  TypeTable operator_types_{true, NameTable("operator type")};
  TypeTable resource_types_{false, NameTable("resource type")};
  std::map<std::size_t, Meaning> meanings_;  // By the type's place, which all its names share.
  NameTable resource_names_{"resource"};
  NameTable operation_names_{"operation"};
  NameTable symbols_{"operation"};
  NameTable values_{"value"};
  std::vector<int> symbol_owners_;
  std::vector<int> value_owners_;
  Problem problem_;
};

}  // namespace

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

Problem read_instance(const Source& source, const File& file, const Instance& instance,
                      std::optional<double> clock_period, Notes notes) {
  return InstanceReader(source, file, instance, clock_period, notes).read();
}

}  // namespace loopfold::io::ssp
