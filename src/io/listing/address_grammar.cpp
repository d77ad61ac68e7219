// Addresses:
//   bracketed = [name | number] "[" index "]" ["!"] | [number] "(" index ")"
//   index     = ("++" | "--") name | name ("++" | "--") | product {("+" | "-" | ",") product}
//   pointer   = "*" ["++" | "--" | "+" | "-"] name ["++" | "--"] ["[" amount "]" | "(" amount ")"]
// A product has at most one name, and after a comma may stand a shift of the term before it.
#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/grammar.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::listing::syntax {
namespace {

std::int64_t in_address_range(std::int64_t value, std::size_t offset) {
  if (std::abs(value) > model::max_magnitude) {
    throw SyntaxFault(
        offset, fmt::format("a number in an address must be within {} of 0", model::max_magnitude));
  }
  return value;
}

std::int64_t index_number(const Number& number) {
  if (!number.value) {
    throw SyntaxFault(number.word.offset, fmt::format("an address needs a whole number, not {}",
                                                      io::quote(number.word.text)));
  }
  return in_address_range(*number.value, number.word.offset);
}

/// 1 for `++`, -1 for `--`, and 0 if neither comes next.
int accept_step(Cursor& cursor) {
  if (cursor.accept("++")) {
    return 1;
  }
  return cursor.accept("--") ? -1 : 0;
}

void set_step(Operand& address, std::optional<std::int64_t> step) {
  address.writes_back = true;
  address.step = step;
  address.is_plain = false;
}

class IndexParser {
 public:
  IndexParser(Cursor& cursor, Operand& address) : cursor_(cursor), address_(address) {}

  void parse(std::string_view close) {
    const bool has_array = !address_.word.text.empty();
    if (!stepped_register(close)) {
      product();
      while (cursor_.sees("+") || cursor_.sees("-") || (!has_array && cursor_.accept(","))) {
        if (!shift()) {
          product();
        }
      }
    }
    const bool closed = cursor_.accept(close);
    if (cursor_.sees("[") || (!closed && cursor_.sees(",") && has_array)) {
      throw SyntaxFault(
          cursor_.offset(),
          "an address has one index, such as 'a[2*i+1]'; compute any other in a register first");
    }
    if (!closed) {
      cursor_.fail_expecting(io::quote(close));
    }
  }

 private:
  bool stepped_register(std::string_view close) {
    const std::size_t start = cursor_.offset();
    const int before = accept_step(cursor_);
    if (cursor_.sees_name()) {
      Word name = cursor_.name("a register");
      const int after = before == 0 ? accept_step(cursor_) : 0;
      if (before + after != 0 && cursor_.sees(close)) {
        address_.terms.push_back({std::move(name)});
        *address_.constant += before;
        address_.counts_accesses = address_.word.text.empty();
        address_.is_linear = !address_.counts_accesses || *address_.constant == before;
        set_step(address_, before + after);
        return true;
      }
    }
    cursor_.move_to(start);
    return false;
  }

  /// `lsl #2` and `sxtw #2` scale the term before them. `mul vl` scales by an unknown.
  bool shift() {
    constexpr std::int64_t widest = 29;
    const std::size_t start = cursor_.offset();
    const std::string word = io::lower_case(cursor_.next_word());
    if (word == "mul" && io::lower_case(cursor_.rest().substr(0, 6)) == "mul vl") {
      cursor_.accept(cursor_.rest().substr(0, 6));
      address_.is_plain = address_.is_linear = false;
      return true;
    }
    if (address_.terms.empty() || (!is_shift(word) && !is_extension(word))) {
      return false;
    }
    cursor_.name("a shift");
    std::optional<std::int64_t> amount = 0;
    if (cursor_.accept("#") || cursor_.sees_number() || is_shift(word)) {
      amount = parse_expression(cursor_, &address_.symbols);
    }
    address_.is_plain = false;
    if (amount && *amount >= 0 && *amount <= widest && (word == "lsl" || is_extension(word))) {
      std::int64_t& factor = address_.terms.back().factor;
      factor = in_address_range(factor * (std::int64_t{1} << *amount), start);
    } else {
      address_.is_linear = false;
    }
    return true;
  }

  void product() {
    const std::size_t start = cursor_.offset();
    if (cursor_.accept("#") && immediate(start)) {
      return;
    }
    if (cursor_.sees("++") || (cursor_.sees("--") && !io::is_digit(cursor_.rest()[2]))) {
      throw SyntaxFault(start,
                        "'++' and '--' step a register that is the whole index, as in '[p++]'");
    }
    Term term{.factor = cursor_.sign()};
    const std::size_t first = cursor_.offset();
    do {
      if (cursor_.sees_number()) {
        term.factor = in_address_range(term.factor * index_number(cursor_.number()), first);
      } else if (term.name.text.empty()) {
        term.name = cursor_.name("a register or a number");
      } else {
        cursor_.fail_expecting("a number, since an index is linear,");
      }
    } while (cursor_.accept("*"));
    if (term.name.text.empty()) {
      address_.constant = in_address_range(*address_.constant + term.factor, first);
    } else {
      address_.terms.push_back(std::move(term));
    }
  }

  /// False for one such as `#4*i`, whose name is a term of the index.
  bool immediate(std::size_t start) {
    const std::size_t first = cursor_.offset();
    const bool starts_as_product = cursor_.sees_number() || cursor_.sees("-");
    std::vector<Word> symbols;
    const auto value = parse_expression(cursor_, &symbols);
    const std::string typed = cursor_.typed_since(first).text;
    if (!value && starts_as_product && typed.find_first_of("(/<>") == std::string::npos) {
      cursor_.move_to(first);
      return false;
    }
    address_.symbols.insert(address_.symbols.end(), symbols.begin(), symbols.end());
    if (value) {
      address_.constant = in_address_range(*address_.constant + *value, start);
    } else {
      address_.is_plain = address_.is_linear = false;
    }
    return true;
  }

  Cursor& cursor_;
  Operand& address_;
};

}  // namespace

void parse_bracketed_address(Cursor& cursor, Operand& operand) {
  const bool has_offset = operand.kind == Operand::Kind::number;
  operand.constant = has_offset ? index_number({operand.word, operand.constant}) : 0;
  if (has_offset) {
    operand.word.text.clear();
  }
  operand.kind = Operand::Kind::address;
  const bool is_square = cursor.accept("[") || !cursor.accept("(");
  IndexParser(cursor, operand).parse(is_square ? "]" : ")");
  const bool has_base = operand.word.text.empty() && !operand.writes_back &&
                        !operand.terms.empty() && operand.terms.front().factor == 1;
  operand.may_have_post_index = has_base && is_square;
  if (operand.may_have_post_index && cursor.accept("!")) {
    // `[p]!` steps by the size of the access, on the processors that have it.
    const bool is_known = operand.is_linear && operand.terms.size() == 1 && operand.constant != 0;
    set_step(operand, is_known ? operand.constant : std::nullopt);
    operand.may_have_post_index = false;
  }
}

void parse_pointer_address(Cursor& cursor, Operand& operand) {
  operand.kind = Operand::Kind::address;
  operand.is_plain = false;
  cursor.expect("*");
  const int before = accept_step(cursor);
  const int offset = before == 0 && (cursor.sees("+") || cursor.sees("-")) ? cursor.sign() : 0;
  operand.terms.push_back({cursor.name("a register")});
  const int after = before + offset == 0 ? accept_step(cursor) : 0;
  const int direction = before + offset + after;
  std::optional<std::int64_t> amount = 1;
  operand.counts_accesses = !cursor.sees("(");
  if (cursor.accept("[") || cursor.accept("(")) {
    if (cursor.sees_name()) {
      operand.terms.push_back({cursor.name("a register")});
      amount.reset();
    } else {
      const std::size_t start = cursor.offset();
      const auto value = parse_expression(cursor, nullptr);
      amount = (direction < 0 ? -1 : 1) * index_number({cursor.typed_since(start), value});
    }
    cursor.expect(operand.counts_accesses ? "]" : ")");
  } else if (offset != 0) {
    cursor.fail_expecting("an offset, as in '*+p[2]',");
  } else {
    amount = direction;
  }
  operand.is_linear = amount.has_value();
  operand.constant = after == 0 ? amount.value_or(0) : 0;
  if (before + after != 0) {
    set_step(operand, amount);
  }
}

}  // namespace loopfold::listing::syntax
