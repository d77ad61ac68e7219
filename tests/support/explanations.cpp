#include "support/explanations.hpp"

#include <optional>
#include <stdexcept>
#include <utility>

#include "solver/core/random.hpp"

namespace loopfold::testing {
namespace {

std::optional<search::Literal> random_decision(const search::Trail& trail, Random& random) {
  const search::Variables all = trail.variables();
  std::vector<search::View> open;
  for (int index = 0; index < all.size(); ++index) {
    if (!trail.is_fixed(all[index])) {
      open.push_back(all[index]);
    }
  }
  if (open.empty()) {
    return std::nullopt;
  }
  const search::View view = open[random.below(count(open))];
  const search::Literal bound =
      search::at_least(view, random.between(trail.low(view) + 1, trail.high(view)));
  return random.percent(50) ? bound : !bound;
}

}  // namespace

void each_point(const std::vector<Range>& ranges,
                const std::function<void(const std::vector<std::int64_t>&)>& visit) {
  std::vector<std::int64_t> point;
  for (const Range& range : ranges) {
    point.push_back(range.low);
  }
  for (int moved = -1; moved < count(ranges);) {
    visit(point);
    for (moved = 0; moved < count(ranges) && ++point[moved] > ranges[moved].high; ++moved) {
      point[moved] = ranges[moved].low;
    }
  }
}

void check_explanations(search::Solver& solver, std::vector<search::Solution> solutions,
                        std::uint64_t seed, const std::function<bool()>& is_solution) {
  constexpr int dives = 12;
  const search::Trail& trail = solver.trail();
  const search::Variables all = trail.variables();
  solver.know(std::move(solutions));
  solver.set_style({.saves_phases = false});
  Random random(seed);
  Budget budget;
  for (int dive = 0; dive < dives; ++dive) {
    for (int index = 0; index < all.size(); ++index) {
      solver.prefer(all[index], random.between(trail.low(all[index]), trail.high(all[index])));
    }
    if (solver.search([&] { return random_decision(trail, random); }, budget) !=
        search::Outcome::found) {
      return;
    }
    if (!is_solution()) {
      throw std::logic_error("the propagators accept values that break their rule");
    }
    solver.return_to_root();
  }
}

}  // namespace loopfold::testing
