#include "thesis/lagrangian/subproblem.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace loopfold::lagrangian {
namespace {

/// The largest `double` that is at most the quotient.
double rounded_down(Wide value, std::int64_t power_of_two) {
  auto result = static_cast<double>(value);
  if (static_cast<Wide>(result) > value) {
    result = std::nextafter(result, -HUGE_VAL);
  }
  return result / static_cast<double>(power_of_two);
}

}  // namespace

double bound_from_gain(const Timing& timing, double gain) {
  Wide base = 0;
  for (int op = 0; op < count(timing.weights); ++op) {
    base += Wide{timing.weights[op]} * timing.network.first[op];
  }
  const Wide scaled = Wide{saturate(base)} * finest_scale + static_cast<Wide>(gain * finest_scale);
  return rounded_down(scaled, finest_scale);
}

Subproblem::Subproblem(const Problem& problem, const Timing& timing, Time reach)
    : problem_(problem),
      timing_(timing),
      network_(trimmed(timing.network, reach)),
      cut_(network_),
      sums_(problem.resources.size(), std::vector<Wide>(timing.ii + 1)),
      cheapest_starts_(problem.operations.size()) {
  assert(reach >= timing.ii);
  double priced_times = 1;
  double objective_range = 1;
  for (int op = 0; op < count(network_.first); ++op) {
    costs_.emplace_back(network_.last[op] - network_.first[op] + 1);
    objective_range += static_cast<double>(timing.weights[op]) * count(costs_[op]);
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    for (const Use& use : problem.operations[op].uses) {
      priced_times += static_cast<double>(use.cycles) * count(costs_[op]);
    }
  }
  // Prices get an eighth of the 2^60 that the cut allows. The scale is the finest at which they can
  // still far outweigh the whole objective.
  constexpr int price_bits = 57;
  constexpr int headroom = 32;
  const double largest = std::ldexp(1, price_bits) / priced_times;
  largest_multiplier_ = static_cast<std::int64_t>(largest);
  while (scale_ < finest_scale &&
         static_cast<double>(headroom * scale_) * objective_range < largest) {
    scale_ *= 2;
  }
}

std::optional<Evaluation> Subproblem::evaluate(const Multipliers& multipliers, Budget& budget) {
  budget.monitor().add(&Statistics::iterations);
  budget.monitor().note_model(cut_.node_count(), cut_.arc_count());
  Wide value = -round_multipliers(multipliers);
  for (int op = 0; op < count(costs_); ++op) {
    if (!budget.spend(ticks_to_price(op))) {
      return std::nullopt;
    }
    fill_costs(op);
  }
  const std::optional<std::vector<int>> delays = cut_.cheapest_delays(costs_, budget);
  if (!budget.spend(4 * std::int64_t{count(multipliers)}) || !delays) {
    return std::nullopt;
  }

  Evaluation evaluation{.excess = std::vector<double>(multipliers.size(), -1)};
  for (int op = 0; op < count(costs_); ++op) {
    value += costs_[op][(*delays)[op]];
  }
  for (int op = 0; op < count(problem_.operations); ++op) {
    const Time start = network_.first[op] + (*delays)[op];
    const bool at_reach = is_trimmed(op) && start == network_.last[op];
    evaluation.starts.push_back(start);
    evaluation.at_reach = evaluation.at_reach || at_reach;
    add_load(op, at_reach ? cheapest_starts_[op] : start, evaluation.excess);
  }
  evaluation.gain = rounded_down(value, scale_);
  return evaluation;
}

bool Subproblem::is_trimmed(int op) const { return network_.last[op] < timing_.network.last[op]; }

std::int64_t Subproblem::ticks_to_price(int op) const {
  const int uses = op < count(problem_.operations) ? count(problem_.operations[op].uses) : 0;
  return (2 + uses) * timing_.ii;
}

Wide Subproblem::round_multipliers(const Multipliers& multipliers) {
  Wide total = 0;
  for (int resource = 0; resource < count(sums_); ++resource) {
    std::vector<Wide>& sums = sums_[resource];
    for (Time slot = 0; slot < timing_.ii; ++slot) {
      const double scaled = multipliers[resource * timing_.ii + slot] * static_cast<double>(scale_);
      assert(scaled >= 0);
      const double kept = std::min(scaled, static_cast<double>(largest_multiplier_));
      sums[slot + 1] = sums[slot] + static_cast<std::int64_t>(kept);
    }
    total += sums.back();
  }
  return total;
}

std::int64_t Subproblem::price(int op, Time start) const {
  Wide total = 0;
  for (const Use& use : problem_.operations[op].uses) {
    const std::vector<Wide>& sums = sums_[use.resource];
    const Time begin = (start + use.offset) % timing_.ii;
    const Time end = begin + use.cycles;
    const Wide held = end / timing_.ii * sums.back() + sums[end % timing_.ii] - sums[begin];
    total += use.amount == 0 ? 0 : held * use.amount / problem_.resources[use.resource].capacity;
  }
  return static_cast<std::int64_t>(total);
}

void Subproblem::fill_costs(int op) {
  std::vector<std::int64_t>& costs = costs_[op];
  const bool is_end = op == count(problem_.operations);
  for (int delay = 0; delay < count(costs); ++delay) {
    const bool repeats = delay >= timing_.ii;
    costs[delay] = is_end    ? 0
                   : repeats ? costs[delay - timing_.ii]
                             : price(op, network_.first[op] + delay);
  }
  if (!is_end && is_trimmed(op)) {
    const auto cheapest = std::ranges::min_element(costs);
    cheapest_starts_[op] = network_.first[op] + (cheapest - costs.begin());
    costs.back() = *cheapest;
  }
  for (int delay = 0; delay < count(costs); ++delay) {
    costs[delay] += timing_.weights[op] * scale_ * delay;
  }
}

void Subproblem::add_load(int op, Time start, std::vector<double>& load) const {
  const Time ii = timing_.ii;
  for (const Use& use : problem_.operations[op].uses) {
    const auto capacity = std::max<std::int64_t>(problem_.resources[use.resource].capacity, 1);
    const double share = static_cast<double>(use.amount) / static_cast<double>(capacity);
    for (Time cycle = 0; cycle < std::min(use.cycles, ii); ++cycle) {
      const auto copies = static_cast<double>(ceil_div(use.cycles - cycle, ii));
      load[use.resource * ii + (start + use.offset + cycle) % ii] += share * copies;
    }
  }
}

}  // namespace loopfold::lagrangian
