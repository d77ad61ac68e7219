#include "solver/bounds/registers/register_bounds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "solver/bounds/objective.hpp"
#include "solver/core/metrics.hpp"

namespace loopfold::bounds {

RegisterBounds::RegisterBounds(const Task& task, const Loop& loop)
    : task_(task),
      loop_(loop),
      counts_(task.problem.register_files.size()),
      needs_(counts_.size()),
      written_{loop.graph.order(), std::vector<std::int64_t>(loop.size())} {
  const Objective objective = task.options.objective;
  for (const LiveValue& value : loop.values) {
    counts_[value.file] = objective == Objective::registers || objective == Objective::lifetimes ||
                          task.problem.register_files[value.file].capacity.has_value();
  }
}

RegisterNeed* RegisterBounds::need(int file) {
  if (!needs_[file] && counts_[file] && !task_.budget.exhausted()) {
    task_.budget.spend(count(loop_.values));
    needs_[file] = RegisterNeed::make(loop_, file, task_.budget);
  }
  return needs_[file] ? needs_[file]->get() : nullptr;
}

// A little more work often says by how much the file is too small.
void RegisterBounds::rule_out(int file) {
  RegisterNeed& own = *need(file);
  Budget budget = task_.budget.part(Budget::ticks_per_effort);
  while (own.least() < own.sequence().peak && !budget.exhausted()) {
    own.settle(own.least(), budget);
  }
  const RegisterFile& registers = task_.problem.register_files[file];
  task_.incumbent.rule_out(fmt::format(
      "register file '{}' has {} register{}{}, but the loop needs at least {} at any II",
      registers.name, *registers.capacity, *registers.capacity == 1 ? "" : "s",
      *registers.capacity < count(registers.registers) ? " that its values may take" : "",
      own.least()));
}

void RegisterBounds::check_capacities(std::int64_t ticks) {
  task_.budget.monitor().resume("register need");
  for (int file = 0; file < count(counts_) && task_.incumbent.status() == Status::unknown; ++file) {
    const std::optional<std::int64_t> capacity = task_.problem.register_files[file].capacity;
    RegisterNeed* const own = capacity ? need(file) : nullptr;
    if (own == nullptr || own->sequence().peak <= *capacity) {
      continue;
    }
    Budget budget = task_.budget.part(ticks);
    own->settle(*capacity, budget);
    if (own->least() > *capacity) {
      rule_out(file);
    } else if (own->sequence().peak <= *capacity) {
      searched_.push_back(file);
    }
  }
}

const std::vector<std::int64_t>& RegisterBounds::floors(Time ii) {
  if (std::exchange(floors_ii_, ii) != ii) {
    floors_ = least_max_live(task_.problem, ii);
    task_.budget.spend(count(floors_) * ticks_for_shortest_lifetimes(task_.problem) / 4);
  }
  for (int file = 0; file < count(floors_); ++file) {
    if (needs_[file] && *needs_[file]) {
      floors_[file] = std::max(floors_[file], (*needs_[file])->least());
    }
  }
  return floors_;
}

void RegisterBounds::raise_objective_bound(std::int64_t ticks) {
  Incumbent& incumbent = task_.incumbent;
  const Time ii = incumbent.ii();
  if (task_.options.objective != Objective::registers || ii == infinity ||
      incumbent.objective_lower_bound(ii) == incumbent.value()) {
    return;
  }
  task_.budget.monitor().resume("register need");
  const std::vector<std::int64_t> peaks = max_live(loop_, *incumbent.schedule());
  floors(ii);
  for (int file = 0; file < count(peaks) && task_.budget.spend(1); ++file) {
    RegisterNeed* const own = floors_[file] < peaks[file] ? need(file) : nullptr;
    Budget budget = task_.budget.part(ticks);
    while (own != nullptr && floors_[file] < std::min(peaks[file], own->sequence().peak) &&
           !budget.exhausted()) {
      own->settle(floors_[file], budget);
      floors_[file] = std::max(floors_[file], own->least());
    }
  }
  const std::vector<std::int64_t>& least = floors(ii);
  incumbent.raise_objective_bound(ii,
                                  saturate(std::accumulate(least.begin(), least.end(), Wide{0})));
}

const Sequence& RegisterBounds::sequence(int turn) {
  if (const int choice = turn / 2 % (count(searched_) + 1); choice < count(searched_)) {
    return need(searched_[choice])->sequence();
  }
  for (int tried = 0; tried < count(counts_); ++tried) {
    if (const RegisterNeed* const own = need((turn + tried) % count(counts_))) {
      return own->sequence();
    }
  }
  return written_;
}

}  // namespace loopfold::bounds
