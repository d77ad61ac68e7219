#include "solver/engines/breakout/supernodes.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "solver/bounds/dominance.hpp"
#include "solver/graph/components.hpp"

namespace loopfold::breakout {
namespace {

// A node has one list of alternatives, so a second operation with a choice stays apart.
std::vector<int> number_supernodes(const Problem& problem) {
  std::vector<Dependence> ties;
  std::ranges::copy_if(problem.dependences, std::back_inserter(ties),
                       [](const Dependence& arc) { return arc.latency == 0 && arc.distance == 0; });
  std::vector<int> numbers(problem.operations.size());
  int supernodes = 0;
  for (const std::vector<int>& tied : graph::strong_components({count(numbers), ties}).members) {
    const int shared = supernodes++;
    bool has_choice = false;
    for (const int op : tied) {
      const bool chooses = !problem.operations[op].alternatives.empty();
      numbers[op] = chooses && std::exchange(has_choice, true) ? supernodes++ : shared;
    }
  }
  return numbers;
}

Problem merge_operations(const Problem& problem, const std::vector<int>& node_of) {
  Problem merged{.resources = problem.resources,
                 .register_files = problem.register_files,
                 .limits = problem.limits,
                 .same_stage = problem.same_stage};
  for (std::vector<int>& together : merged.same_stage) {
    std::ranges::for_each(together, [&](int& op) { op = node_of[op]; });
  }
  const std::vector<bool> dominated = bounds::dominated_resources(problem);
  const auto is_needless = [&](const Use& use) { return dominated[use.resource]; };
  merged.operations.resize(std::ranges::max(node_of) + 1, {.name = "", .duration = 0});
  for (int op = 0; op < count(node_of); ++op) {
    const Operation& operation = problem.operations[op];
    Operation& node = merged.operations[node_of[op]];
    node.duration = std::max(node.duration, operation.duration);
    node.weight += operation.weight;
    node.min_stage = std::max(node.min_stage, operation.min_stage);
    if (operation.max_stage) {
      node.max_stage = std::min(*operation.max_stage, node.max_stage.value_or(infinity));
    }
    node.uses.insert(node.uses.end(), operation.uses.begin(), operation.uses.end());
    std::erase_if(node.uses, is_needless);
    if (!operation.alternatives.empty()) {
      node.alternatives = operation.alternatives;
      std::ranges::for_each(node.alternatives,
                            [&](auto& uses) { std::erase_if(uses, is_needless); });
    }
  }
  merged.dependences.reserve(problem.dependences.size());
  for (Dependence arc : problem.dependences) {
    arc.from = node_of[arc.from];
    arc.to = node_of[arc.to];
    if (arc.from != arc.to || can_stall(arc)) {
      merged.dependences.push_back(arc);
    }
  }
  return merged;
}

}  // namespace

Supernodes::Supernodes(const Loop& loop, const std::vector<bool>& files)
    : original_(loop.problem),
      webs_(loop.webs),
      has_stage_rules_(loop.features.has_stage_rules()),
      node_of_(number_supernodes(loop.problem)),
      merged_(merge_operations(loop.problem, node_of_)),
      graph_(merged_),
      touches_(graph_.size()),
      web_values_(loop.webs.size()) {
  for (int value = 0; value < count(loop.values); ++value) {
    if (files[loop.values[value].file]) {
      web_of_.push_back(loop.webs.of(value));
      if (web_of_.back() >= 0) {
        web_values_[web_of_.back()].push_back(count(values_));
      }
      add_value(loop.values[value]);
    }
  }
}

void Supernodes::add_value(const LiveValue& value) {
  const int number = count(values_);
  std::vector<Touch> own{{number, node_of_[value.writer], value.file, value.size, 0, true,
                          value.offset, value.offset + value.least_cycles}};
  for (const Read& read : value.reads) {
    const auto known = std::ranges::find(own, node_of_[read.op], &Touch::node);
    if (known == own.end()) {
      own.push_back({number, node_of_[read.op], value.file, value.size, read.distance, false});
    } else {
      known->distance = std::max(known->distance, read.distance);
    }
  }
  for (const Touch& touch : own) {
    touches_[touch.node].push_back(touch);
  }
  values_.push_back(std::move(own));
}

Schedule Supernodes::merge(const Schedule& of_operations) const {
  Schedule merged{of_operations.ii, std::vector<Time>(size()), std::vector<int>(size())};
  for (int op = 0; op < count(node_of_); ++op) {
    merged.starts[node_of_[op]] = of_operations.starts[op];
    if (!original_.operations[op].alternatives.empty()) {
      merged.alternatives[node_of_[op]] = of_operations.alternatives[op];
    }
  }
  return merged;
}

Schedule Supernodes::split(const Schedule& of_supernodes) const {
  Schedule split{of_supernodes.ii};
  for (int op = 0; op < count(node_of_); ++op) {
    const bool chooses = !original_.operations[op].alternatives.empty();
    split.starts.push_back(of_supernodes.starts[node_of_[op]]);
    split.alternatives.push_back(chooses ? of_supernodes.alternatives[node_of_[op]] : 0);
  }
  return split;
}

}  // namespace loopfold::breakout
