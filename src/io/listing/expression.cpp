// The arithmetic in an immediate, as in `#(4*16 - 8)`.
#include <cstdlib>

#include "io/formats/limits.hpp"
#include "io/listing/grammar.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing::syntax {
namespace {

using Known = std::optional<std::int64_t>;

Known combined(Known left, char operation, Known right) {
  constexpr int widest_shift = 62;
  if (!left || !right) {
    return std::nullopt;
  }
  const bool can_shift = *right >= 0 && *right <= widest_shift;
  Wide value = infinity;
  if (operation == '+' || operation == '-') {
    value = operation == '+' ? Wide{*left} + *right : Wide{*left} - *right;
  } else if (operation == '*') {
    value = Wide{*left} * *right;
  } else if (operation == '/' && *right != 0) {
    value = Wide{*left} / *right;
  } else if (operation == '<' && can_shift) {
    value = Wide{*left} * (Wide{1} << *right);
  } else if (operation == '>' && can_shift) {
    value = *left >> *right;
  }
  return std::abs(saturate(value)) < infinity ? Known(saturate(value)) : std::nullopt;
}

bool sees_product_operator(Cursor& cursor) {
  return cursor.sees("*") || cursor.sees("<<") || cursor.sees(">>") ||
         (cursor.sees("/") && !cursor.sees("//") && !cursor.sees("/*"));
}

bool sees_sum_operator(Cursor& cursor) {
  return (cursor.sees("+") || cursor.sees("-")) && cursor.rest()[1] != '=';
}

class ExpressionParser {
 public:
  ExpressionParser(Cursor& cursor, std::vector<Word>* symbols)
      : cursor_(cursor), symbols_(symbols) {}

  Known sum(int depth) {
    Known value = product(depth);
    while (sees_sum_operator(cursor_)) {
      const char operation = cursor_.sign() > 0 ? '+' : '-';
      value = combined(value, operation, product(depth));
    }
    return value;
  }

 private:
  Known product(int depth) {
    Known value = factor(depth);
    while (sees_product_operator(cursor_)) {
      const char operation = cursor_.peek();
      cursor_.move_to(cursor_.offset() + (operation == '<' || operation == '>' ? 2 : 1));
      value = combined(value, operation, factor(depth));
    }
    return value;
  }

  Known factor(int depth) {
    const int sign = cursor_.sign();
    if (cursor_.accept("(")) {
      if (depth >= io::max_nesting) {
        throw SyntaxFault(cursor_.offset(), io::too_deep());
      }
      const Known value = sum(depth + 1);
      cursor_.expect(")");
      return combined(sign, '*', value);
    }
    if (symbols_ == nullptr || cursor_.sees_number()) {
      return combined(sign, '*', cursor_.number().value);
    }
    if (cursor_.accept(":")) {
      cursor_.name("a relocation, as in ':lo12:'");
      cursor_.expect(":");
    }
    symbols_->push_back(cursor_.name("a number"));
    return std::nullopt;
  }

  Cursor& cursor_;
  std::vector<Word>* symbols_;
};

}  // namespace

std::optional<std::int64_t> parse_expression(Cursor& cursor, std::vector<Word>* symbols) {
  return ExpressionParser(cursor, symbols).sum(0);
}

bool sees_operator(Cursor& cursor) {
  return sees_product_operator(cursor) || sees_sum_operator(cursor);
}

}  // namespace loopfold::listing::syntax
