// Finds and reads the resource file. Costs and physical delays do not constrain a schedule.
#include "io/graphml/resources.hpp"

#include <fmt/core.h>

#include <array>
#include <filesystem>
#include <string>
#include <system_error>

#include "io/formats/formats.hpp"
#include "io/formats/text.hpp"
#include "io/graphml/xml.hpp"

namespace loopfold::io {
namespace {

/// `blockingTime` is optional, so a misspelling would otherwise go unnoticed.
Time blocking_time(const XmlFile& file, pugi::xml_node element) {
  constexpr std::array<std::string_view, 1> wanted = {"blockingTime"};
  if (const auto cycles = file.find(element, wanted[0])) {
    return file.source().integer(offset_of(element), *cycles, wanted[0], non_negative);
  }
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (nearest(attribute.name(), wanted)) {
      file.fail(element, unknown_name("attribute", attribute.name(), wanted));
    }
  }
  return 1;
}

void add_resource_type(const XmlFile& file, pugi::xml_node element, ResourceModel& model) {
  const Source& source = file.source();
  const std::size_t offset = offset_of(element);
  const std::string name(file.at(element, "name"));
  model.type_names.declare(source, offset, name);
  Operation type{"", source.integer(offset, file.at(element, "latency"), "latency", non_negative)};
  const std::string_view limit = file.at(element, "limit");
  if (lower_case(limit) != "inf" && parse_integer(limit) != -1) {
    if (const Time cycles = blocking_time(file, element); cycles > 0) {
      type.uses.push_back({.resource = static_cast<int>(model.resources.size()), .cycles = cycles});
    }
    model.resources.push_back({name, source.integer(offset, limit, "limit", non_negative)});
  }
  model.types.push_back(std::move(type));
}

bool has_tag(pugi::xml_node node, std::string_view tag) { return lower_case(tag_of(node)) == tag; }

/// From every list in the file. `max_nesting` bounds the recursion.
void add_resource_types(const XmlFile& file, pugi::xml_node parent, ResourceModel& model) {
  constexpr std::array<std::string_view, 1> listed = {"Resource"};
  for (const pugi::xml_node child : parent.children()) {
    if (child.type() != pugi::node_element) {
      continue;
    }
    if (has_tag(child, "resource")) {
      add_resource_type(file, child, model);
    } else if (has_tag(parent, "resources") && !has_tag(child, "resources") &&
               (!child.attribute("limit").empty() || nearest(tag_of(child), listed))) {
      file.fail(child, unknown_name("element", tag_of(child), listed));
    } else if (has_tag(child, "blockingtime")) {
      file.fail(child, "'blockingTime' is an attribute of <Resource>, not an element");
    }
    add_resource_types(file, child, model);
  }
}

/// The file of this name, or else the first whose name differs from it only in case.
std::optional<std::filesystem::path> existing_file(const std::filesystem::path& wanted) {
  std::error_code error;
  if (std::filesystem::exists(wanted, error)) {
    return wanted;
  }
  const std::string name = lower_case(wanted.filename().string());
  std::optional<std::filesystem::path> found;
  std::filesystem::directory_iterator entry(wanted.parent_path() / ".", error);
  for (; !error && entry != std::filesystem::directory_iterator(); entry.increment(error)) {
    const auto path = wanted.parent_path() / entry->path().filename();
    if (lower_case(path.filename().string()) == name && (!found || path < *found)) {
      found = path;
    }
  }
  return found;
}

}  // namespace

ResourceModel read_resource_model(const Source& source) {
  const XmlFile file(source);
  if (file.root()
          .parent()
          .find_node([](auto node) { return has_tag(node, "resources"); })
          .empty()) {
    file.fail(file.root(), "not a resource file: it has no <Resources>");
  }
  ResourceModel model;
  add_resource_types(file, file.root(), model);
  return model;
}

std::string find_resource_file(const Source& graph) {
  if (graph.stem().empty()) {
    graph.fail("GraphML needs its resource file; name it with --resources");
  }
  std::vector<std::string> tried;
  std::filesystem::path base = graph.path();
  do {  // `X.200MHz.graphml` tries `X.200MHz`, then `X`.
    base.replace_extension();
    for (const char* ending : {"_RM.xml", "RM.xml"}) {
      const std::filesystem::path candidate = base.string() + ending;
      if (const auto found = existing_file(candidate)) {
        return found->string();
      }
      tried.push_back(quote(candidate.filename().string()));
    }
  } while (base.has_extension());
  graph.fail(fmt::format("found no resource file {} beside the graph; name it with --resources",
                         join(tried, " or ")));
}

}  // namespace loopfold::io
