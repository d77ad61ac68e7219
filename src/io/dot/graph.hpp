// A DOT file's nodes and edges, each with the attributes that can bear on a schedule.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string_view>
#include <vector>

#include "io/dot/lexer.hpp"

namespace loopfold::dot {

enum class Key {
  opcode,
  latency,
  distance,
  late_latency,
  late_percent,
  kind,
  result,
  in_place,
  forwarded_at,
  array,
  loopfold,
  loopfold_rules,
  label,
  style,
  dir,
  key,
  delay
};

inline constexpr auto key_names = std::to_array<std::string_view>(
    {"opcode", "latency", "distance", "late_latency", "late_percent", "kind", "result", "in_place",
     "forwarded_at", "array", "loopfold", "loopfold_rules", "label", "style", "dir", "key",
     "delay"});

/// By key: one more than the place in `Graph::values`, or 0 where it is not set.
using Attributes = std::array<std::uint32_t, key_names.size()>;

struct Node {
  Id name;
  Attributes attributes = {};
};

struct Edge {
  int from = 0;
  int to = 0;
  std::size_t offset = 0;
  Attributes attributes = {};
};

struct Graph {
  Id name = {};
  Attributes attributes = {};
  std::vector<Node> nodes = {};  ///< In order of their first mention.
  std::vector<Edge> edges = {};
  std::deque<Id> values = {};

  /// Null for an attribute that is not set or is empty, which is how Graphviz unsets one.
  [[nodiscard]] const Id* find(const Attributes& among, Key key) const {
    const std::uint32_t place = among[static_cast<std::size_t>(key)];
    return place == 0 || values[place - 1].text.empty() ? nullptr : &values[place - 1];
  }
};

/// Takes the whole grammar, and fails on an undirected graph.
Graph parse_graph(const io::Source& source);

}  // namespace loopfold::dot
