#include "io/listing/cursor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <system_error>

#include "io/formats/encoding.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing::syntax {
namespace {

/// The digits of Arabic, Persian, Devanagari, Bengali, Thai and East Asian keyboards.
bool is_other_digit(char32_t code) {
  return std::ranges::any_of(std::u32string_view(U"\u0660\u06F0\u0966\u09E6\u0E50\uFF10"),
                             [code](char32_t zero) { return code >= zero && code <= zero + 9; });
}

template <typename Number, typename... Base>
std::optional<Number> spelled_number(std::string_view text, Base... base) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

}  // namespace

bool is_name_character(char c) {
  return io::is_letter(c) || io::is_digit(c) ||
         std::string_view("_.$%?@'").find(c) != std::string_view::npos ||
         static_cast<unsigned char>(c) >= 0x80U;
}

std::size_t Cursor::offset() {
  while (text_[at_] != '\n' && io::is_blank(text_[at_])) {
    ++at_;
  }
  return at_;
}

bool Cursor::accept(std::string_view symbol) {
  const bool found = sees(symbol);
  at_ += found ? symbol.size() : 0;
  return found;
}

void Cursor::expect(std::string_view symbol) {
  if (!accept(symbol)) {
    fail_expecting(io::quote(symbol));
  }
}

Word Cursor::typed_since(std::size_t start) const {
  return {std::string(io::trim(text_.substr(start, at_ - start))), start};
}

bool Cursor::sees_number() {
  return io::is_digit(peek()) || (peek() == '.' && io::is_digit(text_[at_ + 1]));
}

std::string_view Cursor::next_word() {
  const std::string_view text = rest();
  return {text.begin(), std::ranges::find_if_not(text, is_name_character)};
}

Word Cursor::name(std::string_view expected) {
  if (!sees_name()) {
    fail_expecting(expected);
  }
  if (is_other_digit(io::first_character(rest()).code)) {
    fail_expecting("a number in the digits 0 to 9");
  }
  count_item();
  Word word{std::string(next_word()), at_};
  at_ += word.text.size();
  return word;
}

int Cursor::sign() {
  int factor = 1;
  while (peek() == '+' || peek() == '-') {
    factor *= text_[at_++] == '-' ? -1 : 1;
  }
  return factor;
}

Number Cursor::number() {
  count_item();
  const std::size_t start = offset();
  const int factor = sign();
  if (!sees_number()) {
    fail_expecting("a number");
  }
  const std::size_t first_digit = at_;
  const bool is_hex = io::lower_case(text_.substr(at_, 2)) == "0x";
  const auto signs_exponent = [&] {
    return !is_hex && (text_[at_] == '-' || text_[at_] == '+') &&
           (text_[at_ - 1] == 'e' || text_[at_ - 1] == 'E');
  };
  while (is_name_character(text_[at_]) || signs_exponent()) {
    ++at_;
  }
  const std::string digits(text_.substr(first_digit, at_ - first_digit));
  const std::string_view plain =
      std::string_view(digits).substr(0, digits.size() - (digits.ends_with('f') ? 1 : 0));
  std::optional<std::int64_t> value = io::parse_integer(digits);
  if (const auto bits =
          is_hex ? spelled_number<std::uint64_t>(digits.substr(2), 16) : std::nullopt) {
    value = saturate(*bits);
  }
  if (!value && !spelled_number<double>(plain)) {
    throw SyntaxFault(first_digit, fmt::format("{} is not a number", io::quote(digits)));
  }
  return {{(factor < 0 ? "-" : "") + digits, start},
          value ? std::optional(factor * *value) : std::nullopt};
}

void Cursor::fail_expecting(std::string_view expected) {
  const std::string_view found = io::trim(rest().substr(0, rest().find('\n')));
  throw SyntaxFault(at_, fmt::format("expected {} but found {}", expected,
                                     found.empty() ? "the end of the line" : io::quote(found)));
}

void Cursor::count_item() {
  if (++items_ > io::max_file_items) {
    throw SyntaxFault(at_, io::too_many(io::max_file_items, "names and numbers"));
  }
}

}  // namespace loopfold::listing::syntax
