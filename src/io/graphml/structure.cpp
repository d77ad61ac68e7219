#include "io/graphml/structure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

/// Empty for an element whose content is free.
std::vector<std::string_view> graphml_children(std::string_view tag) {
  if (tag == "graphml") {
    return {"key", "graph", "data", "desc"};
  }
  if (tag == "graph") {
    return {"node", "edge", "hyperedge", "data", "desc"};
  }
  if (tag == "node") {
    return {"data", "graph", "port", "desc"};
  }
  if (tag == "edge") {
    return {"data", "desc"};
  }
  return tag == "key" ? std::vector<std::string_view>{"default", "desc"}
                      : std::vector<std::string_view>{};
}

std::string_view prefix_of(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(0, name.size() - tag_of(element).size());
}

/// `max_nesting` bounds the recursion.
void check_children(const XmlFile& file, pugi::xml_node parent) {
  const std::vector<std::string_view> allowed = graphml_children(tag_of(parent));
  int graphs = 0;
  for (const pugi::xml_node child : parent.children()) {
    if (allowed.empty() || child.type() != pugi::node_element) {
      continue;
    }
    const std::string_view tag = tag_of(child);
    if (tag == "graph" && ++graphs > 1) {
      file.fail(child, "a second <graph> in one node");
    }
    if (std::ranges::find(allowed, tag) != allowed.end()) {
      check_children(file, child);
    } else if (prefix_of(child) == prefix_of(file.root())) {
      file.fail(child,
                fmt::format("in <{}>: {}", tag_of(parent), unknown_name("element", tag, allowed)));
    }
  }
}

}  // namespace

void check_graphml_structure(const XmlFile& file) { check_children(file, file.root()); }

}  // namespace loopfold::io
