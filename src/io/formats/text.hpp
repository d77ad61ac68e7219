// Small operations on text that every reader needs, above all for its messages.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace loopfold::io {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string_view trim(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
std::string join(std::span<const std::string> parts, std::string_view separator);

/// Whether the character could move a terminal's cursor, change its colours or reverse the line,
/// or is barred from XML.
bool is_control(char32_t code);
/// Printable, and cut short when it is long.
std::string excerpt(std::string_view text);
/// An excerpt in single quotes: how a message shows the user's text.
std::string quote(std::string_view text);
/// `'a', 'b' and 'c'`, or `'a', 'b' and 7 more` for a long list.
std::string quote_list(std::span<const std::string_view> names);

/// The whole number that a decimal spells exactly, as `3`, `+3`, `3.0` and `0.3e1` do.
/// One too large for 64 bits saturates.
std::optional<std::int64_t> parse_integer(std::string_view token);

/// The known name that `name` most likely misspells, if any is close.
std::optional<std::string_view> nearest(std::string_view name,
                                        std::span<const std::string_view> known);
/// "unknown key 'latncy'; did you mean 'latency'?", or with no near name "...; expected one of".
std::string unknown_name(std::string_view what, std::string_view name,
                         std::span<const std::string_view> known);

}  // namespace loopfold::io
