#include "solver/exact/objective_terms.hpp"

#include <algorithm>
#include <numeric>

namespace loopfold::exact {

std::vector<std::int64_t> time_prices(const Network& network) {
  std::vector<std::int64_t> prices = network.weights;
  if (network.question.objective == Objective::weighted) {
    prices[network.zero] -= std::reduce(prices.begin(), prices.end());
  }
  if (network.question.objective == Objective::weighted ||
      network.question.objective == Objective::stalls) {
    return prices;
  }
  for (const Lifetime& lifetime : network.lifetimes) {
    prices[lifetime.birth] -= lifetime.size;
    prices[lifetime.death] += lifetime.size;
  }
  return prices;
}

bool peaks_fit(const Network& network) {
  return std::ranges::all_of(network.register_limits, [](std::int64_t limit) {
    return limit == infinity || limit < search::max_value;
  });
}

std::vector<search::View> add_peaks(search::Solver& solver, const Network& network) {
  const std::vector<std::int64_t>& floors = network.question.floors;
  std::vector<search::View> peaks(network.register_limits.size(), -1);
  for (const Lifetime& lifetime : network.lifetimes) {
    if (const std::int64_t limit = network.register_limits[lifetime.file];
        limit < infinity && peaks[lifetime.file] < 0) {
      peaks[lifetime.file] =
          solver.add_variable(floors.empty() ? 0 : std::min(floors[lifetime.file], limit), limit);
    }
  }
  return peaks;
}

std::vector<search::Linear::Term> peak_terms(const std::vector<search::View>& peaks) {
  std::vector<search::Linear::Term> terms;
  for (const search::View peak : peaks) {
    if (peak >= 0) {
      terms.push_back({peak, 1});
    }
  }
  return terms;
}

}  // namespace loopfold::exact
