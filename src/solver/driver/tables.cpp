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
  const auto by_difficulty = [&](auto proof, auto placement, auto large_packing) {
    return std::array<std::int64_t, 3>{proof, placement,
                                       large_packing}[static_cast<int>(difficulty)];
  };
  const auto percents = [](std::int64_t percent, PerFront<int> parts) {
    std::ranges::for_each(parts, [&](int& part) { part = static_cast<int>(part * percent / 100); });
    return parts;
  };
  // A tiny loop is settled sooner than a heuristic would be prepared.
  const std::int64_t after_tiny = loop.size() <= tuning::tiny_loop ? 2 * tuning::first_turn : 0;
  const std::int64_t local = by_difficulty(tuning::first_local_turn, after_tiny, 0);
  const std::int64_t model = tuning::model_ticks_per_pair * loop.size() * loop.size();
  const auto registers = std::make_shared<bounds::RegisterBounds>(task, loop);

  std::vector<Entry> table;
  table.push_back(
      {"register need", std::make_unique<RegisterNeedEngine>(task, registers), {100, 0, 25, 0}});
  if (loop.size() > tuning::least_repacked_loop && packing::items_to_pack(task, loop) > 0) {
    table.push_back({"repacking", packing::make_engine(task, loop, seed),
                     percents(by_difficulty(tuning::local_percent, 100, 100), {0, 100, 0, 100}),
                     local, static_cast<int>(by_difficulty(25, 50, 99))});
  }
  table.push_back({"breakout", breakout::make_engine(task, loop, registers, seed),
                   percents(by_difficulty(tuning::local_percent, tuning::placement_percent, 10),
                            {50, 50, 35, 65}),
                   local, static_cast<int>(by_difficulty(25, 50, 25))});
  table.push_back(
      {"exact search",
       exact::make_engine(task, loop, packing, registers,
                          {.style = styles[thread % count(styles)], .seed = seed}),
       percents(by_difficulty(100, 100, 25), {100, tuning::exact_descent_percent, 100, 50}),
       by_difficulty(0, std::min(model, tuning::longest_turn),
                     std::min(model, tuning::longest_turn))});
  return table;
}

}  // namespace loopfold::solving
