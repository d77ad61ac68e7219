#include "solver/engines/exact/symmetry.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "solver/core/random.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

using Colours = std::vector<std::uint64_t>;

// Per node: equal only for nodes that the resources and registers cannot tell apart. Registers see
// only what a node adds to each file, less what it frees.
std::vector<int> interchangeable_kinds(const Workload& workload, const DistanceMatrix& matrix) {
  std::vector<int> kinds(matrix.size());
  std::iota(kinds.begin(), kinds.end(), 0);
  std::ranges::copy(workload.kind, kinds.begin());
  std::map<int, std::map<int, std::int64_t>> changes;
  for (const auto& [birth, death, file, size, value] : matrix.lifetimes) {
    changes[birth][file] += size;
    changes[death][file] -= size;
  }
  std::map<std::pair<int, std::map<int, std::int64_t>>, int> numbers;
  for (auto& [node, change] : changes) {
    std::erase_if(change, [](const auto& entry) { return entry.second == 0; });
    const int held = node < count(workload.kind) ? workload.kind[node] : -1;
    if (held < 0 || !change.empty()) {
      kinds[node] = numbers.try_emplace({held, change}, -1 - node).first->second;
    }
  }
  // In an assignment it matters which value is whose.
  for (const Lifetime& lifetime : matrix.lifetimes) {
    if (matrix.webs != nullptr && matrix.webs->of(lifetime.value) >= 0) {
      kinds[lifetime.birth] = matrix.size() + lifetime.birth;
      kinds[lifetime.death] = matrix.size() + lifetime.death;
    }
  }
  return kinds;
}

bool require_order(DistanceMatrix& matrix, const std::vector<std::pair<int, int>>& pairs,
                   Budget& budget) {
  return std::ranges::all_of(pairs, [&](const auto& pair) {
    return matrix.least(pair.first, pair.second) >= 0 || !budget.spend(8 * matrix.size()) ||
           matrix.least.require(pair.first, pair.second, 0);
  });
}

std::uint64_t mix(std::uint64_t first, std::uint64_t second) {
  return Random(first * 0x9ddfea08eb382d69ULL + second).next();
}

// Colour refinement on the matrix of distances, and the automorphisms that it leads to.
class Refinement {
 public:
  Refinement(const DistanceMatrix& matrix, std::vector<int> kinds, Budget& budget)
      : matrix_(matrix), kinds_(std::move(kinds)), budget_(budget) {
    for (int from = 0; from < matrix.size(); ++from) {
      for (int to = 0; to < matrix.size(); ++to) {
        links_.push_back(mix(matrix.least(from, to), matrix.least(to, from)) | 1U);
      }
    }
  }

  Colours initial() {
    Colours colours;
    for (int node = 0; node < matrix_.size(); ++node) {
      colours.push_back(mix(kinds_[node], matrix_.weights[node]));
    }
    return refined(std::move(colours));
  }

  Colours singled_out(Colours colours, int node) {
    colours[node] = mix(colours[node], 1);
    return refined(std::move(colours));
  }

  // Pairs off the nodes of equal colour, one ambiguous choice at a time and without going back.
  bool finds_automorphism(Colours source, Colours image) {
    while (!budget_.exhausted()) {
      const std::vector<int> from = by_colour(source);
      const std::vector<int> to = by_colour(image);
      if (!std::ranges::equal(
              from, to, {}, [&](int node) { return source[node]; },
              [&](int node) { return image[node]; })) {
        return false;
      }
      if (is_automorphism(from, to)) {
        return true;
      }
      const auto tie = std::ranges::adjacent_find(from, {}, [&](int node) { return source[node]; });
      if (tie == from.end()) {
        return false;
      }
      source = singled_out(std::move(source), *tie);
      image = singled_out(std::move(image), to[tie - from.begin()]);
    }
    return false;
  }

 private:
  static std::vector<int> by_colour(const Colours& colours) {
    std::vector<int> nodes(colours.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::ranges::sort(nodes, {}, [&](int node) { return std::pair(colours[node], node); });
    return nodes;
  }

  Colours refined(Colours colours) {
    const int size = matrix_.size();
    for (int round = 0; round < tuning::refinement_rounds; ++round) {
      Colours next(size);
      for (int node = 0; node < size; ++node) {
        const auto links = links_.begin() + node * size;
        next[node] = mix(colours[node], std::inner_product(colours.begin(), colours.end(), links,
                                                           std::uint64_t{0}));
      }
      colours = std::move(next);
    }
    budget_.spend(size * (size + 40));
    return colours;
  }

  // Colours are hashes, so nothing rests on them that is not checked here.
  [[nodiscard]] bool is_automorphism(const std::vector<int>& from,
                                     const std::vector<int>& to) const {
    for (int first = 0; first < count(from); ++first) {
      if (kinds_[from[first]] != kinds_[to[first]] ||
          matrix_.weights[from[first]] != matrix_.weights[to[first]]) {
        return false;
      }
      for (int second = 0; second < count(from); ++second) {
        if (matrix_.least(from[first], from[second]) != matrix_.least(to[first], to[second])) {
          return false;
        }
      }
    }
    return true;
  }

  const DistanceMatrix& matrix_;
  std::vector<int> kinds_;
  Budget& budget_;
  std::vector<std::uint64_t> links_;
};

}  // namespace

// A node goes first in its orbit; the next orbits are those of the maps that leave it in place.
bool order_copies(const Workload& workload, DistanceMatrix& matrix, Budget& budget) {
  if (budget.exhausted()) {
    return true;
  }
  Refinement refinement(matrix, interchangeable_kinds(workload, matrix), budget);
  Colours colours = refinement.initial();
  std::vector<int> tasks(workload.kind.size());
  std::iota(tasks.begin(), tasks.end(), 0);
  std::ranges::sort(tasks, {}, [&](int task) { return std::pair(matrix.earliest(task), task); });
  std::vector<std::pair<int, int>> pairs;
  for (const int leader : tasks) {
    if (std::ranges::count(colours, colours[leader]) == 1 || budget.exhausted()) {
      continue;
    }
    Colours with_leader = refinement.singled_out(colours, leader);
    for (const int other : tasks) {
      if (other != leader && colours[other] == colours[leader] &&
          refinement.finds_automorphism(with_leader, refinement.singled_out(colours, other))) {
        pairs.emplace_back(leader, other);
      }
    }
    colours = std::move(with_leader);
  }
  return require_order(matrix, pairs, budget);
}

}  // namespace loopfold::exact
