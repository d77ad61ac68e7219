#include "solver/driver/tables.hpp"

#include <array>
#include <memory>

#include "solver/engines/breakout/engine.hpp"
#include "solver/engines/exact/engine.hpp"
#include "solver/engines/ims/ims.hpp"
#include "solver/engines/packing/engine.hpp"

namespace loopfold::solving {
namespace {

class RegisterNeedEngine : public Engine {
 public:
  RegisterNeedEngine(const Task& task, std::shared_ptr<bounds::RegisterBounds> registers)
      : incumbent_(task.incumbent), registers_(std::move(registers)) {}

  // The other engines use what it learns, so it never keeps a search alive by itself.
  Outcome attempt(const Goal& goal, Front /*front*/, std::int64_t ticks) override {
    if (goal.objective == Objective::none) {
      registers_->check_capacities(ticks);
    } else {
      registers_->raise_objective_bound(ticks);
    }
    return refutes(incumbent_, goal) ? Outcome::refuted : Outcome::declined;
  }

 private:
  const Incumbent& incumbent_;
  std::shared_ptr<bounds::RegisterBounds> registers_;
};

/// The percentages of a turn, by front, and the rest of the engines' rows.
struct Plan {
  PerFront<int> packing;
  PerFront<int> breakout;
  PerFront<int> exact;
  int faded_packing;
  int faded_breakout;
  std::int64_t first_local_turn = 0;
  std::int64_t first_exact_turn = 0;
};

Plan plan_for(Difficulty difficulty, std::int64_t size) {
  using namespace tuning;
  const std::int64_t model = std::min(model_ticks_per_pair * size * size, longest_turn);
  const PerFront<int> exact{100, exact_descent_percent, exact_bound_percent,
                            exact_improvement_percent};
  if (difficulty == Difficulty::proof) {
    return {{0, 50, 0, 50},
            {local_percent, local_percent, local_percent, local_improvement_percent},
            exact,
            25,
            25,
            first_local_turn};
  }
  if (difficulty == Difficulty::placement) {
    // A tiny loop is settled sooner than a heuristic would be prepared.
    return {{0, 100, 0, 100},
            {placement_percent, placement_descent_percent, placement_bound_percent,
             placement_improvement_percent},
            exact,
            50,
            faded_placement_percent,
            size <= tiny_loop ? 2 * first_turn : 0,
            model};
  }
  return {{0, 100, 0, shortening_percent}, {2, 2, 0, 8}, {10, 4, 10, 10}, 99, 25, 0, model};
}

}  // namespace

Difficulty difficulty_of(const Task& task, const Loop& loop, bool chooses_units) {
  if (loop.size() > tuning::large_packing &&
      packing::items_to_pack(task, loop) > tuning::large_packing) {
    return Difficulty::packing;
  }
  const bool is_tight = chooses_units || ims::registers_matter(task);
  return is_tight && task.incumbent.ii_lower_bound() <= breakout::largest_suitable_ii(loop, 1)
             ? Difficulty::placement
             : Difficulty::proof;
}

std::vector<Entry> engines_for(const Task& task, const Loop& loop, Difficulty difficulty,
                               const std::optional<Certificate>& packing, int thread) {
  const std::array<search::Style, 4> styles{
      {{}, {0.9, 16, false}, {0.98, 256, true}, {0.85, 32, true}}};
  const std::uint64_t seed = task.options.seed + thread;
  const Plan plan = plan_for(difficulty, loop.size());
  const auto registers = std::make_shared<bounds::RegisterBounds>(task, loop);

  std::vector<Entry> table;
  table.push_back({"register need",
                   std::make_unique<RegisterNeedEngine>(task, registers),
                   {100, 0, tuning::need_percent, 0}});
  if (loop.size() > tuning::least_repacked_loop && packing::items_to_pack(task, loop) > 0) {
    table.push_back({"repacking", packing::make_engine(task, loop, seed), plan.packing,
                     plan.first_local_turn, plan.faded_packing});
  }
  table.push_back({"breakout", breakout::make_engine(task, loop, registers, seed), plan.breakout,
                   plan.first_local_turn, plan.faded_breakout});
  table.push_back({"exact search",
                   exact::make_engine(task, loop, packing, registers,
                                      {.style = styles[thread % count(styles)], .seed = seed}),
                   plan.exact, plan.first_exact_turn});
  return table;
}

}  // namespace loopfold::solving
