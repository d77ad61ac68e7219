#include "solver/engines/positions/repair.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/breakout/engine.hpp"

namespace loopfold::issue {
namespace {

Problem without_implied_resources(const Relaxation& relaxation) {
  Problem units{.resources = relaxation.problem.resources};
  units.resources.resize(relaxation.first_implied);
  for (const Operation& operation : relaxation.problem.operations) {
    units.add_operation(
        {.name = "", .uses = operation.uses, .alternatives = operation.alternatives});
    std::erase_if(units.operations.back().uses,
                  [&](const Use& use) { return use.resource >= relaxation.first_implied; });
  }
  return units;
}

// With one issue slot, a position is a cycle, and the state can hold the units itself.
Problem problem_in_positions(const Order& order, const Relaxation& relaxation) {
  const Problem units = without_implied_resources(relaxation);
  Problem fine = order.problem;
  fine.issue_width.reset();
  fine.hazards.clear();
  fine.resources = order.width == 1 ? units.resources : std::vector<Resource>{};
  const int position = fine.add_resource({});
  for (int op = 0; op < order.size(); ++op) {
    Operation& operation = fine.operations[op];
    operation.uses = order.width == 1 ? units.operations[op].uses : std::vector<Use>{};
    operation.uses.push_back({position});
    if (order.width > 1) {
      std::ranges::fill(operation.alternatives, std::vector<Use>{});
    }
    operation.duration = (operation.duration - 1) * order.width + 1;
    operation.min_stage = order.is_staged() ? operation.min_stage.value_or(0) : operation.min_stage;
  }
  for (int arc = 0; arc < count(fine.dependences); ++arc) {
    fine.dependences[arc].latency = order.least_gap(order.dependences[arc]);
  }
  if (std::optional<Time>& length = fine.limits.max_length) {
    length = saturating_product(*length, order.width);
  }
  return fine;
}

Time largest_ii_in_positions(const Order& order, const Relaxation& relaxation, const Loop& fine) {
  Wide pairs = 0;
  for (const Hazard* hazard : relaxation.open_hazards) {
    // A pattern is looked for anew at each position that is priced.
    const int times = order.is_pairwise(*hazard) ? 1 : 1 + order.size() / 4;
    for (const Follower& follower : hazard->followed_by) {
      pairs += Wide{times} * std::ssize(hazard->operations) * std::ssize(follower.operations);
    }
  }
  const bool is_small =
      pairs <= tuning::most_breakout_cells &&
      breakout::largest_suitable_ii(NormalForm(relaxation.problem), 1) > 0 &&
      std::ranges::all_of(order.dependences, [](const Dependence& arc) {
        return std::abs(arc.latency) + arc.distance <= tuning::largest_breakout_number;
      });
  const Time by_units = tuning::most_breakout_cells / count(relaxation.problem.resources);
  return is_small
             ? std::min(breakout::largest_suitable_ii(fine, order.width) / order.width, by_units)
             : 0;
}

}  // namespace

FineProblem::FineProblem(const Order& order, const Relaxation& relaxation)
    : problem(problem_in_positions(order, relaxation)),
      units(order.width > 1 ? without_implied_resources(relaxation)
                            : Problem{.operations = std::vector<Operation>(order.size())}),
      loop(problem),
      largest_ii(largest_ii_in_positions(order, relaxation, loop)) {}

Repair::Repair(const Order& order, const Relaxation& relaxation, const FineProblem& fine,
               const breakout::Supernodes& supernodes, const Schedule& start, std::uint64_t seed)
    : order_(order),
      fine_(fine),
      random_(seed),
      search_(supernodes, supernodes.merge(in_positions(start, order.width)), Objective::none,
              random_.next(), order.width),
      rules_(order, relaxation, fine.units, search_.state()) {
  search_.state().attach(rules_);
  if (!start.registers.empty()) {
    take_registers(start);
  }
}

// The relaxation leaves some values without one.
void Repair::take_registers(const Schedule& start) {
  breakout::State& state = search_.state();
  const Webs& webs = fine_.loop.webs;
  std::vector<int> without;
  for (int web = 0; web < count(webs); ++web) {
    int name = -1;
    for (const int value : webs[web].values) {
      const LiveValue& live = fine_.loop.values[value];
      const int own = start.registers[live.writer][live.result];
      name = std::ranges::binary_search(webs[web].allowed, own) ? own : name;
    }
    if (name >= 0) {
      state.assign(web, name);
    } else {
      without.push_back(web);
    }
  }
  for (const int web : without) {
    state.assign(web, std::ranges::min(webs[web].allowed, {},
                                       [&](int name) { return state.price_register(web, name); }));
  }
}

bool Repair::aim(const Goal& goal) {
  const Schedule present =
      in_cycles(search_.state().supernodes().split(search_.state().schedule()), order_.width);
  const auto [first, last] = std::ranges::minmax(present.starts);
  const Limits& limits = order_.problem.limits;
  const Time length = std::min(goal.objective == Objective::length ? goal.target : infinity,
                               limits.max_length.value_or(infinity));
  Time origin = order_.is_staged() ? 0 : first;
  if (length < infinity) {
    // The cut may come off either end.
    const Time excess = schedule_length(order_.problem, present) - length;
    origin =
        first + random_.between(std::clamp<Time>(excess, -goal.ii, 0), std::max<Time>(excess, 0));
  } else if (limits.max_stages && !order_.is_staged()) {
    const Time room = saturating_product(*limits.max_stages, goal.ii) - (last - first + 1);
    origin -= std::min(room / 2, goal.ii);
  }
  if (goal.objective == Objective::overlap) {
    rules_.limit_overlap(goal.target);
  }
  return search_.state().confine(saturating_product(length, order_.width), origin * order_.width);
}

std::optional<Schedule> Repair::run(Budget& budget) {
  if (!search_.run(budget)) {
    return std::nullopt;
  }
  const breakout::State& state = search_.state();
  Schedule found = in_cycles(state.supernodes().split(state.schedule()), order_.width);
  if (!fine_.loop.webs.empty()) {
    found.registers = fine_.loop.webs.expand(state.registers());
  }
  return found;
}

}  // namespace loopfold::issue
