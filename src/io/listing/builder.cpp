#include "io/listing/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/text.hpp"
#include "io/listing/addresses.hpp"
#include "io/listing/assignment_rules.hpp"
#include "io/listing/dependences.hpp"
#include "io/listing/mnemonics.hpp"
#include "io/listing/opcodes.hpp"
#include "io/listing/operands.hpp"
#include "io/listing/placement.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/graph/components.hpp"

namespace loopfold::listing {
namespace {

bool fits(const syntax::Operand& operand, std::optional<int> bits) {
  using Kind = syntax::Operand::Kind;
  if (!bits || (operand.kind != Kind::number && operand.kind != Kind::address)) {
    return true;
  }
  const Wide bound = Wide{1} << (*bits - 1);
  return operand.constant && *operand.constant >= -bound && *operand.constant < bound;
}

/// What `add r = r, 4`, `sub r, r, #4` or `r += 4` adds to its result's previous value.
std::optional<std::int64_t> step_of(const syntax::Statement& statement, const Signature& signature,
                                    const Instruction& instruction) {
  const bool adds = is_one_of(signature.opcode, "add addi");
  if ((!adds && !is_one_of(signature.opcode, "sub subi")) || statement.predicate ||
      statement.assignment == (adds ? "-=" : "+=") || instruction.role != Role::compute ||
      instruction.writes.size() != 1 || instruction.reads.size() != 1 ||
      instruction.reads[0].reg != instruction.writes[0].reg) {
    return std::nullopt;
  }
  std::vector<const syntax::Operand*> inputs;
  for (int at = 0; at < count(statement.operands); ++at) {
    if (signature.accesses[at] != Access::written) {
      inputs.push_back(&statement.operands[at]);
    }
  }
  if (inputs.size() != 2) {
    return std::nullopt;
  }
  const bool swapped = adds && inputs[0]->kind == syntax::Operand::Kind::number;
  const syntax::Operand& self = *inputs[swapped ? 1 : 0];
  const syntax::Operand& amount = *inputs[swapped ? 0 : 1];
  if (self.kind != syntax::Operand::Kind::name || !self.is_plain ||
      amount.kind != syntax::Operand::Kind::number || amount.constant.value_or(0) == 0 ||
      std::abs(*amount.constant) > model::max_magnitude) {
    return std::nullopt;
  }
  return adds ? *amount.constant : -*amount.constant;
}

class Builder {
 public:
  Builder(const io::Source& source, syntax::File file, const Machine& machine)
      : source_(source),
        file_(std::move(file)),
        machine_(machine),
        opcodes_(machine),
        views_(views_for(source, file_, machine)) {}

  Listing build() {
    problem_ = {.name = file_.name ? file_.name->text : source_.stem(),
                .resources = machine_.resources,
                .register_files = machine_.register_files,
                .clock_period = machine_.clock_period};
    for (syntax::Statement& statement : file_.statements) {
      add_signature(statement);
    }
    read_instructions();
    name_operations();
    reserve_registers();
    problem_.dependences = register_dependences(body_);
    add_memory_dependences(body_, problem_.dependences);
    if (count(problem_.dependences) > model::max_dependences) {
      source_.fail("the instructions have " + io::too_many(model::max_dependences, "dependences"));
    }
    check_bundles();
    try {
      validate(problem_);
    } catch (const Error& error) {
      source_.fail(error.what());
    }
    return {std::move(problem_), std::make_shared<const Body>(std::move(body_))};
  }

 private:
  void add_signature(syntax::Statement& statement) {
    const auto opcode = opcodes_.find(statement.opcode.text);
    if (!opcode) {
      source_.fail(statement.opcode.offset, opcodes_.unknown(statement.opcode.text));
    }
    const InstructionClass& form = class_of(statement, *opcode);
    signatures_.push_back(signature_of(source_, machine_, views_, {*opcode, &form}, statement));
    if (form.role == Role::branch) {
      check_branch(statement);
    }
  }

  const InstructionClass& class_of(const syntax::Statement& statement,
                                   const std::string& opcode) const {
    for (const InstructionClass* form : opcodes_.classes(opcode)) {
      const auto fit = [&](const syntax::Operand& operand) {
        return fits(operand, form->immediate_bits);
      };
      if (std::ranges::all_of(statement.operands, fit)) {
        return *form;
      }
    }
    source_.fail(
        statement.opcode.offset,
        fmt::format("a constant is too wide for the 'immediate_bits' of {}", io::quote(opcode)));
  }

  void check_branch(const syntax::Statement& branch) {
    const std::string target = branch.operands.empty() ? "" : branch.operands.back().word.text;
    const auto leads_inside = [&](const syntax::Label& label) {
      const std::string& name = label.name.text;
      return label.statement > 0 && label.statement < file_.statements.size() &&
             (name == target || (io::is_digit(name.front()) && name + "b" == target));
    };
    if (branch.bundle != file_.statements.back().bundle || std::exchange(has_branch_, true) ||
        std::ranges::any_of(file_.labels, leads_inside)) {
      source_.fail(branch.opcode.offset,
                   "a listing is the body of one loop: only its last instruction can branch, and "
                   "only back to the first");
    }
  }

  std::optional<int> first_result(int op) const {
    const std::vector<Access>& accesses = signatures_[op].accesses;
    const auto found =
        std::ranges::find_if(accesses, [](Access access) { return access != Access::read; });
    return found == accesses.end() ? std::nullopt
                                   : std::optional(static_cast<int>(found - accesses.begin()));
  }

  /// Whether some result stands before no `=`.
  bool is_assembly() const {
    for (int op = 0; op < count(signatures_); ++op) {
      if (file_.statements[op].assignment.empty() && first_result(op)) {
        return true;
      }
    }
    return false;
  }

  void read_instructions() {
    RegisterTable registers(source_, file_, signatures_, views_, body_);
    OperandReader operands(source_, file_, registers, is_assembly(), body_);
    AddressReader addresses(source_, file_, registers, body_);
    std::map<int, int> assigned_steps;  // By register.
    for (int op = 0; op < count(signatures_); ++op) {
      std::vector<Term> terms = operands.read(op, signatures_[op]);
      if (signatures_[op].address) {
        addresses.read(op, signatures_[op], std::move(terms));
      }
      Instruction& instruction = body_.instructions[op];
      const auto step = step_of(file_.statements[op], signatures_[op], instruction);
      // A second `add j = j, 4` makes an index inexact. Saved results rest on those dependences.
      if (step && (file_.statements[op].assignment != "=" ||
                   ++assigned_steps[instruction.writes[0].reg] == 1)) {
        instruction.writes[0].step = step;
      }
    }
    addresses.finish();
    add_values(registers);
  }

  void add_values(RegisterTable& registers) {
    const std::vector<bool> is_declared = registers.declared_live_out();
    const auto is_named = [](const RegisterFile& file) { return !file.registers.empty(); };
    if (std::ranges::none_of(machine_.register_files, is_named)) {
      registers.finish();
      add_operations();
      return;
    }
    RegisterPool pool(source_, machine_.register_files, views_);
    place_registers(source_, file_, is_declared, pool, body_);
    add_operations();
    add_assignment_rules(source_, file_, pool, body_, problem_);
  }

  /// Without named registers, all that an instruction writes is one value.
  void add_result(const Write& write, Operation& operation) const {
    if (body_.has_real_registers) {
      operation.results.resize(std::max(count(operation.results), write.result + 1));
      operation.results[write.result] = {.register_file = write.file, .offset = write.offset};
    } else if (std::optional<Value>& value = operation.result) {
      value = Value{write.file, value->size + 1, std::min(value->offset, write.offset)};
    } else {
      value = Value{write.file, 1, write.offset};
    }
  }

  void add_operations() {
    ArrayPorts ports(machine_, problem_);
    std::optional<std::size_t> without_array;
    for (int op = 0; op < count(signatures_); ++op) {
      const InstructionClass& form = *signatures_[op].form;
      const Instruction& instruction = body_.instructions[op];
      Operation operation{.name = {},
                          .duration = std::max<Time>(form.latency, 1),
                          .uses = form.uses,
                          .alternatives = form.alternatives,
                          .delay_in = form.delay_in,
                          .delay_out = form.delay_out};
      for (const Write& write : instruction.writes) {
        operation.duration = std::max(operation.duration, write.latency);
        if (write.is_result) {
          add_result(write, operation);
        }
      }
      if (!instruction.address.array.empty()) {
        ports.add_uses(instruction.address.array, operation.uses);
      } else if (!without_array && (form.role == Role::load || form.role == Role::store)) {
        without_array = file_.statements[op].opcode.offset;
      }
      problem_.add_operation(std::move(operation));
    }
    if (without_array && ports.exist()) {
      source_.note(*without_array,
                   "this access names no array, so it takes no array's port; '.array NAME = "
                   "POINTER' names one");
    }
  }

  /// By label, else by numbered opcode, else after what it writes: `mul.g2`, `stw.y`.
  void name_operations() {
    io::NameTable names("operation");
    for (int op = 0; op < count(file_.statements); ++op) {
      if (const auto& label = file_.statements[op].label) {
        names.declare(source_, label->offset, label->text);
        problem_.operations[op].name = label->text;
      }
    }
    for (int op = 0; op < count(file_.statements); ++op) {
      if (!file_.statements[op].label) {
        problem_.operations[op].name = names.declare_unused(default_name(op));
      }
    }
  }

  std::string default_name(int op) const {
    const syntax::Statement& statement = file_.statements[op];
    const std::string& written = statement.opcode.text;
    if (written != signatures_[op].opcode) {
      return written;
    }
    if (const auto result = first_result(op)) {
      return written + "." + registers_of(statement.operands[*result]).front()->text;
    }
    const std::string& array = body_.instructions[op].address.array;
    return array.empty() ? written : written + "." + array;
  }

  void reserve_registers() {
    for (int index = 0; index < count(problem_.register_files); ++index) {
      RegisterFile& file = problem_.register_files[index];
      if (!file.capacity || !machine_.register_files[index].registers.empty()) {
        continue;
      }
      const auto taken = std::ranges::count_if(body_.registers, [index](const Register& entry) {
        return entry.is_reserved && entry.file == index;
      });
      if (taken > *file.capacity) {
        source_.fail(
            fmt::format("the loop's {} take {} registers, but {} has only {}",
                        body_.has_real_registers ? "names" : "constants and stepped pointers",
                        taken, io::quote(file.name), *file.capacity));
      }
      *file.capacity -= taken;
    }
  }

  /// Only a bundle has dependences that lead upwards within an iteration. A circuit of them that
  /// takes time would make a loop that runs look infeasible.
  void check_bundles() const {
    std::vector<Dependence> inside;
    for (const Dependence& dependence : problem_.dependences) {
      if (dependence.distance == 0 &&
          body_.instructions[dependence.from].bundle == body_.instructions[dependence.to].bundle) {
        inside.push_back(dependence);
      }
    }
    const graph::Components components =
        graph::strong_components(graph::Digraph(count(signatures_), inside));
    for (const Dependence& dependence : inside) {
      if (dependence.latency > 0 &&
          components.of[dependence.from] == components.of[dependence.to]) {
        source_.fail(file_.statements[dependence.to].opcode.offset,
                     "this instruction must follow another of its bundle that writes the same "
                     "place, but also read a register before that one has run; split the bundle");
      }
    }
  }

  const io::Source& source_;
  syntax::File file_;
  const Machine& machine_;
  Opcodes opcodes_;
  Views views_;
  std::vector<Signature> signatures_;
  bool has_branch_ = false;
  Problem problem_;
  Body body_;
};

}  // namespace

Listing build(const io::Source& source, syntax::File file, const Machine& machine) {
  return Builder(source, std::move(file), machine).build();
}

}  // namespace loopfold::listing
