#include "solver/engines/exact/order/quotients.hpp"

#include <algorithm>

namespace loopfold::exact {

Quotients::Shifted Quotients::floor_of(Moment earlier, Moment later) {
  const Time offset = later.offset - earlier.offset;
  if (earlier.node <= later.node) {
    return {variable(earlier.node, later.node, -offset, offset + 1), 0};
  }
  // floor(-x / II) is -floor((x - 1) / II) - 1, so both orders of a pair can share variables.
  return {search::negative(variable(later.node, earlier.node, offset + 1, -offset)), -1};
}

search::View Quotients::keep_apart(Moment first, Time first_cycles, Moment second,
                                   Time second_cycles) {
  const Time offset = second.offset - first.offset;
  const int before = variables_.size();
  const search::View view =
      variable(first.node, second.node, first_cycles - offset, second_cycles + offset);
  if (variables_.size() > before) {
    separators_.push_back(view);
  }
  return view;
}

// The value is q where `q * II + ahead <= time[to] - time[from] <= (q + 1) * II - behind`.
// The two outermost values stand for all beyond them, so the domain holds at every II.
search::View Quotients::variable(int from, int to, Time ahead, Time behind) {
  const auto [place, fresh] = known_.try_emplace({from, to, ahead, behind});
  if (fresh) {
    const Gap up{from, to, ahead, 0};
    const Gap down{to, from, behind, -1};
    const std::int64_t high = up.most(-matrix_.least(to, from), matrix_.subproblem.ii);
    const std::int64_t low = -down.most(-matrix_.least(from, to), matrix_.subproblem.ii);
    place->second = solver_.add_variable(std::min(low, high) - 1, std::max(low, high) + 1);
    variables_.push_back(place->second);
    gaps_.push_back(up);
    gaps_.push_back(down);
  }
  return place->second;
}

}  // namespace loopfold::exact
