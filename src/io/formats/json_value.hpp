// Parsed JSON in which every value knows its place, so that a fault in meaning is reported as
// exactly as one in syntax. Comments are allowed; a repeated key is not; `null` counts as absent.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/name_table.hpp"
#include "io/formats/source.hpp"

namespace loopfold::io {

enum class JsonType : std::uint8_t { null, boolean, number, string, array, object };

class JsonDocument;

/// A handle into a `JsonDocument`. Each accessor fails, with the place, on a value of another type.
class JsonValue {
 public:
  using Keys = std::initializer_list<std::string_view>;

  JsonValue(const JsonDocument& document, std::size_t index)
      : document_(&document), index_(index) {}

  JsonType type() const;
  std::size_t offset() const;
  /// The key that this value has in its object; empty elsewhere.
  std::string_view key() const;
  [[noreturn]] void fail(std::string_view cause) const;

  bool boolean() const;
  std::int64_t integer(Range range) const;
  double real() const;
  std::string_view string() const;
  /// The position in `names` of this string.
  std::size_t choice(std::span<const std::string_view> names) const;
  /// Adds this string to a table of names, or looks it up there.
  int declare_in(NameTable& names) const;
  int resolve_in(const NameTable& names) const;

  std::vector<JsonValue> elements() const { return children(JsonType::array); }
  /// An object's values in file order; `key` gives their keys.
  std::vector<JsonValue> members() const { return children(JsonType::object); }

  /// Fails on any other key, suggesting the nearest known one.
  void allow_keys(Keys known) const;
  /// Passes over other keys, unless one looks like a misspelling of a known key that is absent.
  void expect_keys(Keys known) const;
  std::optional<JsonValue> find(std::string_view key) const;
  /// Fails when the key is absent.
  JsonValue at(std::string_view key) const;
  std::optional<std::int64_t> find_integer(std::string_view key, Range range) const;
  /// The elements of the array at `key`; none when the key is absent.
  std::vector<JsonValue> list(std::string_view key) const;

 private:
  void require(JsonType wanted) const;
  std::vector<JsonValue> children(JsonType container) const;
  std::string description() const;
  std::string_view scalar() const;
  std::size_t end() const;
  [[noreturn]] void fail_as_unknown_key(Keys known) const;

  const JsonDocument* document_;
  std::size_t index_;
};

/// Must outlive its values, and the source must outlive it.
class JsonDocument {
 public:
  explicit JsonDocument(const Source& source);

  JsonValue root() const { return {*this, 0}; }

 private:
  friend class JsonValue;
  class Builder;

  /// Nodes are in file order, so a container's descendants are the nodes between it and its `end`.
  struct Node {
    std::uint32_t offset = 0;
    std::uint32_t key_offset = 0;
    std::uint32_t end = 0;
    std::uint32_t text = 0;  ///< Where in `texts_` its key starts; its scalar follows the key.
    std::uint32_t key_size = 0;
    std::uint32_t scalar_size = 0;
    JsonType type = JsonType::null;
  };

  const Source* source_;
  std::deque<Node> nodes_;
  std::string texts_;
};

/// Fails unless the object's `version` is absent or 1.
void require_version_1(const JsonValue& root);

}  // namespace loopfold::io
