#include "solver/search/linear.hpp"

#include <algorithm>
#include <cassert>

namespace loopfold::search {

bool Linear::propagate() {
  const Trail& trail = solver_.trail();
  solver_.charge(2 * count(terms_));
  Wide slack = limit_;
  for (const auto& [view, coefficient] : terms_) {
    assert(coefficient > 0);
    slack -= Wide{coefficient} * trail.low(view);
  }
  if (slack < 0) {
    std::vector<Literal> reasons;
    explain_excess(-1, 0, trail.size(), reasons);
    return solver_.fail(reasons);
  }
  for (int term = 0; term < count(terms_); ++term) {
    const auto& [view, coefficient] = terms_[term];
    if (Wide{coefficient} * (trail.high(view) - trail.low(view)) > slack) {
      solver_.imply(at_most(view, trail.low(view) + saturate(slack / coefficient)),
                    on_demand(term));
    }
  }
  return true;
}

void Linear::explain(std::uint64_t data, Literal needed, int before,
                     std::vector<Literal>& reasons) {
  const int term = static_cast<int>(data);
  assert(needed.view() == negative(terms_[term].view));
  explain_excess(term, Wide{terms_[term].coefficient} * (!needed).bound(), before, reasons);
}

void Linear::explain_excess(int except, Wide beyond, int before,
                            std::vector<Literal>& reasons) const {
  const Trail& trail = solver_.trail();
  Wide spare = beyond - limit_ - 1;
  for (int term = 0; term < count(terms_); ++term) {
    const auto& [view, coefficient] = terms_[term];
    spare += term == except ? 0 : Wide{coefficient} * trail.strongest_before(view, before).bound();
  }
  for (int term = 0; term < count(terms_); ++term) {
    const auto& [view, coefficient] = terms_[term];
    const Literal bound = trail.strongest_before(view, before);
    const Wide gain = Wide{coefficient} * (bound.bound() - trail.root_low(view));
    if (term != except && gain > spare) {
      reasons.push_back(bound);
    } else if (term != except) {
      spare -= gain;
    }
  }
}

}  // namespace loopfold::search
