#include "io/listing/operands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/grammar.hpp"
#include "io/listing/mnemonics.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {

OperandReader::OperandReader(const io::Source& source, const syntax::File& file,
                             RegisterTable& registers, bool keeps_spelling, Body& body)
    : source_(source),
      file_(file),
      registers_(registers),
      keeps_spelling_(keeps_spelling),
      body_(body) {
  const std::string counter = file.index ? file.index->text : "i";
  body.counter = registers.is_written(counter) ? "" : counter;
}

std::vector<Term> OperandReader::read(int op, const Signature& signature) {
  op_ = op;
  const syntax::Statement& statement = file_.statements[op];
  if (const auto& predicate = statement.predicate) {
    add_typed(predicate->typed, {{predicate->name}}, Access::read);
    add_text(" ");
  }
  add_text(signature.opcode);
  std::vector<Term> address;
  for (int at = 0; at < count(statement.operands); ++at) {
    const syntax::Operand& operand = statement.operands[at];
    const bool starts_list = at == 0 || at == statement.targets;
    add_text(at > 0 && starts_list ? " " + statement.assignment : "");
    add_text(starts_list ? " " : ", ");
    if (is_keyword(statement, at, *signature.form)) {
      body_.words.insert(operand.word.text);
      add_text(operand.word.text);
    } else if (std::vector<Term> terms = add_operand(operand, signature.accesses[at]);
               at == signature.address) {
      address = std::move(terms);
    }
  }
  for (const std::string& name : signature.form->reads.value_or(std::vector<std::string>{})) {
    const int reg = registers_.number_of({name, statement.opcode.offset});
    body_.registers[reg].is_implicit = true;
    add_read(reg);
  }
  return address;
}

/// A branch's label, a condition such as `ne`, or an extension such as `sxtw`.
bool OperandReader::is_keyword(const syntax::Statement& statement, int at,
                               const InstructionClass& form) const {
  const syntax::Operand& operand = statement.operands[at];
  const syntax::Word& word = operand.word;
  if (operand.kind != syntax::Operand::Kind::name || !operand.is_plain) {
    return false;
  }
  const bool is_last = at + 1 == count(statement.operands);
  if (io::is_digit(word.text.front()) && (form.role != Role::branch || !is_last)) {
    source_.fail(word.offset, fmt::format("{} is not a number", io::quote(word.text)));
  }
  if (registers_.is_written(word.text)) {
    return false;
  }
  const bool may_shift = is_last && at > statement.targets;
  if (may_shift && syntax::is_shift(word.text)) {
    source_.fail(word.offset,
                 fmt::format("{} needs an amount, as in 'lsl #3'", io::quote(word.text)));
  }
  return (is_last && form.role == Role::branch) || (may_shift && syntax::is_extension(word.text)) ||
         (form.reads && is_condition(word.text) && is_last);
}

std::vector<Term> OperandReader::add_operand(const syntax::Operand& operand, Access access) {
  using Kind = syntax::Operand::Kind;
  for (const syntax::Word& symbol : operand.symbols) {
    if (registers_.is_written(symbol.text) || symbol.text == body_.counter) {
      source_.fail(symbol.offset, fmt::format("{} changes in the loop, so it is no constant",
                                              io::quote(symbol.text)));
    }
    body_.words.insert(symbol.text);
  }
  const auto is_counter = [&](const syntax::Term& term) { return term.name.text == body_.counter; };
  const bool is_normal =
      operand.is_plain && (!keeps_spelling_ || std::ranges::any_of(operand.terms, is_counter));
  if (operand.kind == Kind::list) {
    add_list(operand, access);
    return {};
  }
  if (operand.kind == Kind::address && is_normal) {
    return add_normal_address(operand);
  }
  if (operand.kind == Kind::number && is_normal) {
    add_text(operand.word.text);
    return {};
  }
  std::vector<syntax::Term> names = operand.terms;
  if (operand.kind == Kind::name) {
    names.insert(names.begin(), {operand.word});
  }
  return add_typed(operand.typed, names, access);
}

void OperandReader::add_list(const syntax::Operand& list, Access access) {
  std::vector<Term> values;
  for (const syntax::Term& term : list.terms) {
    add_text(&term == list.terms.data() ? "{" : ", ");
    if (const Term read = add_register(term.name, access, true); read.reg != loop_counter) {
      values.push_back(access == Access::read ? read : Term{.reg = read.reg, .writer = op_});
    }
  }
  add_text(list.is_lane ? "}[" + list.word.text + "]" : "}");
  if (values.size() > 1) {
    body_.instructions[op_].lists.push_back(std::move(values));
  }
}

std::vector<Term> OperandReader::add_typed(const syntax::Word& typed,
                                           const std::vector<syntax::Term>& names, Access access) {
  std::vector<Term> terms;
  std::size_t copied = 0;
  for (const auto& [name, factor] : names) {
    const std::size_t at = name.offset - typed.offset;
    add_text(std::string_view(typed.text).substr(copied, at - copied));
    terms.push_back(add_register(name, access, name.text == typed.text));
    terms.back().factor *= factor;
    copied = at + name.text.size();
  }
  add_text(std::string_view(typed.text).substr(copied));
  return terms;
}

std::vector<Term> OperandReader::add_normal_address(const syntax::Operand& address) {
  std::vector<Term> terms;
  Wide stride = 0;
  add_text(address.word.text + "[");
  for (const auto& [name, factor] : address.terms) {
    add_text(factor < 0 ? "-" : "");
    add_text(factor >= 0 && !terms.empty() ? "+" : "");
    add_text(std::abs(factor) == 1 ? "" : fmt::format("{}*", std::abs(factor)));
    if (name.text == body_.counter) {
      registers_.add_counter_spelling(name);
      add_text(name.text);
      terms.emplace_back();
      stride += factor;
    } else {
      terms.push_back(add_register(name, Access::read, true));
    }
    terms.back().factor *= factor;
  }
  if (terms.empty()) {
    add_text(std::to_string(*address.constant));
  } else {
    add_gap(Fragment::Gap::offset, 0, *address.constant, saturate(stride));
  }
  add_text("]");
  return terms;
}

/// The counter gains an offset, so it needs brackets unless it `is_alone` in its operand.
Term OperandReader::add_register(const syntax::Word& name, Access access, bool is_alone) {
  if (is_zero_register(name.text)) {
    add_text(name.text);
    return {.factor = 0};
  }
  if (name.text == body_.counter) {
    registers_.add_counter_spelling(name);
    add_text(is_alone ? name.text : "(" + name.text);
    add_gap(Fragment::Gap::offset, 0, 0, 1);
    add_text(is_alone ? "" : ")");
    return {};
  }
  const int reg = registers_.number_of(name);
  const RegisterName found = registers_.resolve(name.text);
  const Instruction& instruction = body_.instructions[op_];
  add_text(std::string_view(name.text).substr(0, found.base_size));
  if (access == Access::read) {
    add_gap(Fragment::Gap::read, count(instruction.reads));
  } else {
    add_gap(Fragment::Gap::write, instruction.write_index(reg));
  }
  assert(instruction.text.back().text.size() >= found.base_size);
  body_.instructions[op_].text.back().name_size = found.base_size;
  add_text(std::string_view(name.text).substr(found.base_size));
  if (access != Access::written || found.view.value_or(View{}).is_partial) {
    add_read(reg);
  }
  return registers_.value_for(op_, reg);
}

void OperandReader::add_read(int reg) {
  body_.instructions[op_].reads.push_back(registers_.value_for(op_, reg));
}

/// Runs of blanks, which comments and look-alikes leave, become one space.
void OperandReader::add_text(std::string_view text) {
  std::vector<Fragment>& fragments = body_.instructions[op_].text;
  for (const char c : text) {
    if (fragments.empty() || fragments.back().gap != Fragment::Gap::none) {
      fragments.emplace_back();
    }
    if (std::string& last = fragments.back().text; !io::is_blank(c) || !last.ends_with(' ')) {
      last += io::is_blank(c) ? ' ' : c;
    }
  }
}

void OperandReader::add_gap(Fragment::Gap gap, int index, std::int64_t constant,
                            std::int64_t factor) {
  std::vector<Fragment>& fragments = body_.instructions[op_].text;
  if (fragments.back().gap != Fragment::Gap::none) {
    fragments.emplace_back();
  }
  fragments.back() = {std::move(fragments.back().text), gap, index, constant, factor};
}

}  // namespace loopfold::listing
