// Composes JSON text with one record a line, which keeps files short and their diffs readable.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/io.hpp"

namespace loopfold::io {

/// In quotes, with every control character escaped and invalid UTF-8 replaced.
std::string json_string(std::string_view text);

/// An indented list is laid out as the value of a top-level key.
std::string json_list(const std::vector<std::string>& elements,
                      JsonLayout layout = JsonLayout::one_line);

/// `write` gives an element's JSON text, and is called in order.
template <typename Elements, typename Write>
std::string json_list_of(const Elements& elements, Write write,
                         JsonLayout layout = JsonLayout::one_line) {
  std::vector<std::string> texts;
  texts.reserve(elements.size());
  for (const auto& element : elements) {
    texts.push_back(write(element));
  }
  return json_list(texts, layout);
}

class JsonObject {
 public:
  /// `value` is JSON text.
  JsonObject& raw(std::string_view key, std::string_view value);
  JsonObject& string(std::string_view key, std::string_view value);
  JsonObject& integer(std::string_view key, std::int64_t value);
  /// Leaves the key out when the value is absent, or is the default.
  JsonObject& optional(std::string_view key, std::optional<std::int64_t> value);
  JsonObject& unless(std::string_view key, std::int64_t value, std::int64_t default_value);
  /// A value that is not finite becomes `null`.
  JsonObject& real(std::string_view key, double value);
  JsonObject& boolean(std::string_view key, bool value);

  std::string line() const;
  /// As a whole file, ending in a newline.
  std::string file(JsonLayout layout) const;

 private:
  std::vector<std::string> members_;
};

}  // namespace loopfold::io
