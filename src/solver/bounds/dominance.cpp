#include "solver/bounds/dominance.hpp"

#include <algorithm>
#include <cstdint>

#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {

std::vector<bool> dominated_resources(const Problem& problem) {
  constexpr int most_resources = 64;
  const int resources = count(problem.resources);
  std::vector<bool> dominated(resources);
  if (resources < 2 || resources > most_resources) {
    return dominated;
  }
  // Per resource, those of which every table so far takes at least as large a share.
  std::vector<std::uint64_t> covers(resources, ~std::uint64_t{0});
  const auto capacity = [&](const Use& use) { return problem.resources[use.resource].capacity; };
  const auto compare = [&](const std::vector<Use>& table) {
    std::uint64_t seen = 0;
    for (const Use& use : table) {
      const std::uint64_t own = std::uint64_t{1} << use.resource;
      std::uint64_t covering = 0;
      // Two uses of one resource could both lean on the same use of another.
      for (int index = 0; (seen & own) == 0 && covers[use.resource] != 0 && index < count(table);
           ++index) {
        const Use& other = table[index];
        if (other.resource != use.resource && other.offset <= use.offset && other.amount > 0 &&
            use.offset + use.cycles <= other.offset + other.cycles &&
            use.amount * capacity(other) <= other.amount * capacity(use)) {
          covering |= std::uint64_t{1} << other.resource;
        }
      }
      covers[use.resource] &= covering;
      seen |= own;
    }
  };
  for (const Operation& operation : problem.operations) {
    compare(operation.uses);
    std::ranges::for_each(operation.alternatives, compare);
  }
  std::uint64_t kept = ~std::uint64_t{0};
  for (int resource = resources - 1; resource >= 0; --resource) {
    dominated[resource] = (covers[resource] & kept) != 0;
    kept &= dominated[resource] ? ~(std::uint64_t{1} << resource) : kept;
  }
  return dominated;
}

}  // namespace loopfold::bounds
