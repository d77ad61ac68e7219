// The tokens of one line of a listing: names, numbers and punctuation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "io/listing/syntax.hpp"

namespace loopfold::listing::syntax {

/// Cheaper than an `Error`, which needs a line number, since comments are parsed on trial.
struct SyntaxFault : std::exception {
  SyntaxFault(std::size_t at, std::string why) : offset(at), cause(std::move(why)) {}

  std::size_t offset;
  std::string cause;
};

struct Number {
  Word word;
  std::optional<std::int64_t> value;  ///< Absent for a fraction.
};

bool is_name_character(char c);

/// Never passes a newline unless told to. Everything that fails throws `SyntaxFault`.
class Cursor {
 public:
  /// `text` ends in a newline.
  explicit Cursor(std::string_view text, std::size_t at = 0) : text_(text), at_(at) {}

  /// Of the next token.
  std::size_t offset();
  void move_to(std::size_t offset) { at_ = offset; }
  char peek() { return text_[offset()]; }
  std::string_view rest() { return text_.substr(offset()); }
  bool sees(std::string_view symbol) { return rest().starts_with(symbol); }
  bool accept(std::string_view symbol);
  void expect(std::string_view symbol);
  /// From `start` to the end of the last token.
  Word typed_since(std::size_t start) const;

  bool sees_number();
  bool sees_name() { return is_name_character(peek()) && !sees_number(); }
  /// The run of name characters that comes next, which may start with a digit. It is not taken.
  std::string_view next_word();
  Word name(std::string_view expected);
  /// The product of the signs that come next.
  int sign();
  Number number();

  [[noreturn]] void fail_expecting(std::string_view expected);

 private:
  void count_item();

  std::string_view text_;
  std::size_t at_;
  std::size_t items_ = 0;
};

}  // namespace loopfold::listing::syntax
