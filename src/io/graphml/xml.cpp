#include "io/graphml/xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

struct DepthGuard : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    last = node;
    return depth() < max_nesting || node.type() != pugi::node_element;
  }

  pugi::xml_node last;
};

/// The digits between `&#` and `;`.
bool is_xml_character(std::string_view digits) {
  const bool is_hex = digits.starts_with('x');
  digits.remove_prefix(is_hex ? 1 : 0);
  std::uint32_t code = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), code, is_hex ? 16 : 10);
  return code != 0 && code <= 0x10FFFF;
}

/// pugixml ends a text at `&#0;`, and lets a number that is too large wrap around.
void check_character_references(const Source& source) {
  constexpr auto verbatim = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}});
  const std::string_view text = source.text();
  if (text.find("&#") == std::string_view::npos) {
    return;
  }
  for (auto at = text.find_first_of("&<"); at < text.size();
       at = text.find_first_of("&<", at + 1)) {
    const std::string_view rest = text.substr(at);
    for (const auto& [open, close] : verbatim) {
      at = rest.starts_with(open) ? std::min(text.find(close, at), text.size()) : at;
    }
    if (!rest.starts_with("&#")) {
      continue;
    }
    const std::size_t end = rest.find_first_not_of("x0123456789abcdefABCDEF", 2);
    if (end < rest.size() && rest[end] == ';' && !is_xml_character(rest.substr(2, end - 2))) {
      source.fail(
          at, fmt::format("invalid XML: {} is not a character", quote(rest.substr(0, end + 1))));
    }
  }
}

}  // namespace

XmlFile::XmlFile(const Source& source) : source_(source) {
  const std::string_view text = source.text();
  const auto starts_item = [](char c) { return c == '<' || c == '='; };
  if (static_cast<std::size_t>(std::ranges::count_if(text, starts_item)) > max_file_items) {
    source.fail(too_many(max_file_items, "tags and attributes"));
  }
  const pugi::xml_parse_result parsed = document_.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!parsed) {
    source.fail(static_cast<std::size_t>(parsed.offset),
                "invalid XML: " + lower_case(parsed.description()));
  }
  for (const pugi::xml_node node : document_.children()) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
      source.fail(text.find("<!ENTITY"), "XML entities are never expanded; write their text out");
    }
    if (node.type() == pugi::node_element && node != root()) {
      fail(node, "invalid XML: a second root element");
    }
  }
  check_character_references(source);
  if (DepthGuard guard; !document_.traverse(guard)) {
    fail(guard.last, too_deep());
  }
}

void XmlFile::fail(pugi::xml_node element, std::string_view cause) const {
  source_.fail(offset_of(element), cause);
}

std::optional<std::string_view> XmlFile::find(pugi::xml_node element,
                                              std::string_view attribute) const {
  std::optional<std::string_view> value;
  for (const pugi::xml_attribute candidate : element.attributes()) {
    if (candidate.name() != attribute) {
      continue;
    }
    if (value) {
      fail(element, fmt::format("duplicate attribute '{}'", attribute));
    }
    value = trim(candidate.value());
  }
  return value;
}

std::string_view XmlFile::at(pugi::xml_node element, std::string_view attribute) const {
  const auto value = find(element, attribute);
  if (!value) {
    fail(element, fmt::format("<{}> needs the attribute '{}'", tag_of(element), attribute));
  }
  return *value;
}

std::string_view tag_of(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.substr(name.rfind(':') + 1);
}

pugi::xml_node first_element_in(pugi::xml_node element) {
  return element.find_child([](auto node) { return node.type() == pugi::node_element; });
}

std::string text_of(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node child : element.children()) {
    text += child.value();
  }
  return std::string(trim(text));
}

std::size_t offset_of(pugi::xml_node element) {
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(element.offset_debug() - 1, 0));
}

}  // namespace loopfold::io
