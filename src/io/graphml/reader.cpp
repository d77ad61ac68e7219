// Reads a HatScheT dependence graph. HatScheT names each `<data>` by its key, while editors and
// graph libraries declare keys with ids and defaults; both come down to the same few fields.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "io/graphml/resources.hpp"
#include "io/graphml/structure.hpp"
#include "io/graphml/xml.hpp"

namespace loopfold::io {
namespace {

constexpr std::array<std::string_view, 2> node_fields = {"uses_resource", "name"};
constexpr std::array<std::string_view, 4> edge_fields = {"delay", "latency", "distance", "deptype"};

/// Per field, the `<data>` or `<default>` element that holds its value.
using Fields = std::map<std::string_view, pugi::xml_node>;

bool is_blank_value(pugi::xml_node value) {
  return text_of(value).empty() && first_element_in(value).empty() &&
         value.attribute("value").empty();
}

/// The keys of one domain: nodes or edges.
class GraphmlKeys {
 public:
  GraphmlKeys(const XmlFile& file, std::string_view domain, std::span<const std::string_view> known)
      : file_(file), known_(known) {
    for (const pugi::xml_node key : file.root().children()) {
      if (tag_of(key) != "key") {
        continue;
      }
      if (const auto scope = file.find(key, "for").value_or("all");
          scope == domain || scope == "all") {
        declare(key);
      }
    }
  }

  Fields given(pugi::xml_node element) const {
    for (const pugi::xml_attribute attribute : element.attributes()) {
      if (const std::string_view name = attribute.name(); name != "name" && field_named(name)) {
        file_.fail(element,
                   fmt::format("'{0}' is data, not an attribute; write <data key=\"{0}\">", name));
      }
    }
    Fields fields;
    std::vector<std::pair<pugi::xml_node, std::string_view>> others;
    for (const pugi::xml_node data : element.children()) {
      if (tag_of(data) != "data" || is_blank_value(data)) {
        continue;
      }
      const std::string_view id = file_.at(data, "key");
      const auto declared = names_.find(id);
      const std::string_view name = declared == names_.end() ? id : declared->second;
      if (const auto field = field_named(name); !field) {
        others.emplace_back(data, name);
      } else if (has_text(data, *field) && !fields.emplace(*field, data).second) {
        file_.fail(data, fmt::format("duplicate data {}", quote(name)));
      }
    }
    for (const auto& [data, name] : others) {
      refuse_misspelling(data, name, fields);
    }
    return fields;
  }

  /// The field's element among those given, or else its default; null without either.
  pugi::xml_node value(const Fields& given, std::string_view name) const {
    for (const Fields* fields : {&given, &defaults_}) {
      if (const auto found = fields->find(name); found != fields->end()) {
        return found->second;
      }
    }
    return {};
  }

 private:
  void declare(pugi::xml_node key) {
    const std::string_view id = file_.at(key, "id");
    const std::string_view name = file_.find(key, "attr.name").value_or(id);
    if (names_.emplace(id, name).first->second != name) {
      file_.fail(key, fmt::format("duplicate key {}", quote(id)));
    }
    for (const pugi::xml_node child : key.children()) {
      if (tag_of(child) != "default" || is_blank_value(child)) {
        continue;
      }
      if (const auto field = field_named(name); !field) {
        refuse_misspelling(key, name, defaults_);
      } else if (text_of(child).size() > max_shared_text_bytes) {
        file_.fail(child, fmt::format("the default is longer than the limit of {} bytes",
                                      max_shared_text_bytes));
      } else if (has_text(child, *field)) {
        defaults_.emplace(*field, child);
      }
    }
  }

  /// Fails on a value that stands elsewhere than in the text, where it would be taken as absent. A
  /// node's name binds no schedule, and editors wrap it in markup.
  bool has_text(pugi::xml_node value, std::string_view field) const {
    const pugi::xml_node inner = first_element_in(value);
    if (field != "name" && (!inner.empty() || text_of(value).empty())) {
      file_.fail(inner.empty() ? value : inner,
                 fmt::format("the value of '{}' must be the text of <{}>, not {}", field,
                             tag_of(value), inner.empty() ? "an attribute" : "another element"));
    }
    return !text_of(value).empty();
  }

  /// In any case, since editors show keys as captions.
  std::optional<std::string_view> field_named(std::string_view name) const {
    const auto found = std::ranges::find(known_, lower_case(name));
    return found == known_.end() ? std::nullopt : std::optional(*found);
  }

  /// Other data is the editor's business, unless it may stand for a field that is absent, which
  /// would then silently take its default.
  void refuse_misspelling(pugi::xml_node place, std::string_view name, const Fields& fields) const {
    const auto is_shortened = [lower = lower_case(name)](std::string_view field) {
      return lower.size() >= 3 && field.starts_with(lower);
    };
    const auto shortened = std::ranges::find_if(known_, is_shortened);
    const auto meant = shortened != known_.end() ? *shortened : nearest(name, known_);
    if (meant && meant != "name" && !fields.contains(*meant)) {
      file_.fail(place, fmt::format("unknown key {}; did you mean '{}'?", quote(name), *meant));
    }
  }

  const XmlFile& file_;
  std::span<const std::string_view> known_;
  std::map<std::string_view, std::string_view> names_;
  Fields defaults_;
};

class GraphmlReader {
 public:
  GraphmlReader(const XmlFile& file, ResourceModel model)
      : file_(file),
        model_(std::move(model)),
        node_keys_(file, "node", node_fields),
        edge_keys_(file, "edge", edge_fields) {}

  Problem read(pugi::xml_node top) {
    problem_.resources = model_.resources;
    add_nodes(top);
    for (const pugi::xml_node graph : graphs_) {
      const bool undirected = file_.find(graph, "edgedefault") == "undirected";
      for (const pugi::xml_node child : graph.children()) {
        if (tag_of(child) == "edge") {
          add_edge(child, undirected);
        }
      }
    }
    return std::move(problem_);
  }

 private:
  /// A node that holds a graph is an editor's group. `max_nesting` bounds the recursion.
  void add_nodes(pugi::xml_node graph) {
    graphs_.push_back(graph);
    for (const pugi::xml_node child : graph.children()) {
      if (tag_of(child) == "hyperedge") {
        file_.fail(child, "a hyperedge is no dependence");
      }
      if (tag_of(child) != "node") {
        continue;
      }
      const auto inner = child.find_child([](auto node) { return tag_of(node) == "graph"; });
      if (inner.empty() || node_keys_.given(child).contains("uses_resource")) {
        add_node(child);
      }
      if (!inner.empty()) {
        add_nodes(inner);
      }
    }
  }

  void add_node(pugi::xml_node node) {
    const std::string_view id = file_.at(node, "id");
    if (id == "modsched_info") {
      return;
    }
    const Fields fields = node_keys_.given(node);
    if (text_of(node_keys_.value(fields, "name")) == "modsched_info") {
      return;
    }
    const pugi::xml_node type = node_keys_.value(fields, "uses_resource");
    if (!type) {
      file_.fail(node, fmt::format("node {} has no 'uses_resource'", quote(id)));
    }
    nodes_.declare(file_.source(), offset_of(node), id);
    Operation operation =
        model_.types[model_.type_names.resolve(file_.source(), offset_of(type), text_of(type))];
    operation.name = id;
    problem_.add_operation(std::move(operation));
  }

  void add_edge(pugi::xml_node edge, bool undirected) {
    const auto directed = file_.find(edge, "directed");
    if (directed ? directed == "false" || directed == "0" : undirected) {
      file_.fail(edge, "the edge is undirected, and a dependence needs a direction");
    }
    const Fields fields = edge_keys_.given(edge);
    const int from = nodes_.resolve(file_.source(), offset_of(edge), file_.at(edge, "source"));
    const int to = nodes_.resolve(file_.source(), offset_of(edge), file_.at(edge, "target"));
    problem_.add_dependence(
        {from, to, problem_.operations[from].duration + delay(fields),
         integer(edge_keys_.value(fields, "distance"), "distance", non_negative), kind(fields)});
  }

  std::int64_t integer(pugi::xml_node data, std::string_view what, Range range) const {
    return data.empty() ? 0 : file_.source().integer(offset_of(data), text_of(data), what, range);
  }

  Time delay(const Fields& fields) const {
    pugi::xml_node first = edge_keys_.value(fields, "delay");
    pugi::xml_node second = edge_keys_.value(fields, "latency");
    if (fields.contains("delay") != fields.contains("latency")) {
      (fields.contains("delay") ? second : first) = {};  // A given value beats the other's default.
    }
    const Time value = integer(first.empty() ? second : first, "delay", any_sign);
    if (!second.empty() && integer(second, "latency", any_sign) != value) {
      file_.fail(second, "'delay' and 'latency' are two names for one value, but they differ");
    }
    return value;
  }

  DependenceKind kind(const Fields& fields) const {
    const pugi::xml_node data = edge_keys_.value(fields, "deptype");
    const std::string type = lower_case(text_of(data));
    if (type == "precedence") {
      return DependenceKind::order;
    }
    if (!type.empty() && type != "data") {
      constexpr std::array<std::string_view, 2> types = {"Data", "Precedence"};
      file_.fail(data, unknown_name("deptype", text_of(data), types));
    }
    return DependenceKind::data;
  }

  const XmlFile& file_;
  ResourceModel model_;
  GraphmlKeys node_keys_;
  GraphmlKeys edge_keys_;
  NameTable nodes_{"node"};
  std::vector<pugi::xml_node> graphs_;
  Problem problem_;
};

pugi::xml_node only_graph(const XmlFile& file) {
  if (tag_of(file.root()) != "graphml") {
    file.fail(file.root(), fmt::format("not a GraphML graph: the root element is <{}>",
                                       excerpt(tag_of(file.root()))));
  }
  pugi::xml_node graph;
  for (const pugi::xml_node child : file.root().children()) {
    if (tag_of(child) == "graph" && !std::exchange(graph, child).empty()) {
      file.fail(child, "a second <graph>; a file may hold only one loop");
    }
  }
  if (graph.empty()) {
    file.fail(file.root(), "the file has no <graph>");
  }
  return graph;
}

}  // namespace

Problem read_graphml(const Source& graph, const std::function<Source()>& resource_file) {
  const XmlFile file(graph);
  const pugi::xml_node top = only_graph(file);
  check_graphml_structure(file);
  return GraphmlReader(file, read_resource_model(resource_file())).read(top);
}

}  // namespace loopfold::io
