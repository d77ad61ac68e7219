#include "io/dot/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/formats/text.hpp"

namespace loopfold::dot {
namespace {

constexpr std::array<std::string_view, 6> keywords = {"strict",   "graph", "digraph",
                                                      "subgraph", "node",  "edge"};

/// Unlike the other formats' names, these hold no `.` or `$`.
std::size_t name_length(std::string_view text) {
  const std::string_view word = text.substr(0, io::word_length(text));
  return word.empty() || io::is_digit(word.front())
             ? 0
             : std::min(word.find_first_of(".$"), word.size());
}

}  // namespace

bool Lexer::sees_keyword(std::string_view keyword) const {
  const std::string_view start = rest().substr(0, keyword.size() + 2);
  return name_length(start) == keyword.size() && io::lower_case(start).starts_with(keyword);
}

bool Lexer::accept_keyword(std::string_view keyword) {
  return sees_keyword(keyword) && !take(keyword.size()).empty();
}

std::size_t Lexer::numeral_length() const {
  const std::string_view text = rest();
  std::size_t size = text.starts_with('-') ? 1 : 0;
  bool has_digit = false;
  for (bool has_point = false; size < text.size(); ++size) {
    if (!io::is_digit(text[size]) && (text[size] != '.' || has_point)) {
      break;
    }
    (text[size] == '.' ? has_point : has_digit) = true;
  }
  return has_digit ? size : 0;
}

bool Lexer::sees_id() const {
  const auto is_next = [this](std::string_view keyword) { return sees_keyword(keyword); };
  return sees("\"") || sees("<") || numeral_length() > 0 ||
         (name_length(rest()) > 0 && std::ranges::none_of(keywords, is_next));
}

Id Lexer::id(std::string_view expected) {
  if (!sees_id()) {
    fail_expecting(expected);
  }
  Id found{.offset = offset()};
  if (sees("\"") || sees("<")) {
    do {
      if (!sees("\"") && !sees("<")) {
        fail_expecting("a string after '+'");
      }
      found.text += sees("<") ? html() : quoted();
    } while (accept("+"));
    return found;
  }
  const std::size_t size = std::max(numeral_length(), name_length(rest()));
  // Graphviz would take `1a` as two names, with a warning.
  if (const std::size_t more = io::word_length(rest().substr(size)); more > 0) {
    file_.fail(found.offset,
               fmt::format("{} needs double quotes", io::quote(rest().substr(0, size + more))));
  }
  found.text = take(size);
  return found;
}

/// A backslash escapes only a quote or a line end. A pair of them stays a pair.
std::string Lexer::quoted() {
  const std::string_view text = rest();
  std::string value;
  for (std::size_t at = 1; at < text.size(); ++at) {
    const std::string_view pair = text.substr(at, 2);
    if (text[at] == '"') {
      take(at + 1);
      return value;
    }
    if (pair == "\\\"" || pair == "\\\\" || pair == "\\\n") {
      value += pair == "\\\\" ? pair : pair.substr(pair == "\\\n" ? 2 : 1);
      ++at;
    } else {
      value += text[at];
    }
  }
  file_.fail(offset(), "this string is never closed");
}

std::string Lexer::html() {
  const std::string_view text = rest();
  std::string value;
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '<') {
      value += depth++ == 1 ? " " : "";
    } else if (text[at] == '>' && --depth == 0) {
      take(at + 1);
      return std::string(io::trim(value));
    } else if (text[at] != '>' && depth == 1) {
      value += text[at];
    }
  }
  file_.fail(offset(), "this HTML string is never closed");
}

}  // namespace loopfold::dot
