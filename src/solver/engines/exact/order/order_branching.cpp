#include "solver/engines/exact/order/order_branching.hpp"

#include <algorithm>

namespace loopfold::exact {

std::optional<search::Literal> choose_mode(const search::Solver& solver, const Modes& modes) {
  for (const search::Variables own : modes) {
    std::optional<search::Literal> open;
    for (int mode = 0; mode < own.size(); ++mode) {
      if (!solver.trail().is_fixed(own[mode]) && (!open || solver.preferred(own[mode]) > 0)) {
        open = search::holds(own[mode]);
      }
    }
    if (open) {
      return open;
    }
  }
  return std::nullopt;
}

std::optional<search::Literal> share_out_registers(const search::Trail& trail, const Peaks& peaks,
                                                   std::int64_t target) {
  std::int64_t total = 0;
  std::optional<search::Literal> half;
  for (const auto& [peak, coefficient] : peak_terms(peaks)) {
    total += trail.high(peak);
    if (!trail.is_fixed(peak)) {
      half = search::at_most(peak, (trail.low(peak) + trail.high(peak)) / 2);
    }
  }
  return total > target ? half : std::nullopt;
}

std::optional<search::Literal> find_overlap(search::Solver& solver, const Quotients& quotients,
                                            const std::vector<Time>& candidate) {
  std::optional<search::Literal> ahead;
  Time earliest = infinity;
  solver.charge(3 * count(quotients.separators()));
  for (const search::View view : quotients.separators()) {
    const Gap& gap = quotients.gap(view);
    const Time time = std::min(candidate[gap.from], candidate[gap.to]);
    if (time < earliest && !solver.trail().is_fixed(view)) {
      const std::int64_t value = quotients.value(view, candidate);
      if (value + quotients.value(negative(view), candidate) < 0) {
        earliest = time;
        ahead = search::at_least(view, value + 1);
      }
    }
  }
  return ahead;
}

}  // namespace loopfold::exact
