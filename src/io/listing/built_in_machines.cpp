// The ST200, and AArch64's register views. The ST200's resources and demands are published;
// opcodes' latencies and the width of a short immediate are assumed.
#include <string>
#include <utility>
#include <vector>

#include "io/formats/text.hpp"
#include "io/listing/machine.hpp"
#include "io/listing/st200.hpp"

namespace loopfold::listing {
namespace {

constexpr int short_immediate_bits = 9;
constexpr int branch_registers = 1;

/// Adds the class, and after it its form with an extended immediate.
void add_both_forms(Machine& machine, InstructionClass form, const st200::Class& plain,
                    const st200::Class& extended) {
  form.latency = form.role == Role::store ? 1 : plain.latency;
  form.uses = st200::uses(extended);
  InstructionClass short_form = form;
  short_form.uses = st200::uses(plain);
  short_form.immediate_bits = short_immediate_bits;
  machine.classes.push_back(std::move(short_form));
  machine.classes.push_back(std::move(form));
}

Machine st200_machine() {
  Machine machine{
      .name = "st200", .resources = st200::resources(), .register_files = {{"gpr"}, {"br"}}};
  add_both_forms(
      machine,
      {.opcodes = {"add",  "sub",    "and",    "andc",   "or",     "orc",  "xor",  "shl", "shr",
                   "shru", "sh1add", "sh2add", "sh3add", "sh4add", "min",  "minu", "max", "maxu",
                   "mov",  "slct",   "slctf",  "sxtb",   "sxth",   "zxtb", "zxth", "nop"}},
      st200::alu, st200::alux);
  add_both_forms(machine,
                 {.opcodes = {"cmpeq", "cmpne", "cmplt", "cmpltu", "cmple", "cmpleu", "cmpgt",
                              "cmpgtu", "cmpge", "cmpgeu"},
                  .register_file = branch_registers},
                 st200::alu, st200::alux);
  add_both_forms(machine,
                 {.opcodes = {"mul", "mull", "mullu", "mulh", "mulhu", "mulll", "mulllu", "mullh",
                              "mullhu", "mulhh", "mulhhu", "mulhs"}},
                 st200::mul, st200::mulx);
  add_both_forms(
      machine, {.opcodes = {"ld", "load", "ldw", "ldh", "ldhu", "ldb", "ldbu"}, .role = Role::load},
      st200::mem, st200::memx);
  add_both_forms(machine, {.opcodes = {"st", "store", "stw", "sth", "stb"}, .role = Role::store},
                 st200::mem, st200::memx);
  machine.classes.push_back({.opcodes = {"br", "brf", "goto"},
                             .role = Role::branch,
                             .latency = st200::ctl.latency,
                             .uses = st200::uses(st200::ctl)});
  return machine;
}

}  // namespace

Views aarch64_views() {
  return {{"x#", {0, 8}}, {"w#", {0, 4}}, {"z#", {1, 0}}, {"v#", {1, 16}}, {"q#", {1, 16}},
          {"d#", {1, 8}}, {"s#", {1, 4}}, {"h#", {1, 2}}, {"b#", {1, 1}}};
}

std::optional<Machine> built_in_machine(const std::string& name) {
  if (io::lower_case(name) == "st200") {
    return st200_machine();
  }
  return std::nullopt;
}

}  // namespace loopfold::listing
