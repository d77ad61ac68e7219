#include "thesis/ilp/slot_sets.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/graph/components.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::ilp {
namespace {

SlotSet members_of(const bounds::SlotPattern& pattern) {
  SlotSet set;
  for (int item = 0; item < count(pattern); ++item) {
    if (pattern[item] > 0) {
      set.push_back(item);
    }
  }
  return set;
}

}  // namespace

SlotSets::SlotSets(const Problem& problem, Time ii, Budget& budget)
    : knapsack_{.capacities = bounds::capacities(problem)} {
  const graph::Digraph graph(problem);
  const graph::Components components = graph::strong_components(graph);
  for (int operation = 0; operation < graph.size(); ++operation) {
    bounds::Demand demand = bounds::start_demand(problem.operations[operation]);
    if (!demand.empty() || components.members[components.of[operation]].size() > 1) {
      operations_.push_back(operation);
      knapsack_.items.push_back({.demand = std::move(demand)});
    }
  }
  graph::PathFinder finder(graph);
  for (const int from : operations_) {
    const std::vector<Time> paths = finder.from(from, ii);
    std::vector<Time>& apart = stages_apart_.emplace_back();
    for (const int to : operations_) {
      const bool tied = from != to && components.of[from] == components.of[to];
      apart.push_back(tied && paths[to] > -infinity ? ceil_div(paths[to], ii) : -infinity);
    }
  }
  budget.spend(finder.take_work());
  exclude_pairs();
}

void SlotSets::exclude_pairs() {
  std::vector<std::int64_t> room = knapsack_.capacities;
  for (int first = 0; first < count(operations_); ++first) {
    bounds::occupy(knapsack_.items[first].demand, 1, room);
    for (int second = first + 1; second < count(operations_); ++second) {
      if (stages_apart_[first][second] + stages_apart_[second][first] > 0 &&
          bounds::copies_that_fit(knapsack_.items[second].demand, room, 1) > 0) {
        knapsack_.exclusions.push_back({first, second});
      }
    }
    bounds::occupy(knapsack_.items[first].demand, -1, room);
  }
}

bool SlotSets::admit(const SlotSet& set, Budget& budget) {
  assert(std::ranges::is_sorted(set));
  Problem stages{.operations = std::vector<Operation>(set.size())};
  for (int from = 0; from < count(set); ++from) {
    for (int to = 0; to < count(set); ++to) {
      if (const Time apart = stages_apart_[set[from]][set[to]]; apart > -infinity) {
        stages.add_dependence({from, to, apart});
      }
    }
  }
  const graph::Digraph graph(stages);
  graph::PathFinder finder(graph);
  std::vector<Time> least_stages(set.size());
  const bool admitted = finder.raise(least_stages, 1);
  budget.spend(500 + 10 * std::int64_t{count(stages.dependences)} + finder.take_work());
  if (!admitted) {
    std::vector<int>& exclusion = knapsack_.exclusions.emplace_back();
    for (const int dependence : finder.circuit()) {
      exclusion.push_back(set[stages.dependences[dependence].from]);
    }
  }
  return admitted;
}

SlotSets::Cover SlotSets::cover(const std::vector<std::int64_t>& needed, Budget& budget) {
  Cover cover;
  for (bool all_admitted = false; !all_admitted && !budget.exhausted();) {
    bounds::PackingProgram program(knapsack_, needed, budget);
    program.pack_greedily();
    cover = {.slots = std::max(cover.slots, program.solve().slots())};
    for (const bounds::SlotPattern& pattern : program.cover()) {
      if (SlotSet set = members_of(pattern); admit(set, budget)) {
        cover.sets.push_back(std::move(set));
      }
    }
    all_admitted = cover.sets.size() == program.cover().size();
  }
  return cover;
}

// Adding operations costs a column nothing, and spares later rounds.
SlotSet SlotSets::maximal(const bounds::SlotPattern& pattern, Budget& budget) {
  constexpr int attempts = 3;
  const bounds::SlotPattern all(pattern.size(), 1);
  for (int attempt = 0; attempt < attempts; ++attempt) {
    bounds::SlotPattern filled = pattern;
    bounds::fill_packing(knapsack_, all, filled);
    budget.spend(10 * (std::int64_t{count(all)} + count(knapsack_.exclusions)));
    if (SlotSet set = members_of(filled); admit(set, budget)) {
      return set;
    }
  }
  return members_of(pattern);
}

std::optional<SlotSets::Priced> SlotSets::price(const std::vector<std::int64_t>& values,
                                                std::int64_t threshold, Budget& budget) {
  assert(values.size() == operations_.size());
  constexpr int sets_per_search = 3;
  std::vector<bounds::Packing> packings;
  do {
    packings = bounds::disjoint_packings(knapsack_, values, threshold, sets_per_search, budget);
    if (packings.empty()) {
      return std::nullopt;
    }
  } while (packings.front().value > threshold &&
           !admit(members_of(packings.front().copies), budget));

  Priced priced{.most = packings.front().value};
  for (const bounds::Packing& packing : packings) {
    if (packing.value > threshold && admit(members_of(packing.copies), budget)) {
      priced.sets.push_back(maximal(packing.copies, budget));
    }
  }
  return priced;
}

}  // namespace loopfold::ilp
