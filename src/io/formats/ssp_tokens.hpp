// The pieces that MLIR's custom and generic forms share: strings, names, lists and properties.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "io/formats/scanner.hpp"
#include "io/formats/ssp_syntax.hpp"

namespace loopfold::io::ssp {

class Tokens : public Scanner {
 public:
  explicit Tokens(const Source& source) : Scanner(source, {"//"}), file_(source) {}

  const Source& source() const { return file_; }
  /// Fails past `max_file_items`.
  void count_item();
  /// Calls `item` for each element of a list up to `close`. A comma may end the list.
  void list(std::string_view close, const std::function<void()>& item);

  std::string string();
  Name symbol();
  Name optional_symbol() { return sees("@") ? symbol() : Name{}; }
  /// `@module::@library::@type`.
  Name reference();
  /// Drops the `:2` of a definition and the `#1` of a use: all results have the same latency.
  Name value(std::string_view suffix);
  Property property();
  /// The list in brackets, if one follows.
  Properties properties();

  /// Passes from an opening bracket to its partner, and returns the text between them.
  std::string_view bracketed(std::string_view open, std::string_view close);
  /// Attributes and locations say nothing about the problem.
  void skip_annotations();

 private:
  char escape(std::string_view text, std::size_t& at) const;

  const Source& file_;
  std::size_t items_ = 0;
};

}  // namespace loopfold::io::ssp
