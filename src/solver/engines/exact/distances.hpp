// The least `time[to] - time[from]` for every pair of nodes, kept transitively closed.
#pragma once

#include <span>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/graph/cheapest_times.hpp"

namespace loopfold::exact {

class Distances {
 public:
  Distances() = default;
  Distances(int size, Time value)
      : size_(size), cells_(static_cast<std::size_t>(size) * size, value) {}

  [[nodiscard]] int size() const { return size_; }
  Time operator()(int from, int to) const { return cells_[from * size_ + to]; }
  Time& operator()(int from, int to) { return cells_[from * size_ + to]; }
  /// Cell `from * size() + to`.
  Time& cell(int index) { return cells_[index]; }
  [[nodiscard]] std::span<const Time> row(int from) const {
    return std::span(cells_).subspan(from * size_, size_);
  }

  /// Each of these adds constraints and closes again. False on a positive circuit.
  bool require(int from, int to, Time least);
  /// `least[to]` is a new distance from one node.
  bool require_from(int from, std::span<const Time> least);
  /// `least[from]` is a new distance to one node.
  bool require_to(std::span<const Time> least, int to);

  bool operator==(const Distances&) const = default;

  /// Whether the times, one per node, keep every distance.
  [[nodiscard]] bool admits(std::span<const Time> times) const;
  [[nodiscard]] Distances transposed() const;

  /// The fewest pairs whose closure is the whole matrix.
  [[nodiscard]] std::vector<graph::Difference> essential_pairs() const;

 private:
  void raise_row(int from, Time head, std::span<const Time> onward);

  int size_ = 0;
  std::vector<Time> cells_;
};

}  // namespace loopfold::exact
