#include "solver/engines/reordering/starts.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::reordering {
namespace {

using Successors = std::vector<std::vector<int>>;

Successors within_kernel(const Code& code, const std::vector<std::int64_t>& stages) {
  Successors successors(code.size());
  for (int node = 0; node < code.size(); ++node) {
    for (const Predecessor& arc : code.nodes[node].predecessors) {
      if (stages[node] + arc.distance == stages[arc.from]) {
        successors[arc.from].push_back(node);
      }
    }
  }
  return successors;
}

// The ready node with the least key comes next. Shorter than the keys if there is a circuit.
std::vector<int> sort_topologically(const Successors& successors, const std::vector<double>& keys) {
  std::vector<int> waits(successors.size());
  for (const std::vector<int>& later : successors) {
    std::ranges::for_each(later, [&](int node) { ++waits[node]; });
  }
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ready;
  for (int node = 0; node < count(waits); ++node) {
    if (waits[node] == 0) {
      ready.emplace(keys[node], node);
    }
  }
  std::vector<int> nodes;
  while (!ready.empty()) {
    nodes.push_back(ready.top().second);
    ready.pop();
    for (const int later : successors[nodes.back()]) {
      if (--waits[later] == 0) {
        ready.emplace(keys[later], later);
      }
    }
  }
  return nodes;
}

std::vector<double> written_keys(const Code& code) {
  std::vector<double> keys(code.size());
  std::iota(keys.begin(), keys.end(), 0);
  for (const Spacing& spacing : code.nodes[code.kernel_start()].spacings) {
    keys[spacing.from] += spacing.most < infinity ? code.size() : 0;
  }
  keys[code.kernel_start()] = -1;
  return keys;
}

// The largest file that the node writes, or else reads, so that flags make no stream of their own.
int stream_of(const Code& code, int node) {
  std::pair<std::int64_t, int> largest{1, -1};
  const auto consider = [&](int value) {
    const int file = code.values[value].file;
    largest = std::max(largest, {code.pool_capacities[file] - 1, file});
  };
  std::ranges::for_each(code.nodes[node].writes, consider);
  if (largest.first < tuning::least_stream_registers) {
    std::ranges::for_each(code.nodes[node].reads, consider, &Operand::value);
  }
  return largest.first < tuning::least_stream_registers ? -1 : largest.second;
}

}  // namespace

std::optional<KernelOrder> written_order(const Code& code) {
  KernelOrder order;
  std::ranges::transform(code.nodes, std::back_inserter(order.stages), &Node::first_stage);
  order.nodes = sort_topologically(within_kernel(code, order.stages), written_keys(code));
  return count(order.nodes) == code.size() ? std::optional(std::move(order)) : std::nullopt;
}

KernelOrder interleave(const Code& code, const KernelOrder& written) {
  Successors successors = within_kernel(code, written.stages);
  std::vector<std::vector<int>> streams(code.pool_capacities.size() + 1);
  for (const int node : written.nodes) {
    streams[stream_of(code, node) + 1].push_back(node);
  }
  std::vector<double> keys = written_keys(code);
  for (int index = 1; index < count(streams); ++index) {
    const std::vector<int>& stream = streams[index];
    for (int place = 0; place < count(stream); ++place) {
      keys[stream[place]] = static_cast<double>(place) * code.size() / count(stream);
      if (place > 0) {
        successors[stream[place - 1]].push_back(stream[place]);
      }
    }
  }
  return {sort_topologically(successors, keys), written.stages};
}

}  // namespace loopfold::reordering
