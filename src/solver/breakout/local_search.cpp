#include "solver/breakout/local_search.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "solver/breakout/starts.hpp"
#include "solver/core/luby.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::breakout {

Time largest_suitable_ii(const NormalForm& loop, int grain) {
  constexpr std::int64_t small = tuning::largest_breakout_number;
  const Problem& problem = loop.problem;
  const int size = count(problem.operations);
  std::int64_t largest = size / 4;
  std::int64_t entries = count(problem.resources) + count(problem.register_files);
  for (const RegisterFile& file : problem.register_files) {
    entries += count(file.registers);
  }
  const auto note_uses = [&](const std::vector<Use>& uses) {
    for (const Use& use : uses) {
      largest = std::max({largest, use.amount, use.cycles});
    }
  };
  for (const Operation& operation : problem.operations) {
    largest = std::max({largest, operation.weight, std::ssize(operation.alternatives),
                        16 * operation.min_stage.value_or(0)});
    note_uses(operation.uses);
    std::ranges::for_each(operation.alternatives, note_uses);
  }
  for (const Dependence& arc : problem.dependences) {
    largest = std::max({largest, arc.latency, arc.late ? arc.late->latency : 0});
  }
  for (const LiveValue& value : loop.values) {
    largest = std::max(largest, value.offset);
    for (const Read& read : value.reads) {
      largest = std::max({largest, value.size * 16, read.distance * 16});
    }
  }
  const Time by_size =
      grain * std::clamp<Time>(tuning::most_slots_per_operation * size, 128, small);
  return largest > small
             ? 0
             : std::min(by_size, tuning::most_breakout_cells / std::max<std::int64_t>(entries, 1));
}

LocalSearch::LocalSearch(const Task& task, const Loop& loop, bounds::RegisterBounds& registers,
                         std::uint64_t seed)
    : task_(task),
      loop_(loop),
      registers_(registers),
      random_(seed),
      largest_ii_(largest_suitable_ii(loop, 1)) {}

const Bundles& LocalSearch::bundles() {
  if (!bundles_) {
    bundles_.emplace(loop_, registers_.files_that_count());
    task_.budget.spend(100 * loop_.size() + 8 * loop_.graph.arc_count());
  }
  return *bundles_;
}

void LocalSearch::restart(Hunt& hunt, Time ii, Objective objective, Budget& budget) {
  hunt.restarts = hunt.ii == ii ? hunt.restarts + 1 : 0;
  hunt.ii = ii;
  const bool resumes = task_.incumbent.ii() <= ii + 1 + ii / 4 &&
                       (hunt.restarts + 1) % tuning::fresh_start_period != 0;
  const std::optional<Schedule> best = resumes ? task_.incumbent.schedule() : std::nullopt;
  const Schedule start =
      best ? rescale(bundles(), bundles().merge(*best), ii, budget)
           : spread_sequence(bundles(), registers_.sequence(hunt.restarts, budget), ii, budget);
  hunt.search = std::make_unique<Breakout>(bundles(), start, objective, random_.next());
  if (best && best->ii == ii) {
    const std::vector<int> registers = loop_.webs.collect(*best);
    for (int web = 0; web < count(registers); ++web) {
      hunt.search->draft().assign(web, registers[web]);
    }
  }
  hunt.ticks_left = tuning::breakout_patience * loop_.size() * luby(hunt.restarts);
}

bool LocalSearch::pursue(Hunt& hunt, Budget& budget) {
  Budget part = budget.part(hunt.ticks_left);
  const bool found = hunt.search->run(part);
  hunt.ticks_left -= part.spent();
  if (found) {
    budget.spend(20 * loop_.size() + loop_.graph.arc_count());
    const Draft& draft = hunt.search->draft();
    assert(draft.penalties().broken().empty() && draft.ii() == hunt.ii);
    Schedule schedule = bundles().split(draft.schedule());
    if (!loop_.webs.empty()) {
      schedule.registers = loop_.webs.expand(draft.registers());
    }
    task_.incumbent.offer(std::move(schedule));
  }
  return found;
}

bool LocalSearch::hunt_ii(Hunt& hunt, Time ii, Budget& budget) {
  while (suits(ii) && !budget.exhausted()) {
    if (hunt.ii != ii || hunt.ticks_left <= 0) {
      restart(hunt, ii, Objective::none, budget);
      if (!hunt.search->draft().confine()) {
        hunt.ticks_left = 0;
        return false;
      }
    }
    if (pursue(hunt, budget)) {
      budget.monitor().tried(ii, "a schedule");
      return true;
    }
  }
  budget.monitor().tried(ii, "no schedule found");
  return false;
}

void LocalSearch::try_least_ii(std::int64_t ticks) {
  task_.budget.monitor().resume("breakout");
  Budget budget = task_.budget.part(ticks);
  if (task_.incumbent.ii_is_open()) {
    hunt_ii(least_ii_, task_.incumbent.ii_lower_bound(), budget);
  }
}

// Without a schedule it climbs, in steps that double. With one it halves the gap, and after each
// failure tries for less.
void LocalSearch::lower_ii(std::int64_t ticks) {
  task_.budget.monitor().resume("breakout");
  const Incumbent& incumbent = task_.incumbent;
  while (incumbent.ii_is_open() && !task_.budget.exhausted()) {
    const Time least = incumbent.ii_lower_bound();
    const Time last = std::min(incumbent.last_open_ii(), largest_ii_);
    const Time wanted = incumbent.ii() == infinity
                            ? least + 1 + (least << (failures_ % tuning::climbing_steps)) / 8
                            : last - ((last - least) >> std::min(failures_ + 1, 62));
    const Time ii = incumbent.next_open_ii(
        std::clamp(persisted_ > 0 ? better_ii_.ii : wanted, std::min(least, last), last));
    Budget budget = task_.budget.part(ticks);
    if (ii > last || !hunt_ii(better_ii_, ii, budget)) {
      // Turns are short at first, and a search needs several of them to have a chance.
      persisted_ += budget.spent();
      if (!budget.exhausted() || persisted_ >= tuning::breakout_patience / 8 * loop_.size()) {
        ++failures_;
        persisted_ = 0;
      }
      return;
    }
    failures_ = 0;
    persisted_ = 0;
  }
}

// Takes registers from files that are above their bounds. Later tries first give one file more.
void LocalSearch::share_registers(Draft& draft, std::int64_t target) {
  const std::vector<std::int64_t>& floors = registers_.floors(draft.ii());
  std::vector<std::int64_t> limits = max_live(loop_, *task_.incumbent.schedule());
  const int files = count(limits);
  if (const int file = random_.pick(files); random_.percent(tuning::trade_percent)) {
    limits[file] =
        std::min(limits[file] + 1, task_.problem.register_files[file].capacity.value_or(infinity));
  }
  std::int64_t total = std::accumulate(limits.begin(), limits.end(), std::int64_t{0});
  std::int64_t spare = total - std::accumulate(floors.begin(), floors.end(), std::int64_t{0});
  for (; total > target && spare > 0; --total, --spare) {
    int file = 0;
    for (std::int64_t draw = random_.between(1, spare);
         (draw -= limits[file] - floors[file]) > 0;) {
      ++file;
    }
    --limits[file];
  }
  for (int file = 0; file < files; ++file) {
    draft.limit_registers(file, limits[file]);
  }
}

bool LocalSearch::impose(Draft& draft, std::int64_t target) {
  if (draft.objective() == Objective::length) {
    // The cut may come off either end.
    const Schedule present = draft.schedule();
    const Time excess = schedule_length(bundles().problem(), present) - target;
    const Time first = std::ranges::min(present.starts);
    return draft.confine(
        target, first + random_.between(std::min<Time>(excess, 0), std::max<Time>(excess, 0)));
  }
  if (draft.objective() == Objective::registers) {
    share_registers(draft, target);
  } else {
    draft.limit_sum(target);
  }
  return draft.confine();
}

bool LocalSearch::hunt_objective(Hunt& hunt, std::int64_t target, Budget& budget) {
  const Time ii = task_.incumbent.ii();
  while (!budget.exhausted()) {
    const bool restarts = hunt.ii != ii || hunt.ticks_left <= 0 || target > hunt.target;
    if (restarts) {
      restart(hunt, ii, task_.options.objective, budget);
    }
    if ((std::exchange(hunt.target, target) != target || restarts) &&
        !impose(hunt.search->draft(), target)) {
      hunt.ticks_left = 0;
      return false;
    }
    if (pursue(hunt, budget)) {
      hunt.ticks_left =
          task_.incumbent.value() > target ? 0 : tuning::breakout_patience * loop_.size();
      return task_.incumbent.value() <= target;
    }
  }
  return false;
}

void LocalSearch::lower_objective(std::int64_t ticks) {
  constexpr std::int64_t largest_target = std::int64_t{1} << 36;
  task_.budget.monitor().resume("breakout");
  const Incumbent& incumbent = task_.incumbent;
  const auto gap = [&] {
    return incumbent.value() - incumbent.objective_lower_bound(incumbent.ii());
  };
  if (!suits(incumbent.ii()) || gap() == 0 || incumbent.value() > largest_target) {
    return;
  }
  Budget for_bound = task_.budget.part(ticks * tuning::bound_percent / 100);
  if (gap() > 1) {
    hunt_objective(least_objective_, incumbent.value() - gap(), for_bound);
  }
  Budget budget = task_.budget.part(ticks - for_bound.spent());
  while (gap() > 0) {
    stride_ = std::min(stride_, (gap() + 1) / 2);
    const std::int64_t before = budget.spent();
    if (!hunt_objective(better_objective_, incumbent.value() - stride_, budget)) {
      stride_ = before < ticks / 4 ? (stride_ + 3) / 4 : stride_;
      return;
    }
    stride_ *= budget.spent() - before < tuning::easy_gain * loop_.size() ? 2 : 1;
  }
}

}  // namespace loopfold::breakout
