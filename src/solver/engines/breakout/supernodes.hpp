// The loop as the local search moves it. Operations that must start in the same cycle, such as the
// results of one instruction, are one node, since none of them could move without the others.
#pragma once

#include <cstdint>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::breakout {

class Supernodes {
 public:
  /// A node's part in the life of one value. The writer counts as a reader too, at the
  /// earliest time at which the value can die.
  struct Touch {
    int value = 0;
    int node = 0;
    int file = 0;
    std::int64_t size = 0;
    std::int64_t distance = 0;
    bool writes = false;
    Time offset = 0;  ///< From the writer's start to the birth, like the next to the death.
    Time earliest_death = 0;
  };

  /// Keeps the values in the marked files.
  Supernodes(const Loop& loop, const std::vector<bool>& files);

  /// One nameless operation for each node, with the dependences between supernodes.
  [[nodiscard]] const Problem& problem() const { return merged_; }
  [[nodiscard]] const graph::Digraph& graph() const { return graph_; }
  [[nodiscard]] int size() const { return graph_.size(); }
  [[nodiscard]] int node_of(int op) const { return node_of_[op]; }

  /// Per value; the first is its writer's.
  [[nodiscard]] const std::vector<std::vector<Touch>>& values() const { return values_; }
  [[nodiscard]] const std::vector<Touch>& touches(int node) const { return touches_[node]; }

  [[nodiscard]] const Webs& webs() const { return webs_; }
  /// -1 in a file without named registers.
  [[nodiscard]] int web_of(int value) const { return web_of_[value]; }
  [[nodiscard]] const std::vector<int>& web_values(int web) const { return web_values_[web]; }
  [[nodiscard]] bool has_stage_rules() const { return has_stage_rules_; }

  /// Neither keeps the registers.
  [[nodiscard]] Schedule merge(const Schedule& of_operations) const;
  [[nodiscard]] Schedule split(const Schedule& of_supernodes) const;

 private:
  void add_value(const LiveValue& value);

  const Problem& original_;
  const Webs& webs_;
  bool has_stage_rules_;
  std::vector<int> node_of_;
  Problem merged_;
  graph::Digraph graph_;
  std::vector<std::vector<Touch>> values_;
  std::vector<std::vector<Touch>> touches_;
  std::vector<int> web_of_;
  std::vector<std::vector<int>> web_values_;
};

}  // namespace loopfold::breakout
