// Typed access to parsed JSON.
#include "io/formats/json_value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

std::string_view type_name(JsonType type) {
  constexpr std::array<std::string_view, 6> names = {"null",     "true or false", "a number",
                                                     "a string", "a list",        "an object"};
  return names.at(static_cast<std::size_t>(type));
}

}  // namespace

JsonType JsonValue::type() const { return document_->nodes_[index_].type; }

std::size_t JsonValue::offset() const { return document_->nodes_[index_].offset; }

std::size_t JsonValue::end() const { return document_->nodes_[index_].end; }

std::string_view JsonValue::key() const {
  const auto& node = document_->nodes_[index_];
  return std::string_view(document_->texts_).substr(node.text, node.key_size);
}

std::string_view JsonValue::scalar() const {
  const auto& node = document_->nodes_[index_];
  return std::string_view(document_->texts_).substr(node.text + node.key_size, node.scalar_size);
}

void JsonValue::fail(std::string_view cause) const { document_->source_->fail(offset(), cause); }

std::string JsonValue::description() const {
  if (index_ == 0) {
    return "the file's content";
  }
  return key().empty() ? "this element" : quote(key());
}

void JsonValue::require(JsonType wanted) const {
  if (type() == wanted) {
    return;
  }
  std::string found(type() == JsonType::boolean ? scalar() : type_name(type()));
  if (type() == JsonType::string) {
    found = "the string " + quote(scalar());
  } else if (type() == JsonType::number) {
    found = "the number " + excerpt(scalar());
  }
  fail(fmt::format("{} must be {}, not {}", description(), type_name(wanted), found));
}

bool JsonValue::boolean() const {
  require(JsonType::boolean);
  return scalar() == "true";
}

std::int64_t JsonValue::integer(Range range) const {
  require(JsonType::number);
  if (const auto value = parse_integer(scalar());
      value && *value >= range.least && *value <= range.most) {
    return *value;
  }
  return document_->source_->integer(offset(), scalar(), description(), range);
}

double JsonValue::real() const {
  require(JsonType::number);
  const std::string_view token = scalar();
  double value = 0;  // The parser refuses overflow, so this stays only on underflow.
  std::from_chars(token.data(), token.data() + token.size(), value);
  return value;
}

std::string_view JsonValue::string() const {
  require(JsonType::string);
  return scalar();
}

std::size_t JsonValue::choice(std::span<const std::string_view> names) const {
  const auto found = std::ranges::find(names, string());
  if (found == names.end()) {
    fail(unknown_name(key().empty() ? "value" : excerpt(key()), string(), names));
  }
  return static_cast<std::size_t>(found - names.begin());
}

int JsonValue::declare_in(NameTable& names) const {
  return names.declare(*document_->source_, offset(), string());
}

int JsonValue::resolve_in(const NameTable& names) const {
  return names.resolve(*document_->source_, offset(), string());
}

std::vector<JsonValue> JsonValue::children(JsonType container) const {
  require(container);
  std::vector<JsonValue> values;
  for (std::size_t child = index_ + 1; child < end(); child = values.back().end()) {
    values.emplace_back(*document_, child);
  }
  return values;
}

void JsonValue::fail_as_unknown_key(Keys known) const {
  document_->source_->fail(document_->nodes_[index_].key_offset, unknown_name("key", key(), known));
}

void JsonValue::allow_keys(Keys known) const {
  for (const JsonValue& member : members()) {
    if (std::ranges::find(known, member.key()) == known.end()) {
      member.fail_as_unknown_key(known);
    }
  }
}

void JsonValue::expect_keys(Keys known) const {
  std::vector<std::string_view> absent(known);
  std::vector<JsonValue> others;
  for (const JsonValue& member : members()) {
    if (std::erase(absent, member.key()) == 0) {
      others.push_back(member);
    }
  }
  for (const JsonValue& member : others) {
    if (const auto meant = nearest(member.key(), absent)) {
      member.fail_as_unknown_key({*meant});
    }
  }
}

std::optional<JsonValue> JsonValue::find(std::string_view key) const {
  require(JsonType::object);
  for (JsonValue member(*document_, index_ + 1); member.index_ < end();
       member.index_ = member.end()) {
    if (member.key() == key && member.type() != JsonType::null) {
      return member;
    }
  }
  return std::nullopt;
}

JsonValue JsonValue::at(std::string_view key) const {
  const auto member = find(key);
  if (!member) {
    fail(fmt::format("this object needs a value for {}", quote(key)));
  }
  return *member;
}

std::optional<std::int64_t> JsonValue::find_integer(std::string_view key, Range range) const {
  const auto member = find(key);
  return member ? std::optional(member->integer(range)) : std::nullopt;
}

std::vector<JsonValue> JsonValue::list(std::string_view key) const {
  const auto member = find(key);
  return member ? member->elements() : std::vector<JsonValue>{};
}

void require_version_1(const JsonValue& root) {
  if (const auto version = root.find_integer("version", any_time); version && *version != 1) {
    root.at("version").fail(
        fmt::format("the file has version {}, and this release reads version 1", *version));
  }
}

}  // namespace loopfold::io
