// Quoting, exact decimal numbers and spelling suggestions.
#include "io/formats/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <vector>

#include "io/formats/encoding.hpp"
#include "loopfold/text.hpp"

namespace loopfold::io {
namespace {

constexpr std::size_t longest_excerpt = 80;
constexpr std::size_t longest_list = 12;

/// Removes a leading sign and tells whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) {
    text.remove_prefix(1);
  }
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

std::int64_t append_digit(std::int64_t value, char digit) {
  constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
  return value > (most - (digit - '0')) / 10 ? most : value * 10 + (digit - '0');
}

/// `whole.fraction` times ten to the `exponent`, if that is a whole number.
std::optional<std::int64_t> scale_decimal(std::string_view whole, std::string_view fraction,
                                          std::int64_t exponent) {
  std::int64_t before_point = std::ssize(whole) + exponent;
  std::int64_t value = 0;
  for (const std::string_view digits : {whole, fraction}) {
    for (const char digit : digits) {
      if (before_point-- > 0) {
        value = append_digit(value, digit);
      } else if (digit != '0') {
        return std::nullopt;
      }
    }
  }
  for (std::int64_t zeros = std::min<std::int64_t>(before_point, 20); zeros > 0; --zeros) {
    value = append_digit(value, '0');
  }
  return value;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  std::vector<std::size_t> before_last = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replace = last[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, replace});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') {
      c = static_cast<char>(c - 'A' + 'a');
    }
  }
  return lower;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string joined;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    joined.append(i > 0 ? separator : "").append(parts[i]);
  }
  return joined;
}

bool is_control(char32_t code) {
  const auto within = [code](char32_t first, char32_t last) {
    return first <= code && code <= last;
  };
  return code < 0x20 || within(0x7F, 0x9F) || code == 0x061C || within(0x200E, 0x200F) ||
         within(0x2028, 0x202E) || within(0x2066, 0x2069) || within(0xFFFE, 0xFFFF);
}

std::string excerpt(std::string_view text) {
  if (text.size() <= longest_excerpt) {
    return printable(text);
  }
  std::size_t size = longest_excerpt;
  while (size > 0 && !starts_character(text[size])) {
    --size;
  }
  return printable(text.substr(0, size)) + "...";
}

std::string quote(std::string_view text) { return "'" + excerpt(text) + "'"; }

std::string quote_list(std::span<const std::string_view> names) {
  const std::size_t shown = std::min(names.size(), longest_list);
  std::string list;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) {
      list += i + 1 == names.size() ? " and " : ", ";
    }
    list += quote(names[i]);
  }
  return shown < names.size() ? fmt::format("{} and {} more", list, names.size() - shown) : list;
}

std::optional<std::int64_t> parse_integer(std::string_view token) {
  const bool negative = take_sign(token);
  const std::string_view whole = take_digits(token);
  std::string_view fraction;
  if (token.starts_with('.')) {
    token.remove_prefix(1);
    fraction = take_digits(token);
  }
  std::int64_t exponent = 0;
  if (token.starts_with('e') || token.starts_with('E')) {
    token.remove_prefix(1);
    const bool shrinks = take_sign(token);
    const std::string_view digits = take_digits(token);
    if (digits.empty()) {
      return std::nullopt;
    }
    exponent = std::accumulate(digits.begin(), digits.end(), std::int64_t{0}, append_digit);
    exponent = std::min<std::int64_t>(exponent, std::numeric_limits<int>::max());
    exponent = shrinks ? -exponent : exponent;
  }
  if (!token.empty() || (whole.empty() && fraction.empty())) {
    return std::nullopt;
  }
  const auto value = scale_decimal(whole, fraction, exponent);
  return value && negative ? -*value : value;
}

std::optional<std::string_view> nearest(std::string_view name,
                                        std::span<const std::string_view> known) {
  if (name.size() > longest_excerpt) {
    return std::nullopt;
  }
  const std::string wanted = lower_case(name);
  std::optional<std::string_view> best;
  std::size_t too_far = std::min<std::size_t>((name.size() + 1) / 3, 3) + 1;
  for (const std::string_view candidate : known) {
    if (candidate.size() >= name.size() + too_far || name.size() >= candidate.size() + too_far) {
      continue;
    }
    if (const auto distance = edit_distance(wanted, lower_case(candidate)); distance < too_far) {
      too_far = distance;
      best = candidate;
    }
  }
  return best;
}

std::string unknown_name(std::string_view what, std::string_view name,
                         std::span<const std::string_view> known) {
  std::string message = fmt::format("unknown {} {}", what, quote(name));
  if (const auto suggestion = nearest(name, known)) {
    return fmt::format("{}; did you mean {}?", message, quote(*suggestion));
  }
  if (!known.empty() && known.size() <= longest_list) {
    return fmt::format("{}; expected {}{}", message, known.size() > 1 ? "one of " : "",
                       quote_list(known));
  }
  return message;
}

}  // namespace loopfold::io
