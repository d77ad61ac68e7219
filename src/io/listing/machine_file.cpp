// Machine files: resources, register files and uses as in a problem file, plus instruction classes.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "io/formats/file_names.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/json_value.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/text.hpp"
#include "io/listing/cursor.hpp"
#include "io/listing/machine.hpp"
#include "solver/model/validate.hpp"

namespace loopfold::listing {
namespace {

constexpr std::array<std::string_view, 4> role_names = {"compute", "load", "store", "branch"};
constexpr std::array<std::string_view, 2> destination_places = {"first", "last"};
constexpr std::array<std::string_view, 1> built_in_views = {"aarch64"};
constexpr io::Range immediate_widths{1, 64};
constexpr io::Range byte_counts{1, 256};
constexpr io::Range result_counts{0, 64};

std::optional<int> find_small_integer(const io::JsonValue& object, std::string_view key,
                                      io::Range range) {
  const auto value = object.find_integer(key, range);
  return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

std::string register_name(const io::JsonValue& place, std::string_view name) {
  const auto fits = [](char c) { return syntax::is_name_character(c) || c == '#'; };
  if (name.empty() || io::is_digit(name.front()) || !std::ranges::all_of(name, fits)) {
    place.fail(fmt::format("{} is not a register's name", io::quote(name)));
  }
  return std::string(name);
}

std::optional<std::vector<std::string>> find_registers(const io::JsonValue& object,
                                                       std::string_view key) {
  if (!object.find(key)) {
    return std::nullopt;
  }
  std::vector<std::string> names;
  for (const io::JsonValue& name : object.list(key)) {
    names.push_back(register_name(name, name.string()));
  }
  return names;
}

/// Fails on a key that would have no effect for this kind of class.
void check_keys_for_role(const io::JsonValue& object, Role role) {
  const auto only_if = [&](bool applies, std::string_view key) {
    if (const auto value = object.find(key); value && !applies) {
      value->fail(fmt::format("'{}' does not apply to a class of kind '{}'", key,
                              role_names[static_cast<std::size_t>(role)]));
    }
  };
  only_if(role == Role::load || role == Role::store, "bytes");
  only_if(role == Role::load || role == Role::store, "writeback_latency");
  only_if(role == Role::load || role == Role::compute, "results");
  only_if(role == Role::load || role == Role::compute, "accumulates");
  only_if(role == Role::load || role == Role::compute, "offset");
  only_if(role != Role::branch, "writes");
}

/// Listings spell these names, and emitted code does.
void check_register_names(const io::JsonValue& root) {
  for (const io::JsonValue& file : root.list("register_files")) {
    for (const io::JsonValue& name : file.list("registers")) {
      if (register_name(name, name.string()).find('#') != std::string::npos) {
        name.fail("'#' stands for a number only in 'views'; name each register in full");
      }
    }
  }
}

/// A clock period or a delay, above 0.
double read_decimal(const io::JsonValue& value) {
  if (const std::string fault = model::clock_period_fault(value.real()); !fault.empty()) {
    value.fail(fmt::format("{} {}", value.key(), fault));
  }
  return value.real();
}

void read_timing(const io::JsonValue& object, bool has_clock, InstructionClass& form) {
  const bool may_chain = has_clock && form.role == Role::compute;
  form.latency =
      object.find_integer("latency", may_chain ? io::non_negative : io::positive).value_or(1);
  form.writeback_latency = object.find_integer("writeback_latency", io::positive).value_or(1);
  form.offset = object.find_integer("offset", io::non_negative).value_or(0);
  if (form.offset > 0 && form.offset >= form.latency) {
    object.at("offset").fail(
        fmt::format("'offset' must be below the latency {}: it is the last cycle in which a "
                    "result's register still holds the old value",
                    form.latency));
  }
  for (const auto& [key, delay] :
       {std::pair("delay_in", &form.delay_in), {"delay_out", &form.delay_out}}) {
    if (const auto value = object.find(key)) {
      *delay = value->real() == 0 ? 0 : read_decimal(*value);
      if (*delay > 0 && !has_clock) {
        value->fail(fmt::format("'{}' needs a 'clock_period' in the machine", key));
      }
    }
  }
}

class MachineReader {
 public:
  Machine read(const io::JsonValue& root) {
    if (root.find("operations")) {
      root.fail("this is a problem file; a machine file has 'classes' in place of 'operations'");
    }
    io::require_version_1(root);
    root.allow_keys({"version", "name", "resources", "register_files", "classes", "views",
                     "destination", "arrays", "ports_per_array", "clock_period"});
    Machine machine;
    if (const auto name = root.find("name")) {
      machine.name = name->string();
    }
    machine.resources = io::read_resources(root, resources_);
    machine.register_files = io::read_register_files(root, register_files_);
    check_register_names(root);
    if (const auto period = root.find("clock_period")) {
      machine.clock_period = read_decimal(*period);
    }
    if (machine.register_files.empty()) {
      machine.register_files.push_back({"registers"});
    }
    for (const io::JsonValue& element : root.at("classes").elements()) {
      machine.classes.push_back(read_class(element, machine.clock_period.has_value()));
    }
    if (const auto views = root.find("views")) {
      machine.views = read_views(*views);
    }
    if (const auto place = root.find("destination")) {
      machine.has_destination_last = place->choice(destination_places) == 1;
    }
    for (const io::JsonValue& array : root.list("arrays")) {
      add_array(array, machine);
    }
    machine.ports_per_array = root.find_integer("ports_per_array", io::positive);
    return machine;
  }

 private:
  Views read_views(const io::JsonValue& list) const {
    if (list.type() == io::JsonType::string) {
      list.choice(built_in_views);
      return aarch64_views();
    }
    Views views;
    int family = 0;
    for (const io::JsonValue& element : list.elements()) {
      add_family(element, family++, views);
    }
    return views;
  }

  void add_family(const io::JsonValue& object, int family, Views& views) const {
    object.allow_keys({"bytes", "partial", "register_file"});
    const auto file = object.find("register_file");
    const std::vector<io::JsonValue> members = object.at("bytes").members();
    for (const io::JsonValue& member : members) {
      const std::string pattern = io::lower_case(register_name(member, member.key()));
      const auto marks = std::ranges::count(pattern, '#');
      if (marks > 1 || marks != std::ranges::count(members.front().key(), '#')) {
        member.fail("the views of one register all have one '#' for its number, or all have none");
      }
      const View view{
          .family = family,
          .bytes = static_cast<int>(member.integer(byte_counts)),
          .register_file = file ? std::optional(file->resolve_in(register_files_)) : std::nullopt};
      if (!views.emplace(pattern, view).second) {
        member.fail(fmt::format("duplicate view {}", io::quote(pattern)));
      }
    }
    for (const io::JsonValue& name : object.list("partial")) {
      const auto view = views.find(io::lower_case(name.string()));
      if (view == views.end() || view->second.family != family) {
        name.fail(fmt::format("{} is not one of the views in 'bytes'", io::quote(name.string())));
      }
      view->second.is_partial = true;
    }
  }

  void add_array(const io::JsonValue& object, Machine& machine) const {
    object.allow_keys({"name", "ports", "uses"});
    Operation held;
    io::read_reservations(object, resources_, held);
    const io::JsonValue name = object.at("name");
    const ArrayAccess access{object.find_integer("ports", io::positive), held.uses};
    if (!machine.arrays.emplace(io::lower_case(name.string()), access).second) {
      name.fail(fmt::format("duplicate array {}", io::quote(name.string())));
    }
  }

  InstructionClass read_class(const io::JsonValue& object, bool has_clock) {
    object.allow_keys({"name", "opcodes", "kind", "latency", "uses", "alternatives",
                       "register_file", "immediate_bits", "results", "accumulates", "reads",
                       "writes", "bytes", "writeback_latency", "offset", "delay_in", "delay_out"});
    object.at("name").declare_in(classes_);
    Operation held;
    io::read_reservations(object, resources_, held);
    InstructionClass form{.uses = held.uses, .alternatives = held.alternatives};
    if (const auto kind = object.find("kind")) {
      form.role = static_cast<Role>(kind->choice(role_names));
    }
    if (const auto file = object.find("register_file")) {
      form.register_file = file->resolve_in(register_files_);
    }
    check_keys_for_role(object, form.role);
    form.immediate_bits = find_small_integer(object, "immediate_bits", immediate_widths);
    form.results = find_small_integer(object, "results", result_counts);
    if (const auto accumulates = object.find("accumulates")) {
      form.accumulates = accumulates->boolean();
    }
    form.reads = find_registers(object, "reads");
    form.writes = find_registers(object, "writes");
    form.bytes = find_small_integer(object, "bytes", byte_counts);
    read_timing(object, has_clock, form);
    for (const io::JsonValue& opcode :
         object.find("opcodes") ? object.list("opcodes") : std::vector{object.at("name")}) {
      add_opcode(opcode, form);
    }
    return form;
  }

  void add_opcode(const io::JsonValue& value, InstructionClass& form) {
    const std::string opcode = io::lower_case(io::trim(value.string()));
    const int width = form.immediate_bits.value_or(immediate_widths.most + 1);
    int& widest = widest_form_[opcode];
    if (width <= widest) {
      value.fail(fmt::format(
          "opcode {} is taken already; a later class can repeat it only for wider 'immediate_bits'",
          io::quote(opcode)));
    }
    widest = width;
    form.opcodes.push_back(opcode);
  }

  io::NameTable resources_{"resource"};
  io::NameTable register_files_{"register file"};
  io::NameTable classes_{"class"};
  std::map<std::string, int> widest_form_;
};

}  // namespace

Machine parse_machine(const io::Source& source) {
  const io::JsonDocument document(source);
  Machine machine = MachineReader().read(document.root());
  if (machine.name.empty()) {
    machine.name = source.stem();
  }
  return machine;
}

std::optional<Machine> find_machine(const std::string& name, const std::string& path) {
  if (auto machine = built_in_machine(name)) {
    return machine;
  }
  std::error_code ignored;
  if (path != "-" && !std::filesystem::exists(io::path_named(path), ignored)) {
    return std::nullopt;
  }
  return parse_machine(io::Source(read_document(path)));
}

Machine machine_of_option(const std::string& option) {
  if (auto machine = find_machine(option, option)) {
    return std::move(*machine);
  }
  throw Error(no_such_machine(option));
}

std::string no_such_machine(const std::string& name) {
  return fmt::format("machine {} is not a file, nor the built-in 'st200'", io::quote(name));
}

}  // namespace loopfold::listing
