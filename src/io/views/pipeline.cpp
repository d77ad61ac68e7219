// Time is cut into steps of II cycles. In step t an operation of stage s runs iteration t - s, if
// there is one. The set of running operations changes only where a stage fills or drains, so the
// work here depends on the number of operations, never on the II, the stages or the trip count.
#include "io/views/pipeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <numeric>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "api/explain/core.hpp"
#include "loopfold/error.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {
namespace {

constexpr std::int64_t most_issues = 2'000'000;
/// A prologue or epilogue that would repeat itself this often gets a loop of its own.
constexpr std::int64_t fewest_passes_outside_kernel = 8;

class PipelineBuilder {
 public:
  PipelineBuilder(const Schedule& schedule, std::int64_t unroll, Trips trips)
      : schedule_(schedule), unroll_(unroll), trips_(trips), by_stage_(schedule.starts.size()) {
    assert(unroll >= 1 && std::ranges::min(schedule.starts) >= 0);
    std::iota(by_stage_.begin(), by_stage_.end(), 0);
    std::ranges::sort(by_stage_, {}, [&](int op) { return stage(op); });
  }

  std::vector<Block> build() {
    const std::int64_t filled = last_stage(schedule_);
    std::set<std::int64_t> changes;
    for (const int op : by_stage_) {
      changes.insert({stage(op), stage(op) + trips_of(op), stage(op) + begun()});
    }
    std::int64_t first = 0;
    for (const std::int64_t end : changes) {
      const Part started = first < filled ? Part::prologue : Part::kernel;
      add_run(first < trips_.whole ? started : Part::epilogue, first, end - first);
      first = end;
    }
    return std::move(blocks_);
  }

 private:
  [[nodiscard]] std::int64_t stage(int op) const { return schedule_.starts[op] / schedule_.ii; }
  [[nodiscard]] Time slot(int op) const { return schedule_.starts[op] % schedule_.ii; }
  [[nodiscard]] std::int64_t trips_of(int op) const {
    return trips_.whole + (op < trips_.further_operations ? 1 : 0);
  }
  [[nodiscard]] std::int64_t begun() const { return trips_of(0); }

  [[nodiscard]] std::optional<int> issue_slot(int op) const {
    return schedule_.issue_slots.empty() ? std::nullopt : std::optional(schedule_.issue_slots[op]);
  }

  /// In order of their slots, and of their issue slots.
  [[nodiscard]] std::vector<int> running_in(std::int64_t step) const {
    const auto after = [&](std::int64_t bound) {
      return std::ranges::upper_bound(by_stage_, bound, {}, [&](int op) { return stage(op); });
    };
    std::vector<int> ops(after(step - begun()), after(step));
    std::erase_if(ops, [&](int op) { return step - stage(op) >= trips_of(op); });
    std::ranges::sort(ops, {}, [&](int op) { return std::tuple(slot(op), issue_slot(op), op); });
    return ops;
  }

  /// The same operations run in all these steps.
  void add_run(Part part, std::int64_t first, std::int64_t steps) {
    const std::vector<int> ops = running_in(first);
    std::int64_t passes = ops.empty() ? 0 : steps / unroll_;
    if (part != Part::kernel && passes < fewest_passes_outside_kernel) {
      passes = 0;
    }
    if (passes > 0) {
      blocks_.push_back({.part = part, .passes = passes, .counter = counter_, .advance = unroll_});
      add_steps(ops, first, unroll_);
      counter_ += passes * unroll_;
    }
    if (const std::int64_t looped = passes * unroll_; looped < steps) {
      part = part == Part::kernel ? Part::epilogue : part;
      if (blocks_.empty() || blocks_.back().part != part || blocks_.back().advance != 0) {
        blocks_.push_back({.part = part, .counter = counter_});
      }
      add_steps(ops, first + looped, steps - looped);
    }
  }

  void add_steps(const std::vector<int>& ops, std::int64_t first, std::int64_t steps) {
    issues_ += Wide{steps} * count(ops);
    if (issues_ > most_issues) {
      throw Error(fmt::format(
          "the pipelined code would have more than {} instructions; limit the number of stages",
          most_issues));
    }
    Block& block = blocks_.back();
    for (std::int64_t step = 0; step < steps && !ops.empty(); ++step) {
      for (const int op : ops) {
        const Time cycle = block.cycles + step * schedule_.ii + slot(op);
        if (block.bundles.empty() || block.bundles.back().cycle != cycle) {
          block.bundles.push_back({cycle});
        }
        block.bundles.back().issues.push_back(
            {.op = op, .iteration = first + step - stage(op), .issue_slot = issue_slot(op)});
      }
    }
    block.cycles += steps * schedule_.ii;
  }

  const Schedule& schedule_;
  std::int64_t unroll_;
  Trips trips_;
  std::vector<int> by_stage_;
  std::vector<Block> blocks_;
  std::int64_t counter_ = 0;
  Wide issues_ = 0;
};

}  // namespace

Time busy_cycles(const Operation& operation) {
  Time cycles = 1;
  explaining::for_each_use(
      operation, [&](const Use& use) { cycles = std::max(cycles, use.offset + use.cycles); });
  return cycles;
}

std::int64_t last_stage(const Schedule& schedule) {
  return schedule.starts.empty() ? 0 : std::ranges::max(schedule.starts) / schedule.ii;
}

std::vector<Block> lay_out_pipeline(const Problem& problem, const Schedule& schedule,
                                    std::int64_t unroll, Trips trips) {
  if ((trips.whole == 0 && trips.further_operations == 0) || problem.operations.empty()) {
    return {};
  }
  std::vector<Block> blocks = PipelineBuilder(schedule, unroll, trips).build();
  Time finish = 0;
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    finish = std::max(finish,
                      schedule.starts[op] + std::max(operation.duration, busy_cycles(operation)));
  }
  const Time overhang = finish - (last_stage(schedule) + 1) * schedule.ii;
  if (const Block& last = blocks.back(); last.advance != 0) {
    blocks.push_back({.part = Part::epilogue,
                      .cycles = std::max<Time>(overhang, 0),
                      .counter = last.counter + last.passes * last.advance});
  } else {
    blocks.back().cycles += overhang;
    assert(last.bundles.empty() || last.bundles.back().cycle < last.cycles);
  }
  return blocks;
}

}  // namespace loopfold::views
