#include "thesis/lp/clp.hpp"

#include <ClpEventHandler.hpp>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <vector>

namespace loopfold::lp {
namespace {

class PivotMeter : public ClpEventHandler {
 public:
  PivotMeter(Budget& budget, std::int64_t ticks) : budget_(&budget), ticks_(ticks) {}

  int event(Event which) override {
    constexpr int carry_on = -1;
    constexpr int stop = 0;
    return which != endOfIteration || budget_->spend(ticks_) ? carry_on : stop;
  }

  [[nodiscard]] ClpEventHandler* clone() const override { return new PivotMeter(*this); }

 private:
  Budget* budget_;
  std::int64_t ticks_;
};

}  // namespace

double to_clp(std::int64_t side) {
  if (side >= infinity) {
    return COIN_DBL_MAX;
  }
  return side <= -infinity ? -COIN_DBL_MAX : static_cast<double>(side);
}

void load(const Model& model, ClpSimplex& simplex) {
  std::vector<CoinBigIndex> starts(model.columns.size() + 1);
  for (const Row& row : model.rows) {
    for (const Term& term : row.terms) {
      assert(term.index >= 0 && term.index < count(model.columns));
      ++starts[term.index + 1];
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  std::vector<CoinBigIndex> next = starts;
  std::vector<int> rows(starts.back());
  std::vector<double> coefficients(starts.back());
  std::vector<double> row_lower;
  std::vector<double> row_upper;
  for (const Row& row : model.rows) {
    for (const Term& term : row.terms) {
      const CoinBigIndex place = next[term.index]++;
      rows[place] = count(row_lower);
      coefficients[place] = static_cast<double>(term.coefficient);
    }
    row_lower.push_back(to_clp(row.lower));
    row_upper.push_back(to_clp(row.upper));
  }

  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> costs;
  for (const Column& column : model.columns) {
    lower.push_back(to_clp(column.lower));
    upper.push_back(to_clp(column.upper));
    costs.push_back(static_cast<double>(column.cost));
  }
  simplex.loadProblem(count(model.columns), count(model.rows), starts.data(), rows.data(),
                      coefficients.data(), lower.data(), upper.data(), costs.data(),
                      row_lower.data(), row_upper.data());
}

std::int64_t pivot_ticks(const ClpSimplex& simplex) {
  const std::int64_t lines = std::int64_t{simplex.numberRows()} + simplex.numberColumns();
  return 800 + 4 * lines + simplex.getNumElements() / 4;
}

void charge_pivots(ClpSimplex& simplex, Budget& budget) {
  const PivotMeter meter(budget, pivot_ticks(simplex));
  simplex.passInEventHandler(&meter);  // Takes a copy.
}

}  // namespace loopfold::lp
