// The grammar, which only subgraphs make recursive:
//   graph     = ["strict"] "digraph" [id] "{" {statement [";"]} "}"
//   statement = id "=" id | ("graph" | "node" | "edge") lists | end {"->" end} [lists]
//   end       = node {"," node} | ["subgraph" [id]] "{" {statement [";"]} "}"
//   node      = id [":" id [":" id]]
// As in Graphviz, a default applies to what is made after it, in its subgraph and those inside.
// Graphviz's own parser keeps global state and no places, so it does not suit a library.
#include "io/dot/graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::dot {
namespace {

void overlay(Attributes& below, const Attributes& above) {
  for (std::size_t key = 0; key < below.size(); ++key) {
    below[key] = above[key] != 0 ? above[key] : below[key];
  }
}

class GraphParser {
 public:
  explicit GraphParser(const io::Source& source) : source_(source), lexer_(source) {}

  Graph parse() {
    is_strict_ = lexer_.accept_keyword("strict");
    if (lexer_.sees_keyword("graph")) {
      source_.fail(
          lexer_.offset(),
          "the graph is undirected, and a dependence needs a direction; write 'digraph' and '->'");
    }
    if (!lexer_.accept_keyword("digraph")) {
      lexer_.fail_expecting("'digraph'");
    }
    graph_.name = lexer_.sees_id() ? id("a name") : Id{};
    body(subgraphs_.emplace_back());
    lexer_.accept(";");
    if (lexer_.sees_keyword("digraph") || lexer_.sees_keyword("strict")) {
      source_.fail(lexer_.offset(), "a second graph; a file may hold only one loop");
    }
    if (!lexer_.at_end()) {
      lexer_.fail_expecting("the end of the file");
    }
    return std::move(graph_);
  }

 private:
  struct Subgraph {
    Attributes node_defaults = {};
    Attributes edge_defaults = {};
    std::set<int> nodes = {};
    std::map<std::string, Subgraph*> named = {};
  };

  /// Of an edge: a list of nodes, or a subgraph, whose nodes count once the statement has ended.
  struct End {
    std::size_t offset = 0;
    std::vector<int> nodes = {};
    const Subgraph* subgraph = nullptr;
  };

  void count_item() {
    if (++items_ > io::max_file_items) {
      source_.fail(lexer_.offset(), io::too_many(io::max_file_items, "names, values and edges"));
    }
  }

  Id id(std::string_view expected) {
    count_item();
    return lexer_.id(expected);
  }

  void body(Subgraph& subgraph) {
    if (count(open_) > io::max_nesting) {
      source_.fail(lexer_.offset(), io::too_deep());
    }
    open_.push_back(&subgraph);
    lexer_.expect("{");
    while (!lexer_.accept("}")) {
      if (!lexer_.accept(";")) {
        statement();
      }
    }
    open_.pop_back();
  }

  void statement() {
    Attributes of_subgraph = {};
    Attributes& own = open_.size() == 1 ? graph_.attributes : of_subgraph;
    for (const auto& [keyword, attributes] : {std::pair("graph", &own),
                                              {"node", &open_.back()->node_defaults},
                                              {"edge", &open_.back()->edge_defaults}}) {
      if (lexer_.accept_keyword(keyword)) {
        if (!lexer_.sees("[")) {
          lexer_.fail_expecting("'['");
        }
        overlay(*attributes, attribute_lists());
        return;
      }
    }
    if (sees_subgraph()) {
      chain(end());
    } else if (Id first = id("a node, an attribute or '}'"); lexer_.accept("=")) {
      set(own, first, id("a value"));
    } else {
      chain(node_list(first));
    }
  }

  bool sees_subgraph() const { return lexer_.sees("{") || lexer_.sees_keyword("subgraph"); }

  void chain(End first) {
    std::vector<End> ends = {std::move(first)};
    while (lexer_.accept("->")) {
      ends.push_back(end());
    }
    if (lexer_.sees("--")) {
      source_.fail(lexer_.offset(),
                   "'--' has no direction, and a dependence needs one; write '->'");
    }
    const Attributes given = attribute_lists();
    if (ends.size() == 1) {
      for (const int node : ends.front().nodes) {
        overlay(graph_.nodes[node].attributes, given);
      }
      return;
    }
    const Attributes inherited = defaults(&Subgraph::edge_defaults);
    for (std::size_t at = 1; at < ends.size(); ++at) {
      const std::vector<int> heads = nodes_of(ends[at]);
      for (const int from : nodes_of(ends[at - 1])) {
        for (const int to : heads) {
          add_edge({from, to, ends[at - 1].offset, inherited}, given);
        }
      }
    }
  }

  std::vector<int> nodes_of(const End& end) {
    if (end.subgraph == nullptr) {
      return end.nodes;
    }
    items_ += end.subgraph->nodes.size();
    count_item();
    return {end.subgraph->nodes.begin(), end.subgraph->nodes.end()};
  }

  End end() {
    if (!sees_subgraph()) {
      return node_list(id("a node"));
    }
    count_item();
    const std::size_t offset = lexer_.offset();
    Subgraph* unnamed = nullptr;
    const bool has_name = lexer_.accept_keyword("subgraph") && lexer_.sees_id();
    Subgraph*& subgraph = has_name ? open_.back()->named[id("a name").text] : unnamed;
    if (subgraph == nullptr) {
      if (count(subgraphs_) > model::max_operations) {
        source_.fail(offset, io::too_many(model::max_operations, "subgraphs"));
      }
      subgraph = &subgraphs_.emplace_back();
    }
    if (!has_name || lexer_.sees("{")) {
      body(*subgraph);
    }
    return {.offset = offset, .subgraph = subgraph};
  }

  End node_list(const Id& first) {
    End list{first.offset, {node(first)}};
    while (lexer_.accept(",")) {
      list.nodes.push_back(node(id("a node")));
    }
    return list;
  }

  /// Ports say only where an edge is drawn.
  int node(const Id& name) {
    for (int parts = 0; parts < 2 && lexer_.accept(":"); ++parts) {
      id("a port");
    }
    auto number = names_.find(name.text);
    if (!number) {
      number = names_.declare(source_, name.offset, name.text);
      graph_.nodes.push_back({name, defaults(&Subgraph::node_defaults)});
    }
    for (Subgraph* subgraph : std::span(open_).subspan(1)) {
      if (subgraph->nodes.insert(*number).second) {
        count_item();
      }
    }
    return *number;
  }

  Attributes defaults(Attributes Subgraph::* member) const {
    Attributes all = {};
    for (const Subgraph* subgraph : open_) {
      overlay(all, subgraph->*member);
    }
    return all;
  }

  /// A strict graph has one edge between two nodes, and any graph one for each `key`.
  void add_edge(const Edge& edge, const Attributes& given) {
    count_item();
    std::size_t place = graph_.edges.size();
    if (const Id* key = graph_.find(given, Key::key); is_strict_ || key != nullptr) {
      const std::string_view name = is_strict_ ? std::string_view() : key->text;
      place = unique_edges_.try_emplace({edge.from, edge.to, name}, place).first->second;
    }
    if (place == graph_.edges.size()) {
      if (count(graph_.edges) >= model::max_dependences) {
        source_.fail(edge.offset, io::too_many(model::max_dependences, "edges"));
      }
      graph_.edges.push_back(edge);
    }
    overlay(graph_.edges[place].attributes, given);
  }

  Attributes attribute_lists() {
    Attributes attributes = {};
    while (lexer_.accept("[")) {
      while (!lexer_.accept("]")) {
        const Id name = id("an attribute or ']'");
        lexer_.expect("=");
        set(attributes, name, id("a value"));
        if (!lexer_.accept(",")) {
          lexer_.accept(";");
        }
      }
    }
    return attributes;
  }

  void set(Attributes& attributes, const Id& name, Id value) {
    const auto* known = std::ranges::find(key_names, io::lower_case(name.text));
    if (known == key_names.end()) {
      refuse_misspelling(name);
      return;
    }
    // One value may apply to every node or edge. A label is searched only for its opcode.
    if (*known == "label") {
      value.text.resize(std::min(value.text.size(), io::max_shared_text_bytes));
    } else if (!known->starts_with("loopfold") && value.text.size() > io::max_shared_text_bytes) {
      source_.fail(value.offset, fmt::format("the value is longer than the limit of {} bytes",
                                             io::max_shared_text_bytes));
    }
    graph_.values.push_back(std::move(value));
    attributes[known - key_names.begin()] = graph_.values.size();
  }

  /// Other attributes are for drawing, unless one may stand for one that binds the schedule.
  void refuse_misspelling(const Id& name) const {
    const auto binding = std::span(key_names).first(static_cast<std::size_t>(Key::kind));
    const auto is_shortened = [lower = io::lower_case(name.text)](std::string_view key) {
      return lower.size() >= 3 && key.starts_with(lower);
    };
    const auto shortened = std::ranges::find_if(binding, is_shortened);
    const auto meant = shortened != binding.end() ? *shortened : io::nearest(name.text, binding);
    // `instance` is as near to `distance` as a misspelling is.
    if (meant && io::lower_case(name.text).front() == meant->front()) {
      source_.fail(name.offset, fmt::format("unknown attribute {}; did you mean '{}'?",
                                            io::quote(name.text), *meant));
    }
  }

  const io::Source& source_;
  Lexer lexer_;
  Graph graph_;
  bool is_strict_ = false;
  io::NameTable names_{"node"};
  std::deque<Subgraph> subgraphs_;
  std::vector<Subgraph*> open_;  // From the graph itself inwards.
  std::map<std::tuple<int, int, std::string_view>, std::size_t> unique_edges_;
  std::size_t items_ = 0;
};

}  // namespace

Graph parse_graph(const io::Source& source) { return GraphParser(source).parse(); }

}  // namespace loopfold::dot
