#include "io/formats/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

}  // namespace

std::size_t word_length(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size()) {
    const char c = text[size];
    const bool other_script =
        static_cast<unsigned char>(c) >= 0x80 && !text.substr(size).starts_with(no_break_space);
    if (!is_letter(c) && !is_digit(c) && c != '_' && c != '$' && c != '.' && !other_script) {
      break;
    }
    ++size;
  }
  return size;
}

Scanner::Scanner(const Source& source, std::initializer_list<std::string_view> line_comments)
    : source_(source), line_comments_(line_comments) {
  pass_comments();
}

void Scanner::pass_comments() {
  const std::string_view text = source_.text();
  while (offset_ < text.size() && !is_digit(text[offset_])) {
    if (is_blank(text[offset_])) {
      ++offset_;
    } else if (sees(no_break_space)) {
      offset_ += no_break_space.size();
    } else if (std::ranges::any_of(line_comments_, [this](auto mark) { return sees(mark); })) {
      offset_ = std::min(text.find('\n', offset_), text.size());
    } else if (sees("/*")) {
      const std::size_t end = text.find("*/", offset_ + 2);
      if (end == std::string_view::npos) {
        source_.fail(offset_, "this comment is never closed");
      }
      offset_ = end + 2;
    } else {
      return;
    }
  }
}

std::string_view Scanner::take(std::size_t size) {
  const std::string_view token = rest().substr(0, size);
  if (!token.empty()) {
    offset_ += token.size();
    last_end_ = offset_;
    pass_comments();
  }
  return token;
}

bool Scanner::accept(std::string_view symbol) {
  return sees(symbol) && !take(symbol.size()).empty();
}

void Scanner::expect(std::string_view symbol) {
  if (!accept(symbol)) {
    fail_expecting(quote(symbol));
  }
}

std::string_view Scanner::word() { return take(word_length(rest())); }

bool Scanner::accept_word(std::string_view wanted) {
  return sees(wanted) && word_length(rest()) == wanted.size() && accept(wanted);
}

std::string_view Scanner::number() {
  const std::string_view text = rest();
  std::size_t size = 0;
  for (; size < text.size(); ++size) {
    const char c = text[size];
    const bool may_be_signed = size == 0 || text[size - 1] == 'e' || text[size - 1] == 'E';
    if (!is_digit(c) && !is_letter(c) && c != '_' && !((c == '-' || c == '+') && may_be_signed) &&
        (c != '.' || text.substr(size, 2) == "..")) {
      break;
    }
  }
  return take(size);
}

void Scanner::fail_expecting(std::string_view what) const {
  const std::string found =
      at_end() ? "the end of the file"
               : quote(rest().substr(0, std::max<std::size_t>(word_length(rest()), 1)));
  source_.fail(offset_, fmt::format("expected {}, found {}", what, found));
}

}  // namespace loopfold::io
