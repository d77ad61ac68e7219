// The windows of a state: the limits, the target length and the stage rules, which it never breaks.
#include <algorithm>

#include "solver/engines/breakout/state.hpp"
#include "solver/graph/stage_rules.hpp"

namespace loopfold::breakout {

// With `keeps_stages`, each `same_stage` list stays in the stage in which it begins now, if it can.
bool State::find_windows(Time length, Time origin, bool keeps_stages, std::vector<Time>& earliest,
                         std::vector<Time>& negated_latest) {
  const Problem& problem = supernodes_.problem();
  const Time first_stage = supernodes_.has_stage_rules() ? 0 : origin;
  const auto stage_end = [&](std::int64_t stage) {
    return first_stage + std::min(saturating_product(stage + 1, ii_), boundless) - 1;
  };
  earliest.assign(supernodes_.size(), origin);
  for (const std::vector<int>& together : problem.same_stage) {
    if (keeps_stages && !together.empty()) {
      const int first = std::ranges::min(together, {}, [&](int op) { return places_[op].start; });
      earliest[first] = std::max(earliest[first], places_[first].start - places_[first].slot);
    }
  }
  graph::PathFinder finder(supernodes_.graph());
  const bool settles = graph::raise_to_stages(problem, finder, ii_, earliest);
  negated_latest.clear();
  for (const Operation& node : problem.operations) {
    const std::int64_t last_stage = std::min(node.max_stage.value_or(infinity),
                                             problem.limits.max_stages.value_or(infinity) - 1);
    negated_latest.push_back(-std::min(origin + length - node.duration, stage_end(last_stage)));
  }
  for (const std::vector<int>& together : problem.same_stage) {
    for (const int node : together) {
      negated_latest[node] = std::max(negated_latest[node], -stage_end(earliest[node] / ii_));
    }
  }
  finder.raise(negated_latest, ii_, graph::Direction::backward);
  work_ += finder.take_work();
  return settles && std::ranges::equal(earliest, negated_latest,
                                       [](Time first, Time negated) { return first <= -negated; });
}

bool State::confine(Time length, Time origin) {
  const Problem& problem = supernodes_.problem();
  length = std::min(length, problem.limits.max_length.value_or(infinity));
  const bool has_stages = supernodes_.has_stage_rules();
  if (length == infinity && !problem.limits.max_stages && !has_stages &&
      objective_ != Objective::weighted) {
    return true;
  }
  std::vector<Time> earliest;
  std::vector<Time> negated_latest;
  bool found = find_windows(length, has_stages ? std::max<Time>(origin, 0) : origin, true, earliest,
                            negated_latest);
  if (!found && has_stages && !find_windows(length, 0, false, earliest, negated_latest)) {
    // The length must reach as far as the stage rules push anything.
    origin = 0;
    for (int node = 0; node < supernodes_.size(); ++node) {
      origin = std::max(origin, earliest[node] + problem.operations[node].duration - length);
    }
    found = origin < boundless && find_windows(length, origin, false, earliest, negated_latest);
  } else if (!found) {
    found = has_stages;
  }
  for (int node = 0; found && node < supernodes_.size(); ++node) {
    Place& place = places_[node];
    place.earliest = earliest[node];
    place.latest = -negated_latest[node];
    if (const Time start = std::clamp(place.start, place.earliest, place.latest);
        start != place.start) {
      hold_uses(node, -1);
      shift_to(node, start);
      hold_uses(node, 1);
    }
  }
  return found;
}

}  // namespace loopfold::breakout
