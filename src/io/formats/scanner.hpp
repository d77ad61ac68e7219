// Tokens for the free-form formats, `.dzn` and SSP. The scanner always rests on a token: it passes
// blanks, line comments and `/* */` comments after each one that it takes.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "io/formats/source.hpp"

namespace loopfold::io {

class Scanner {
 public:
  Scanner(const Source& source, std::initializer_list<std::string_view> line_comments);

  /// Where the next token starts, and where the last one ended.
  std::size_t offset() const { return offset_; }
  std::size_t last_end() const { return last_end_; }
  std::string_view rest() const { return source_.text().substr(offset_); }
  bool at_end() const { return rest().empty(); }
  bool sees(std::string_view symbol) const { return rest().starts_with(symbol); }

  /// Takes this many bytes as a token.
  std::string_view take(std::size_t size);
  bool accept(std::string_view symbol);
  void expect(std::string_view symbol);

  /// Takes an identifier, which may hold dots and any script; empty if there is none.
  std::string_view word();
  bool accept_word(std::string_view wanted);
  /// Takes what looks like a number, stopping before a `..`; empty if there is none.
  std::string_view number();

  /// Fails with "expected <what>, found <the next token>".
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  void pass_comments();

  const Source& source_;
  std::vector<std::string_view> line_comments_;
  std::size_t offset_ = 0;
  std::size_t last_end_ = 0;
};

/// The length of the run of identifier characters that `text` starts with.
std::size_t word_length(std::string_view text);

}  // namespace loopfold::io
