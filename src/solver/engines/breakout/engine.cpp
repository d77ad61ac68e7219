#include "solver/engines/breakout/engine.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "solver/core/luby.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/breakout/breakout.hpp"
#include "solver/engines/breakout/starts.hpp"

namespace loopfold::breakout {
namespace {

class BreakoutEngine : public Engine {
 public:
  BreakoutEngine(const Task& task, const Loop& loop,
                 std::shared_ptr<bounds::RegisterBounds> registers, std::uint64_t seed)
      : task_(task), loop_(loop), registers_(std::move(registers)), random_(seed) {}

  Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) override {
    constexpr std::int64_t largest_target = std::int64_t{1} << 36;
    if (goal.ii > largest_ii_ || goal.target > largest_target) {
      return Outcome::declined;
    }
    if (!nodes_) {
      nodes_.emplace(loop_, registers_->files_that_count());
      task_.budget.spend(100 * loop_.size() + 8 * loop_.graph.arc_count());
    }
    Run& run = runs_[front];
    Budget budget = task_.budget.part(ticks);
    while (!meets(task_.incumbent, goal) && !budget.exhausted()) {
      // A search goes on when its target falls.
      const bool restarts =
          run.ticks_left <= 0 || goal.ii != run.goal.ii || goal.target > run.goal.target;
      if (restarts) {
        restart(run, goal, budget);
      }
      if ((std::exchange(run.goal, goal) != goal || restarts) &&
          !impose(run.search->state(), goal)) {
        run.ticks_left = 0;
        return Outcome::declined;
      }
      Budget part = budget.part(run.ticks_left);
      if (run.search->run(part)) {
        offer(run.search->state(), budget);
        run.ticks_left =
            meets(task_.incumbent, goal) ? tuning::breakout_patience * loop_.size() : 0;
      } else {
        run.ticks_left -= part.spent();
      }
    }
    return outcome_of(task_.incumbent, goal, Outcome::paused);
  }

 private:
  struct Run {
    std::unique_ptr<Breakout> search;
    Goal goal;
    std::int64_t ticks_left = 0;  // Until it restarts.
    int restarts = 0;
  };

  void restart(Run& run, const Goal& goal, Budget& budget) {
    const Time ii = goal.ii;
    run.restarts = run.goal.ii == ii ? run.restarts + 1 : 0;
    const bool resumes = task_.incumbent.ii() <= ii + 1 + ii / 4 &&
                         (run.restarts + 1) % tuning::fresh_start_period != 0;
    const std::optional<Schedule> best = resumes ? task_.incumbent.schedule() : std::nullopt;
    const Schedule start =
        best ? rescale(*nodes_, nodes_->merge(*best), ii, budget)
             : spread_sequence(*nodes_, registers_->sequence(run.restarts), ii, budget);
    run.search = std::make_unique<Breakout>(*nodes_, start, goal.objective, random_.next());
    if (best && best->ii == ii) {
      const std::vector<int> registers = loop_.webs.collect(*best);
      for (int web = 0; web < count(registers); ++web) {
        run.search->state().assign(web, registers[web]);
      }
    }
    run.ticks_left = tuning::breakout_patience * loop_.size() * luby(run.restarts);
  }

  // False if no schedule can meet the goal.
  bool impose(State& state, const Goal& goal) {
    if (goal.objective == Objective::length) {
      // The cut may come off either end.
      const Schedule present = state.schedule();
      const Time excess = schedule_length(nodes_->problem(), present) - goal.target;
      const Time cut = random_.between(std::min<Time>(excess, 0), std::max<Time>(excess, 0));
      return state.confine(goal.target, std::ranges::min(present.starts) + cut);
    }
    if (goal.objective == Objective::registers) {
      share_registers(state, goal.target);
    } else if (goal.objective != Objective::none) {
      state.limit_sum(goal.target);
    }
    return state.confine();
  }

  // Takes registers from files that are above their bounds. Later tries first give one file more.
  void share_registers(State& state, std::int64_t target) {
    const std::vector<std::int64_t>& floors = registers_->floors(state.ii());
    std::vector<std::int64_t> limits = max_live(loop_, *task_.incumbent.schedule());
    const int files = count(limits);
    if (const int file = random_.pick(files); random_.percent(tuning::trade_percent)) {
      limits[file] = std::min(limits[file] + 1,
                              task_.problem.register_files[file].capacity.value_or(infinity));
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
      state.limit_registers(file, limits[file]);
    }
  }

  void offer(const State& state, Budget& budget) {
    assert(state.penalties().broken().empty());
    budget.spend(20 * loop_.size() + loop_.graph.arc_count());
    Schedule schedule = nodes_->split(state.schedule());
    if (!loop_.webs.empty()) {
      schedule.registers = loop_.webs.expand(state.registers());
    }
    task_.incumbent.offer(std::move(schedule));
  }

  Task task_;
  const Loop& loop_;
  std::shared_ptr<bounds::RegisterBounds> registers_;
  Random random_;
  Time largest_ii_ = largest_suitable_ii(loop_, 1);
  std::optional<Supernodes> nodes_;
  PerFront<Run> runs_;
};

}  // namespace

Time largest_suitable_ii(const NormalForm& loop, int grain) {
  const std::int64_t small = tuning::largest_breakout_number;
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

std::unique_ptr<Engine> make_engine(const Task& task, const Loop& loop,
                                    std::shared_ptr<bounds::RegisterBounds> registers,
                                    std::uint64_t seed) {
  return std::make_unique<BreakoutEngine>(task, loop, std::move(registers), seed);
}

}  // namespace loopfold::breakout
