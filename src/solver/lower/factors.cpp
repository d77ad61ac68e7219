#include "solver/lower/factors.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <tuple>

#include "solver/core/arithmetic.hpp"

namespace loopfold::units {
namespace {

int position_or_append(Choice& choice, const Table& table) {
  const auto known = std::ranges::find(choice, table);
  if (known != choice.end()) {
    return static_cast<int>(known - choice.begin());
  }
  choice.push_back(table);
  return count(choice) - 1;
}

// Resources of different choices are held independently of each other, over all the tables.
std::vector<std::vector<int>> dependent_groups(const Choice& tables) {
  std::vector<int> resources;
  for (const Table& table : tables) {
    std::ranges::transform(table, std::back_inserter(resources), &Use::resource);
  }
  std::ranges::sort(resources);
  resources.erase(std::ranges::unique(resources).begin(), resources.end());
  std::vector<std::vector<char>> held;
  for (const int resource : resources) {
    held.emplace_back();
    for (const Table& table : tables) {
      held.back().push_back(std::ranges::count(table, resource, &Use::resource) > 0 ? 1 : 0);
    }
  }
  const auto together = [&](int one, int other) {
    return std::inner_product(held[one].begin(), held[one].end(), held[other].begin(), 0);
  };
  std::vector<int> group(resources.size());
  std::iota(group.begin(), group.end(), 0);
  for (int one = 0; one < count(resources); ++one) {
    for (int other = 0; other < one; ++other) {
      if (group[one] != group[other] &&
          together(one, other) * count(tables) != together(one, one) * together(other, other)) {
        std::ranges::replace(group, int{group[one]}, int{group[other]});
      }
    }
  }
  std::vector<std::vector<int>> groups(resources.size());
  for (int index = 0; index < count(resources); ++index) {
    groups[group[index]].push_back(resources[index]);
  }
  std::erase_if(groups, [](const std::vector<int>& members) { return members.empty(); });
  return groups;
}

// Absent unless every combination is one of the tables.
std::optional<Factors> split_by(const std::vector<std::vector<int>>& groups, const Choice& tables,
                                const std::vector<int>& alternatives) {
  Factors factors;
  std::vector<int> numbers(tables.size());
  int combinations = 1;
  for (const std::vector<int>& group : groups) {
    Choice& choice = factors.choices.emplace_back();
    for (int index = 0; index < count(tables); ++index) {
      Table part = tables[index];
      std::erase_if(
          part, [&](const Use& use) { return !std::ranges::binary_search(group, use.resource); });
      numbers[index] += combinations * position_or_append(choice, part);
    }
    combinations *= count(choice);
    if (combinations > count(tables)) {
      return std::nullopt;
    }
  }
  factors.alternative_of.resize(combinations);
  for (int index = 0; index < count(tables); ++index) {
    factors.alternative_of[numbers[index]] = alternatives[index];
  }
  return factors;
}

}  // namespace

Table normal_table(std::vector<Use> uses) {
  std::erase_if(uses, [](const Use& use) { return use.amount == 0; });
  std::ranges::sort(uses, {}, [](const Use& use) {
    return std::tie(use.resource, use.offset, use.cycles, use.amount);
  });
  return uses;
}

int Factors::alternative_with(const std::vector<int>& tables) const {
  int combination = 0;
  for (int index = count(choices) - 1; index >= 0; --index) {
    combination = combination * count(choices[index]) + tables[index];
  }
  return alternative_of[combination];
}

Factors factorise(const std::vector<std::vector<Use>>& alternatives) {
  Choice tables;
  std::vector<int> first_with;
  for (int alternative = 0; alternative < count(alternatives); ++alternative) {
    if (position_or_append(tables, normal_table(alternatives[alternative])) == count(first_with)) {
      first_with.push_back(alternative);
    }
  }
  return split_by(dependent_groups(tables), tables, first_with)
      .value_or(Factors{{tables}, first_with});
}

}  // namespace loopfold::units
