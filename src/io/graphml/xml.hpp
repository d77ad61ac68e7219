// An XML file whose elements know their places. pugixml reads no DTD and opens no other file, so
// entities are never expanded or fetched; a file that declares one is refused.
#pragma once

#include <cstddef>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "io/formats/source.hpp"

namespace loopfold::io {

class XmlFile {
 public:
  explicit XmlFile(const Source& source);

  const Source& source() const { return source_; }
  pugi::xml_node root() const { return document_.document_element(); }

  [[noreturn]] void fail(pugi::xml_node element, std::string_view cause) const;
  /// Without the blanks around it. Fails on an attribute that is given twice.
  std::optional<std::string_view> find(pugi::xml_node element, std::string_view attribute) const;
  /// Fails on an absent attribute too.
  std::string_view at(pugi::xml_node element, std::string_view attribute) const;

 private:
  const Source& source_;
  pugi::xml_document document_;
};

/// Without any namespace prefix; empty for a node that is no element.
std::string_view tag_of(pugi::xml_node node);
/// Null if it holds none.
pugi::xml_node first_element_in(pugi::xml_node element);
/// The text directly inside, without the blanks around it.
std::string text_of(pugi::xml_node element);
/// Of the element's `<`.
std::size_t offset_of(pugi::xml_node element);

}  // namespace loopfold::io
