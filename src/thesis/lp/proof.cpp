#include "thesis/lp/proof.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace loopfold::lp {

Multipliers exact_multipliers(const Model& model, std::span<const double> duals) {
  constexpr int precision = 40;
  const double most = std::ldexp(1.0, precision);
  std::vector<double> usable(model.rows.size());
  double largest = 1;
  for (int row = 0; row < std::min(count(model.rows), count(duals)); ++row) {
    const double dual = duals[row];
    if ((dual > 0 && model.rows[row].lower > -infinity) ||
        (dual < 0 && model.rows[row].upper < infinity)) {
      usable[row] = std::clamp(dual, -most, most);
      largest = std::max(largest, std::abs(usable[row]));
    }
  }
  Multipliers multipliers{.shift = std::max(precision - 1 - std::ilogb(largest), 0)};
  for (const double dual : usable) {
    multipliers.values.push_back(std::llround(std::ldexp(dual, multipliers.shift)));
  }
  return multipliers;
}

Wide dual_bound(const Model& model, const Multipliers& multipliers, Costs costs) {
  assert(multipliers.values.size() == model.rows.size());
  const Wide cost_unit = costs == Costs::counted ? Wide{1} << multipliers.shift : 0;
  std::vector<Wide> reduced_costs;
  reduced_costs.reserve(model.columns.size());
  for (const Column& column : model.columns) {
    reduced_costs.push_back(cost_unit * column.cost);
  }
  Wide bound = 0;
  for (int index = 0; index < count(model.rows); ++index) {
    const Row& row = model.rows[index];
    if (const Wide multiplier = multipliers.values[index]; multiplier != 0) {
      assert(multiplier > 0 ? row.lower > -infinity : row.upper < infinity);
      bound += multiplier * (multiplier > 0 ? row.lower : row.upper);
      for (const Term& term : row.terms) {
        reduced_costs[term.index] -= multiplier * term.coefficient;
      }
    }
  }
  for (int index = 0; index < count(model.columns); ++index) {
    const Column& column = model.columns[index];
    assert(column.lower > -infinity && column.upper < infinity);
    bound += reduced_costs[index] * (reduced_costs[index] > 0 ? column.lower : column.upper);
  }
  return bound;
}

double to_objective_bound(Wide bound, const Multipliers& multipliers) {
  constexpr std::int64_t million = 1'000'000;
  const Wide whole = bound >> multipliers.shift;
  const Wide unit = Wide{1} << multipliers.shift;
  const Wide millionths = ((bound - whole * unit) * million + unit / 2) / unit;
  const auto floor = static_cast<double>(saturate(whole));
  const double rounded =
      static_cast<double>(Wide{saturate(whole)} * million + millionths) / million;
  return std::clamp(rounded, floor, millionths > 0 ? floor + 1 : floor);
}

}  // namespace loopfold::lp
