#include "io/listing/grammar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/mnemonics.hpp"

namespace loopfold::listing::syntax {
namespace {

/// The most registers that a range such as `r4-r11` may stand for.
constexpr std::int64_t longest_range = 32;

bool sees_statement_end(Cursor& cursor) {
  return cursor.sees("\n") || cursor.sees(";") || cursor.sees("||");
}

/// `1b`, the nearest label `1:` above.
bool is_local_label(std::string_view word) {
  return word.size() > 1 && word.ends_with('b') &&
         std::ranges::all_of(word.substr(0, word.size() - 1), io::is_digit);
}

void parse_immediate(Cursor& cursor, Operand& operand) {
  const bool is_marked = cursor.accept("#");
  const std::size_t start = cursor.offset();
  operand.kind = Operand::Kind::number;
  cursor.sign();
  const bool is_number = cursor.sees_number() || (!is_marked && !cursor.sees("("));
  cursor.move_to(start);
  if (is_number) {
    Number number = cursor.number();
    operand.word = std::move(number.word);
    operand.constant = number.value;
  }
  if (!is_number || sees_operator(cursor)) {
    cursor.move_to(start);
    operand.constant = parse_expression(cursor, is_marked ? &operand.symbols : nullptr);
    operand.word = cursor.typed_since(start);
    operand.is_plain = false;
  }
}

/// Adds the registers after the list's last, as far as `last`.
void add_range(const Word& last, std::vector<Term>& list) {
  struct Parts {
    std::string prefix;
    std::optional<std::int64_t> number;
    std::string suffix;
  };
  const auto split = [](const std::string& name) {
    const std::size_t begin = std::min(name.find_first_of("0123456789"), name.size());
    const std::size_t end = std::min(name.find_first_not_of("0123456789", begin), name.size());
    return Parts{name.substr(0, begin), io::parse_integer(name.substr(begin, end - begin)),
                 name.substr(end)};
  };
  const Parts from = split(list.back().name.text);
  const Parts to = split(last.text);
  if (!from.number || !to.number || from.prefix != to.prefix || from.suffix != to.suffix ||
      *to.number <= *from.number || *to.number - *from.number >= longest_range) {
    throw SyntaxFault(last.offset, "a range runs upwards over like registers, as in '{r4-r7}'");
  }
  for (std::int64_t step = 1; step <= *to.number - *from.number; ++step) {
    list.push_back(
        {{fmt::format("{}{}{}", from.prefix, *from.number + step, from.suffix), last.offset}});
  }
}

void parse_register_list(Cursor& cursor, Operand& operand) {
  operand.kind = Operand::Kind::list;
  do {
    operand.terms.push_back({cursor.name("a register")});
    if (cursor.accept("-")) {
      add_range(cursor.name("a register"), operand.terms);
    }
  } while (cursor.accept(","));
  cursor.expect("}");
  if (cursor.accept("[")) {
    operand.is_lane = true;
    operand.word = cursor.number().word;
    cursor.expect("]");
  }
}

/// What may follow a name: an amount if it is a shift, and otherwise `<< 3`, `/m` or `!`.
void parse_name_suffix(Cursor& cursor, Operand& operand) {
  const bool may_shift = is_shift(operand.word.text) || is_extension(operand.word.text);
  const bool shifts = may_shift && (cursor.sees("#") || cursor.sees_number() || cursor.sees_name());
  if (shifts || cursor.accept("<<") || cursor.accept(">>")) {
    operand.kind = shifts ? Operand::Kind::shift : Operand::Kind::name;
    if (cursor.sees_name()) {
      operand.terms.push_back({cursor.name("a register")});
    } else {
      parse_expression(cursor, cursor.accept("#") ? &operand.symbols : nullptr);
    }
  } else if (cursor.accept("!")) {
    operand.kind = Operand::Kind::address;
    operand.terms.push_back({std::exchange(operand.word, {})});
    operand.constant = 0;
    operand.writes_back = true;
    operand.is_linear = false;
  } else if (!cursor.accept("/m") && !cursor.accept("/z") && !cursor.accept("/M") &&
             !cursor.accept("/Z")) {
    return;
  }
  operand.is_plain = false;
}

/// Whether the bracket that comes next holds arithmetic, as in `(4*8)(p)`, and no address.
bool sees_bracketed_number(Cursor& cursor) {
  const std::string_view rest = cursor.rest();
  const std::string_view numeric = rest.substr(0, rest.find_first_not_of("0123456789+-*/<> ()"));
  return rest.starts_with('(') && numeric.find(')') != std::string_view::npos &&
         numeric.find_first_of("(*/<>", 1) < numeric.find("//");
}

Operand parse_operand(Cursor& cursor) {
  Operand operand;
  const char first = cursor.peek();
  const std::size_t start = operand.word.offset = cursor.offset();
  if (first == '*') {
    parse_pointer_address(cursor, operand);
  } else if (cursor.accept("{")) {
    parse_register_list(cursor, operand);
  } else if (is_local_label(cursor.next_word())) {
    operand.word.text = cursor.next_word();
    cursor.accept(operand.word.text);
  } else {
    if (first == '#' || first == '-' || first == '+' || cursor.sees_number() ||
        sees_bracketed_number(cursor)) {
      parse_immediate(cursor, operand);
    } else if (first != '[' && first != '(') {
      operand.word = cursor.name("a register, a number or an address");
    }
    if (cursor.sees("[") ||
        (cursor.sees("(") && (operand.kind == Operand::Kind::number || first == '('))) {
      parse_bracketed_address(cursor, operand);
    } else if (operand.kind == Operand::Kind::name) {
      parse_name_suffix(cursor, operand);
    }
  }
  operand.typed = cursor.typed_since(start);
  return operand;
}

void add_operands(Cursor& cursor, Statement& statement) {
  do {
    statement.operands.push_back(parse_operand(cursor));
  } while (cursor.accept(","));
}

std::optional<Predicate> parse_predicate(Cursor& cursor) {
  const std::size_t start = cursor.offset();
  if (io::lower_case(cursor.next_word()) == "if") {
    cursor.name("'if'");
  }
  std::string_view close;
  if (cursor.accept("(")) {
    close = ")";
  } else if (cursor.accept("[")) {
    close = "]";
  } else if (!cursor.accept("@")) {
    cursor.move_to(start);
    return std::nullopt;
  }
  Predicate predicate;
  predicate.is_negated = cursor.accept("!");
  predicate.name = cursor.name("a predicate's register");
  cursor.expect(close);
  predicate.typed = cursor.typed_since(start);
  return predicate;
}

/// `LDW .D1 *p, a` has the opcode `LDW.D1`.
void add_unit(Cursor& cursor, Word& opcode) {
  const std::size_t start = cursor.offset();
  if (cursor.sees(".") && cursor.sees_name()) {
    const Word unit = cursor.name("a unit");
    if (is_name_character(cursor.peek()) || cursor.sees("*") ||
        (cursor.sees("-") && !cursor.sees("-="))) {
      opcode.text += unit.text;
      return;
    }
  }
  cursor.move_to(start);
}

}  // namespace

bool is_shift(std::string_view word) { return is_one_of(word, "lsl lsr asr ror msl"); }

bool is_extension(std::string_view word) {
  return is_one_of(word, "sxtb sxth sxtw sxtx uxtb uxth uxtw uxtx rrx");
}

Statement parse_statement(Cursor& cursor) {
  Statement statement;
  statement.predicate = parse_predicate(cursor);
  statement.opcode = cursor.name("an opcode or a label");
  if (cursor.sees("=")) {
    throw SyntaxFault(statement.opcode.offset, "the opcode comes first, as in 'mul g2 = g0, g1'");
  }
  if (cursor.sees("+=") || cursor.sees("-=")) {
    statement.operands.push_back({.word = statement.opcode, .typed = statement.opcode});
    statement.opcode.text = cursor.sees("+=") ? "add" : "sub";
  } else if (!sees_statement_end(cursor)) {
    add_unit(cursor, statement.opcode);
    add_operands(cursor, statement);
  }
  for (const std::string_view assignment : {"=", "+=", "-="}) {
    if (statement.assignment.empty() && cursor.accept(assignment)) {
      statement.assignment = assignment;
      statement.targets = static_cast<int>(statement.operands.size());
      add_operands(cursor, statement);
    }
  }
  return statement;
}

}  // namespace loopfold::listing::syntax
