#include "solver/heuristics/polish.hpp"

#include <algorithm>
#include <utility>

#include "solver/heuristics/ims.hpp"

namespace loopfold::heuristics {
namespace {

template <typename Visit>
void each_use(Operation& operation, const Visit& visit) {
  std::ranges::for_each(operation.uses, visit);
  for (std::vector<Use>& alternative : operation.alternatives) {
    std::ranges::for_each(alternative, visit);
  }
}

// An operation of the mirror image starts at minus its end.
Problem mirror_image(Problem problem) {
  Time least_offset = 0;
  for (Operation& operation : problem.operations) {
    each_use(operation, [&](Use& use) {
      use.offset = operation.duration - use.offset - use.cycles;
      least_offset = std::min(least_offset, use.offset);
    });
  }
  for (Operation& operation : problem.operations) {
    each_use(operation, [&](Use& use) { use.offset -= least_offset; });
  }
  // Stages do not mirror. The incumbent checks them.
  problem.same_stage.clear();
  std::ranges::for_each(problem.operations,
                        [](Operation& operation) { operation.min_stage.reset(); });
  for (Dependence& arc : problem.dependences) {
    arc.latency += problem.operations[arc.to].duration - problem.operations[arc.from].duration;
    std::swap(arc.from, arc.to);
  }
  return problem;
}

Schedule mirror_image(const Problem& problem, Schedule schedule) {
  for (int op = 0; op < count(schedule.starts); ++op) {
    schedule.starts[op] = -schedule.starts[op] - problem.operations[op].duration;
  }
  return schedule;
}

}  // namespace

void Polisher::add_noise(Guide& guide, Time spread) {
  for (Time& urgency : guide.urgency) {
    urgency += random_.between(0, spread);
  }
}

void Polisher::offer(const Schedule& schedule) {
  task_.budget.spend(4 * std::int64_t{graph_.size()});
  if (task_.incumbent.offer(schedule)) {
    rounds_without_gain_ = 0;
  }
}

std::optional<Schedule> Polisher::justify(const Schedule& schedule, Time noise) {
  if (!mirror_) {
    Problem image = mirror_image(task_.problem);
    graph::Digraph graph(image);
    mirror_.emplace(Mirror{std::move(image), std::move(graph)});
    task_.budget.spend(40 * std::int64_t{graph_.size()} + 8 * std::int64_t{graph_.arc_count()});
  }
  const auto place_in_order = [&](const Problem& problem, const graph::Digraph& graph,
                                  const Schedule& order) {
    Guide guide = make_guide(problem, graph, order.ii, Priority::given, task_.budget);
    std::ranges::transform(order.starts, guide.urgency.begin(), [](Time start) { return -start; });
    add_noise(guide, noise);
    return place_operations(problem, graph, order.ii, guide, task_.budget);
  };
  const std::optional<Schedule> backwards =
      place_in_order(mirror_->problem, mirror_->graph, mirror_image(task_.problem, schedule));
  if (!backwards) {
    return std::nullopt;
  }
  const Schedule late = mirror_image(task_.problem, *backwards);
  offer(late);
  std::optional<Schedule> early = place_in_order(task_.problem, graph_, late);
  if (early) {
    offer(*early);
  }
  return early;
}

Time Polisher::choose_ii(int round) {
  const Incumbent& incumbent = task_.incumbent;
  const Time least = incumbent.ii_lower_bound();
  const Time last = std::min(incumbent.last_open_ii(), saturating_product(least, 2 + round));
  if (least > last || (incumbent.ii() < infinity && round % 2 == 0)) {
    return incumbent.ii();
  }
  const Time reach = (last - least) >> random_.between(0, 3);
  return last - random_.between(0, reach);
}

void Polisher::run_round() {
  ++rounds_without_gain_;
  const Incumbent& incumbent = task_.incumbent;
  const bool first_round = rounds_ == 0;
  const Time ii = choose_ii(rounds_++);
  const bool for_ii = ii < incumbent.ii();
  std::optional<Schedule> schedule = incumbent.schedule();
  const Time noise = first_round ? 0 : random_.between(0, 1 + (ii >> random_.between(2, 6)));
  if (for_ii || (!first_round && random_.percent(25))) {
    Guide guide = make_guide(task_.problem, graph_, ii,
                             random_.percent(50) ? Priority::height : Priority::bulk, task_.budget);
    add_noise(guide, noise);
    guide.placements_per_operation *= 2;
    schedule = place_operations(task_.problem, graph_, ii, guide, task_.budget);
    if (schedule) {
      offer(*schedule);
    }
  }
  if (schedule && !incumbent.closed()) {
    justify(*schedule, noise);
  }
}

}  // namespace loopfold::heuristics
