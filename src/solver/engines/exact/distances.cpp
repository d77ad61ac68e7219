#include "solver/engines/exact/distances.hpp"

#include <algorithm>
#include <cassert>

namespace loopfold::exact {

void Distances::raise_row(int from, Time head, std::span<const Time> onward) {
  Time* const cells = &cells_[from * size_];
  for (int to = 0; to < size_; ++to) {
    cells[to] = std::max(cells[to], head + onward[to]);
  }
}

bool Distances::require(int from, int to, Time least) {
  const Distances& self = *this;
  if (least + self(to, from) > 0) {
    return false;
  }
  for (int before = 0; before < size_; ++before) {
    if (const Time head = self(before, from) + least; head > self(before, to)) {
      raise_row(before, head, row(to));
    }
  }
  return true;
}

bool Distances::require_from(int from, std::span<const Time> least) {
  assert(count(least) == size_);
  const Distances& self = *this;
  bool raised = false;
  for (int to = 0; to < size_; ++to) {
    if (least[to] > self(from, to)) {
      if (least[to] + self(to, from) > 0) {
        return false;
      }
      raise_row(from, least[to], row(to));
      raised = true;
    }
  }
  for (int before = 0; raised && before < size_; ++before) {
    raise_row(before, self(before, from), row(from));
  }
  return true;
}

bool Distances::require_to(std::span<const Time> least, int to) {
  assert(count(least) == size_);
  const Distances& self = *this;
  std::vector<int> raised;
  for (int from = 0; from < size_; ++from) {
    if (least[from] > self(from, to)) {
      if (least[from] + self(to, from) > 0) {
        return false;
      }
      raised.push_back(from);
    }
  }
  for (int before = 0; before < size_; ++before) {
    Time head = -infinity;
    for (const int from : raised) {
      head = std::max(head, self(before, from) + least[from]);
    }
    if (head > self(before, to)) {
      raise_row(before, head, row(to));
    }
  }
  return true;
}

bool Distances::admits(std::span<const Time> times) const {
  assert(count(times) == size_);
  for (int from = 0; from < size_; ++from) {
    for (int to = 0; to < size_; ++to) {
      if (times[to] - times[from] < (*this)(from, to)) {
        return false;
      }
    }
  }
  return true;
}

Distances Distances::transposed() const {
  Distances flipped(size_, 0);
  for (int from = 0; from < size_; ++from) {
    for (int to = 0; to < size_; ++to) {
      flipped(to, from) = (*this)(from, to);
    }
  }
  return flipped;
}

// Nodes at a fixed distance from one another are tied to the first of them. Among the others no
// circuit has length 0, so a pair is needed exactly when no third node lies on its longest path.
std::vector<graph::Difference> Distances::essential_pairs() const {
  const Distances& self = *this;
  const Distances flipped = transposed();
  std::vector<graph::Difference> pairs;
  std::vector<int> leaders;
  for (int node = 0; node < size_; ++node) {
    assert(self(node, node) == 0);
    const auto tied = std::ranges::find_if(
        leaders, [&](int leader) { return self(node, leader) + flipped(node, leader) == 0; });
    if (tied == leaders.end()) {
      leaders.push_back(node);
    } else {
      pairs.push_back({node, *tied, self(node, *tied)});
      pairs.push_back({*tied, node, self(*tied, node)});
    }
  }
  // A longest path can always begin with an essential pair, so those found are tried first.
  std::vector<int> first_steps;
  for (const int from : leaders) {
    first_steps.clear();
    for (const int to : leaders) {
      const auto lies_between = [&](int via) {
        return self(from, via) + flipped(to, via) == self(from, to) && via != from && via != to;
      };
      if (to == from || std::ranges::any_of(first_steps, lies_between)) {
        continue;
      }
      const auto via = std::ranges::find_if(leaders, lies_between);
      first_steps.push_back(via == leaders.end() ? to : *via);
      if (via == leaders.end()) {
        pairs.push_back({from, to, self(from, to)});
      }
    }
  }
  return pairs;
}

}  // namespace loopfold::exact
