#include "io/listing/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/text.hpp"
#include "io/listing/dependences.hpp"
#include "io/listing/operands.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

using OperandKind = syntax::Operand::Kind;

bool fits(const syntax::Operand& operand, std::optional<int> bits) {
  if (!bits || operand.kind == OperandKind::name) {
    return true;
  }
  const Wide bound = Wide{1} << (*bits - 1);
  return operand.constant && *operand.constant >= -bound && *operand.constant < bound;
}

/// Empty if the operands suit the role.
std::string_view operand_fault(const syntax::Statement& statement, Role role) {
  const auto number_of = [](const std::vector<syntax::Operand>& operands, OperandKind kind) {
    return std::ranges::count(operands, kind, &syntax::Operand::kind);
  };
  const auto results = number_of(statement.targets, OperandKind::name);
  const auto written_addresses = number_of(statement.targets, OperandKind::address);
  const auto addresses = written_addresses + number_of(statement.sources, OperandKind::address);
  if (number_of(statement.targets, OperandKind::number) > 0) {
    return "cannot write to a number";
  }
  if (addresses > 0 && (role == Role::compute || role == Role::branch)) {
    return "is not a load or store, so it takes no address";
  }
  if (addresses > 1) {
    return "takes one address";
  }
  if (role == Role::store) {
    return results > 0 || statement.sources.empty() ? "is a store, written as in 'stw y[i] = g1'"
                                                    : "";
  }
  if (role == Role::branch) {
    return results > 0 ? "is a branch and has no result" : "";
  }
  if (written_addresses > 0) {
    return "is a load, written as in 'ldw g1 = x[i]'";
  }
  return results == 0 && (role == Role::load || !statement.sources.empty())
             ? "needs its result before an '=', as in 'mul g2 = g0, g1'"
             : "";
}

class Builder {
 public:
  Builder(const io::Source& source, const syntax::File& file, const Machine& machine)
      : source_(source), file_(file), machine_(machine) {
    for (const InstructionClass& form : machine.classes) {
      for (const std::string& opcode : form.opcodes) {
        forms_[opcode].push_back(&form);
      }
    }
  }

  Listing build() {
    problem_ = {.name = file_.name ? file_.name->text : source_.stem(),
                .resources = machine_.resources,
                .register_files = machine_.register_files};
    OperandReader operands(source_, file_, body_);
    for (const syntax::Statement& statement : file_.statements) {
      add_instruction(statement, operands);
    }
    operands.finish();
    name_operations();
    reserve_constant_registers();
    problem_.dependences = register_dependences(body_);
    add_memory_dependences(body_, problem_.dependences);
    if (count(problem_.dependences) > model::max_dependences) {
      source_.fail("the instructions have " + io::too_many(model::max_dependences, "dependences"));
    }
    try {
      validate(problem_);
    } catch (const Error& error) {
      source_.fail(error.what());
    }
    return {std::move(problem_), std::make_shared<const Body>(std::move(body_))};
  }

 private:
  void add_instruction(const syntax::Statement& statement, OperandReader& operands) {
    const std::string opcode = opcode_of(statement.opcode);
    const InstructionClass& form = class_of(statement, opcode);
    if (const std::string_view fault = operand_fault(statement, form.role); !fault.empty()) {
      source_.fail(statement.opcode.offset, fmt::format("{} {}", io::quote(opcode), fault));
    }
    if (form.role == Role::branch) {
      check_branch(statement);
    }
    Instruction instruction{.opcode = opcode, .role = form.role, .latency = form.latency};
    operands.read(statement, instruction);
    Operation operation{
        .name = {}, .duration = form.latency, .uses = form.uses, .alternatives = form.alternatives};
    if (!instruction.results.empty()) {
      operation.result = Value{form.register_file, count(instruction.results)};
    }
    problem_.add_operation(std::move(operation));
    body_.instructions.push_back(std::move(instruction));
  }

  /// Compilers number their instructions, as in `ADD_3`.
  std::string opcode_of(const syntax::Word& word) const {
    const std::string& text = word.text;
    const std::size_t mark = text.find_last_not_of("0123456789");
    const bool numbered = mark + 1 < text.size() && text[mark] == '_';
    for (const std::string& candidate : {text, numbered ? text.substr(0, mark) : text}) {
      if (forms_.contains(io::lower_case(candidate))) {
        return candidate;
      }
    }
    std::vector<std::string_view> known;
    for (const auto& entry : forms_) {
      known.emplace_back(entry.first);
    }
    source_.fail(word.offset, fmt::format("on machine {}: {}", io::quote(machine_.name),
                                          io::unknown_name("opcode", text, known)));
  }

  const InstructionClass& class_of(const syntax::Statement& statement,
                                   const std::string& opcode) const {
    for (const InstructionClass* form : forms_.at(io::lower_case(opcode))) {
      const auto fit = [&](const syntax::Operand& operand) {
        return fits(operand, form->immediate_bits);
      };
      if (std::ranges::all_of(statement.targets, fit) &&
          std::ranges::all_of(statement.sources, fit)) {
        return *form;
      }
    }
    source_.fail(
        statement.opcode.offset,
        fmt::format("a constant is too wide for the 'immediate_bits' of {}", io::quote(opcode)));
  }

  void check_branch(const syntax::Statement& branch) const {
    const auto leads_inside = [&](const syntax::Label& label) {
      return label.statement > 0 && label.statement < file_.statements.size() &&
             !branch.sources.empty() && label.name.text == branch.sources.back().word.text;
    };
    if (&branch != &file_.statements.back() || std::ranges::any_of(file_.labels, leads_inside)) {
      source_.fail(branch.opcode.offset,
                   "a listing is the body of one loop: only its last instruction can branch, and "
                   "only back to the first");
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
    const std::string& written = file_.statements[op].opcode.text;
    const Instruction& instruction = body_.instructions[op];
    if (written != instruction.opcode) {
      return written;
    }
    if (!instruction.results.empty()) {
      return written + "." + body_.registers[instruction.results.front()];
    }
    const auto address = std::ranges::find_if(instruction.operands, &Operand::is_address);
    const bool has_array = address != instruction.operands.end() && !address->text.empty();
    return has_array ? written + "." + address->text : written;
  }

  /// A register that the loop only reads is taken throughout, in the first register file.
  void reserve_constant_registers() {
    RegisterFile& file = problem_.register_files.front();
    const auto constants = std::ranges::count(body_.last_writers, no_writer);
    if (constants > file.capacity.value_or(infinity)) {
      source_.fail(
          fmt::format("the loop reads {} registers that it never writes, but {} has only {}",
                      constants, io::quote(file.name), *file.capacity));
    }
    if (file.capacity) {
      *file.capacity -= constants;
    }
  }

  const io::Source& source_;
  const syntax::File& file_;
  const Machine& machine_;
  std::map<std::string, std::vector<const InstructionClass*>> forms_;  // By opcode.
  Problem problem_;
  Body body_;
};

}  // namespace

Listing build(const io::Source& source, const syntax::File& file, const Machine& machine) {
  return Builder(source, file, machine).build();
}

}  // namespace loopfold::listing
