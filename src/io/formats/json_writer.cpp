#include "io/formats/json_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "io/formats/encoding.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io {

std::string json_string(std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  const std::string_view plain(text.begin(), std::ranges::find_if_not(text, is_plain));
  std::string json = "\"";
  json += plain;
  text.remove_prefix(plain.size());
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    if (length == 0) {
      json += "\\ufffd";
    } else if (is_control(code)) {
      json += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(code));
    } else {
      json.append(character == "\"" || character == "\\" ? "\\" : "").append(character);
    }
    text.remove_prefix(character.size());
  }
  return json + '"';
}

std::string json_list(const std::vector<std::string>& elements, JsonLayout layout) {
  if (layout == JsonLayout::one_line || elements.empty()) {
    return "[" + join(elements, ", ") + "]";
  }
  return "[\n    " + join(elements, ",\n    ") + "\n  ]";
}

JsonObject& JsonObject::raw(std::string_view key, std::string_view value) {
  members_.push_back(json_string(key).append(": ").append(value));
  return *this;
}

JsonObject& JsonObject::string(std::string_view key, std::string_view value) {
  return raw(key, json_string(value));
}

JsonObject& JsonObject::integer(std::string_view key, std::int64_t value) {
  return raw(key, std::to_string(value));
}

JsonObject& JsonObject::optional(std::string_view key, std::optional<std::int64_t> value) {
  return value ? integer(key, *value) : *this;
}

JsonObject& JsonObject::unless(std::string_view key, std::int64_t value,
                               std::int64_t default_value) {
  return value == default_value ? *this : integer(key, value);
}

JsonObject& JsonObject::real(std::string_view key, double value) {
  return raw(key, std::isfinite(value) ? fmt::format("{}", value) : "null");
}

JsonObject& JsonObject::boolean(std::string_view key, bool value) {
  return raw(key, value ? "true" : "false");
}

std::string JsonObject::line() const { return "{" + join(members_, ", ") + "}"; }

std::string JsonObject::file(JsonLayout layout) const {
  return layout == JsonLayout::one_line ? line() + "\n"
                                        : "{\n  " + join(members_, ",\n  ") + "\n}\n";
}

}  // namespace loopfold::io
