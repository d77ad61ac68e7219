// DOT's tokens.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "io/formats/scanner.hpp"

namespace loopfold::dot {

/// A name, a number, a string without its quotes, or an HTML string without its tags.
struct Id {
  std::string text = {};
  std::size_t offset = 0;
};

class Lexer : public io::Scanner {
 public:
  explicit Lexer(const io::Source& source) : Scanner(source, {"//", "#"}), file_(source) {}

  /// Keywords are in any case. `keyword` is in lower case.
  [[nodiscard]] bool sees_keyword(std::string_view keyword) const;
  bool accept_keyword(std::string_view keyword);
  [[nodiscard]] bool sees_id() const;
  Id id(std::string_view expected);

 private:
  [[nodiscard]] std::size_t numeral_length() const;
  std::string quoted();
  std::string html();

  const io::Source& file_;
};

}  // namespace loopfold::dot
