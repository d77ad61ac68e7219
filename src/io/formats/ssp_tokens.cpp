#include "io/formats/ssp_tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io::ssp {

void Tokens::count_item() {
  if (++items_ > max_file_items) {
    file_.fail(offset(), too_many(max_file_items, "names and properties"));
  }
}

void Tokens::list(std::string_view close, const std::function<void()>& item) {
  while (!accept(close)) {
    item();
    if (!accept(",") && !sees(close)) {
      fail_expecting(fmt::format("',' or '{}'", close));
    }
  }
}

std::string Tokens::string() {
  const std::size_t place = offset();
  const std::string_view text = rest();
  std::string value;
  for (std::size_t i = 1; i < text.size() && text[i] != '\n'; ++i) {
    if (text[i] == '"') {
      take(i + 1);
      return value;
    }
    value += text[i] == '\\' ? escape(text, i) : text[i];
  }
  file_.fail(place, "this string is never closed");
}

/// Leaves `at` on the last character of the escape that starts there.
char Tokens::escape(std::string_view text, std::size_t& at) const {
  constexpr std::string_view letters = "\"\\nt";
  constexpr std::string_view meanings = "\"\\\n\t";
  const std::string_view next = text.substr(at + 1, 2);
  if (!next.empty() && letters.find(next[0]) != std::string_view::npos) {
    ++at;
    return meanings[letters.find(next[0])];
  }
  unsigned byte = 0;
  if (std::from_chars(next.data(), next.data() + next.size(), byte, 16).ptr - next.data() != 2) {
    file_.fail(offset() + at, "unknown escape in a string");
  }
  at += 2;
  return static_cast<char>(byte);
}

Name Tokens::symbol() {
  count_item();
  const std::size_t place = offset();
  if (!accept("@")) {
    fail_expecting("a name that starts with '@'");
  }
  Name name{place, sees("\"") ? string() : std::string(word())};
  if (name.text.empty()) {
    file_.fail(place, "expected a name after '@'");
  }
  return name;
}

Name Tokens::reference() {
  Name name = symbol();
  while (accept("::")) {
    name.text += "::" + symbol().text;
  }
  return name;
}

Name Tokens::value(std::string_view suffix) {
  count_item();
  const std::string_view text = rest();
  std::size_t size = 1 + word_length(text.substr(1));
  while (size < text.size() && text[size] == '-') {
    size += 1 + word_length(text.substr(size + 1));
  }
  if (size == 1) {
    file_.fail(offset(), "expected a name after '%'");
  }
  Name name{offset(), std::string(take(size))};
  if (accept(suffix)) {
    const std::size_t place = offset();
    file_.integer(place, number(), "a result's number", non_negative);
  }
  return name;
}

std::string_view Tokens::bracketed(std::string_view open, std::string_view close) {
  const std::size_t place = offset();
  expect(open);
  const std::size_t start = offset();
  for (std::size_t depth = 0; depth > 0 || !sees(close);) {
    if (at_end()) {
      file_.fail(place, fmt::format("this '{}' is never closed", open));
    }
    if (sees("\"")) {
      string();
    } else if (const std::string_view token = take(1); token == open) {
      ++depth;
    } else if (token == close) {
      --depth;
    }
  }
  const std::size_t end = std::max(start, last_end());
  expect(close);
  return file_.text().substr(start, end - start);
}

void Tokens::skip_annotations() {
  if (accept_word("attributes") || sees("{")) {
    bracketed("{", "}");
  }
  if (accept_word("loc")) {
    bracketed("(", ")");
  }
}

Property Tokens::property() {
  count_item();
  const std::size_t place = offset();
  accept("#ssp.");
  const std::string_view name = word();
  if (name.empty()) {
    fail_expecting("a property such as 'latency<1>'");
  }
  const std::string_view value = bracketed("<", ">");
  return {place, name, static_cast<std::size_t>(value.data() - file_.text().data()), value};
}

Properties Tokens::properties() {
  if (!accept("[")) {
    return {.offset = last_end(), .open = " [", .close = "]"};
  }
  Properties found{.offset = last_end()};
  list("]", [&] { found.list.push_back(property()); });
  found.close = found.list.empty() ? "" : ", ";
  return found;
}

}  // namespace loopfold::io::ssp
