// Machine files: resources, register files and uses as in a problem file, plus instruction classes.
#include <fmt/core.h>

#include <array>
#include <map>
#include <string>
#include <string_view>

#include "io/formats/json_parts.hpp"
#include "io/formats/json_value.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/text.hpp"
#include "io/listing/machine.hpp"

namespace loopfold::listing {
namespace {

constexpr std::array<std::string_view, 4> role_names = {"compute", "load", "store", "branch"};
constexpr io::Range immediate_widths{1, 64};

class MachineReader {
 public:
  Machine read(const io::JsonValue& root) {
    if (root.find("operations")) {
      root.fail("this is a problem file; a machine file has 'classes' in place of 'operations'");
    }
    io::require_version_1(root);
    root.allow_keys({"version", "name", "resources", "register_files", "classes"});
    Machine machine;
    if (const auto name = root.find("name")) {
      machine.name = name->string();
    }
    machine.resources = io::read_resources(root, resources_);
    machine.register_files = io::read_register_files(root, register_files_);
    if (machine.register_files.empty()) {
      machine.register_files.push_back({"registers"});
    }
    for (const io::JsonValue& element : root.at("classes").elements()) {
      machine.classes.push_back(read_class(element));
    }
    return machine;
  }

 private:
  InstructionClass read_class(const io::JsonValue& object) {
    object.allow_keys({"name", "opcodes", "kind", "latency", "uses", "alternatives",
                       "register_file", "immediate_bits"});
    object.at("name").declare_in(classes_);
    Operation held;
    io::read_reservations(object, resources_, held);
    InstructionClass form{.latency = object.find_integer("latency", io::positive).value_or(1),
                          .uses = held.uses,
                          .alternatives = held.alternatives};
    if (const auto kind = object.find("kind")) {
      form.role = static_cast<Role>(kind->choice(role_names));
    }
    if (const auto file = object.find("register_file")) {
      form.register_file = file->resolve_in(register_files_);
    }
    if (const auto bits = object.find_integer("immediate_bits", immediate_widths)) {
      form.immediate_bits = static_cast<int>(*bits);
    }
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

}  // namespace loopfold::listing
