#include "solver/engines/exact/objective_terms.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "solver/core/tuning.hpp"
#include "solver/engines/exact/register_choice.hpp"

namespace loopfold::exact {

std::vector<std::int64_t> time_prices(const DistanceMatrix& matrix) {
  std::vector<std::int64_t> prices = matrix.weights;
  if (matrix.subproblem.objective == Objective::weighted) {
    prices[matrix.zero] -= std::reduce(prices.begin(), prices.end());
  }
  if (matrix.subproblem.objective == Objective::weighted ||
      matrix.subproblem.objective == Objective::stalls) {
    return prices;
  }
  for (const Lifetime& lifetime : matrix.lifetimes) {
    prices[lifetime.birth] -= lifetime.size;
    prices[lifetime.death] += lifetime.size;
  }
  return prices;
}

std::int64_t sharing_ticks(const DistanceMatrix& matrix) {
  return matrix.webs == nullptr
             ? 0
             : tuning::ticks_per_sharing_clause * RegisterChoice::count_clauses(*matrix.webs);
}

bool registers_fit(const DistanceMatrix& matrix) {
  return (matrix.webs == nullptr ||
          RegisterChoice::count_clauses(*matrix.webs) <= tuning::most_sharing_clauses) &&
         std::ranges::all_of(matrix.register_limits, [](std::int64_t limit) {
           return limit == infinity || limit < search::max_value;
         });
}

Peaks add_peaks(search::Solver& solver, const DistanceMatrix& matrix) {
  assert(registers_fit(matrix));
  const std::vector<std::int64_t>& floors = matrix.subproblem.floors;
  Peaks peaks(matrix.register_limits.size());
  for (const Lifetime& lifetime : matrix.lifetimes) {
    if (const std::int64_t limit = matrix.register_limits[lifetime.file];
        limit < infinity && !peaks[lifetime.file]) {
      peaks[lifetime.file] =
          solver.add_variable(floors.empty() ? 0 : std::min(floors[lifetime.file], limit), limit);
    }
  }
  return peaks;
}

// A file is fullest at the birth of one of its values.
void assign_peaks(const Peaks& peaks, const DistanceMatrix& matrix, const std::vector<Time>& times,
                  search::Solution& solution) {
  const Time ii = matrix.subproblem.ii;
  std::vector<std::int64_t> most(peaks.size());
  for (const Lifetime& born : matrix.lifetimes) {
    const Time now = times[born.birth];
    std::int64_t live = 0;
    for (const auto& [birth, death, file, size, value] : matrix.lifetimes) {
      const Time copies = floor_div(now - times[birth], ii) - floor_div(now - times[death], ii);
      live += file == born.file ? size * copies : 0;
    }
    most[born.file] = std::max(most[born.file], live);
    if (peaks[born.file]) {
      solution.set(*peaks[born.file], most[born.file]);
    }
  }
}

std::vector<search::Linear::Term> peak_terms(const Peaks& peaks) {
  std::vector<search::Linear::Term> terms;
  for (const std::optional<search::View>& peak : peaks) {
    if (peak) {
      terms.push_back({*peak, 1});
    }
  }
  return terms;
}

}  // namespace loopfold::exact
