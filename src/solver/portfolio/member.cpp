#include "solver/portfolio/member.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "solver/bounds/objective.hpp"
#include "solver/core/tuning.hpp"
#include "solver/heuristics/ims.hpp"

namespace loopfold::solving {
namespace {

constexpr std::int64_t polish_fee = tuning::first_turn / tuning::polish_share;

exact::Tactics tactics_of(int member, std::uint64_t seed) {
  constexpr std::array<search::Style, 4> styles{
      {{}, {0.9, 16, false}, {0.98, 256, true}, {0.85, 32, true}}};
  return {exact::Engine::automatic, styles[member % count(styles)], seed + member};
}

}  // namespace

Member::Member(const Task& task, const Loop& loop, int number, bool chooses_units)
    : task_(task),
      loop_(loop),
      tactics_(tactics_of(number, task.options.seed)),
      registers_(task, loop),
      local_search_(task, loop, registers_, tactics_.seed),
      polisher_(task, loop.graph, tactics_.seed),
      is_crowded_(chooses_units || heuristics::registers_matter(task)) {
  if (loop.size() > tuning::least_repacked_loop && task.incumbent.ii_is_open()) {
    packer_ = packing::Packer::make(task, loop, tactics_.seed);
  }
}

bool Member::is_large_packing() const {
  return packer_ && packer_->items() > tuning::large_packing && task_.incumbent.ii_is_open();
}

// On a crowded machine or in a large packing the bounds are mostly right, and a schedule is hard to
// find. Elsewhere the proof is the hard part.
bool Member::favours_local_search() const {
  return (is_crowded_ && local_search_.suits(task_.incumbent.ii_lower_bound())) ||
         is_large_packing();
}

void Member::open(std::int64_t long_ticks) {
  if (!task_.incumbent.ii_is_open()) {
    return;
  }
  const std::int64_t size = loop_.size();
  if (packer_) {
    packer_->lower_ii(size > tuning::very_large_loop ? long_ticks : tuning::opening_repack * size);
  } else if (is_crowded_ && size > tuning::least_opened_loop) {
    registers_.check_capacities(tuning::opening_need * size);
    local_search_.try_least_ii(tuning::opening_breakout * size);
  }
}

void Member::join(const exact::Workload& workload) {
  worker_.emplace(task_, loop_, workload, tactics_);
  is_tiny_ = workload.is_tiny();
  // The heuristic sits out a tiny loop's first turn.
  polish_credit_ = is_tiny_ ? -polish_fee : 0;
  if (favours_local_search()) {
    const std::int64_t preparation = tuning::model_ticks_per_pair * loop_.size() * loop_.size();
    exact_credit_ = std::min<std::int64_t>(tuning::first_turn - preparation, 0);
  }
}

void Member::take_first_turn(std::int64_t ticks) {
  assert(worker_ && turns_ == 0);
  registers_.check_capacities(ticks);
  if (worker_->tasks() <= tuning::most_tasks_searched_first && exact_credit_ + ticks > 0) {
    const std::int64_t before = task_.budget.spent();
    worker_->settle_least_ii(ticks);
    exact_credit_ -= task_.budget.spent() - before;
  }
  if (task_.incumbent.ii_is_open() && !favours_local_search()) {
    task_.budget.monitor().begin("ims");
    heuristics::run_ims(task_, loop_.graph);
  }
}

void Member::bound_objective() {
  const Time ii = task_.incumbent.ii();
  if (ii < infinity && std::exchange(bounded_ii_, ii) != ii && !task_.incumbent.closed() &&
      task_.incumbent.objective_lower_bound(ii) == 0) {
    task_.budget.monitor().resume("objective bound");
    task_.incumbent.raise_objective_bound(
        ii, bounds::objective_bound(task_.problem, loop_.graph, ii, task_.options.objective));
  }
}

// The share shrinks with each turn that gained nothing.
std::int64_t Member::local_share(std::int64_t turn) const {
  if (is_large_packing()) {
    return turn;
  }
  const bool favoured = favours_local_search();
  const int fading =
      std::min(fruitless_turns_, favoured ? tuning::favoured_fading : tuning::fading);
  const bool is_early = !favoured && turn < tuning::patient_turn;
  return (is_early ? turn * tuning::early_local_percent / 100 : turn) * 4 / (4 + fading);
}

void Member::search_locally(std::int64_t ticks) {
  const Incumbent& incumbent = task_.incumbent;
  const std::pair before(incumbent.ii(), incumbent.value());
  if (incumbent.ii_is_open()) {
    const bool packs = packer_ && packer_->lower_ii(ticks);
    if (!packs || !is_large_packing()) {
      local_search_.try_least_ii(packs ? ticks / 8 : ticks / 2);
      local_search_.lower_ii(packs ? ticks / 8 : ticks / 2);
    }
  }
  // While the II is open, the objective is worth a turn only now and then.
  if (!incumbent.closed() && (!incumbent.ii_is_open() || turns_ % 2 == 1)) {
    bound_objective();
    const bool shortens = packer_ && packer_->shorten(ticks);
    local_search_.lower_objective(ticks / (shortens ? 4 : 1) / (incumbent.ii_is_open() ? 2 : 1));
    registers_.raise_objective_bound(ticks / 4);
  }
  const bool gained = std::pair(incumbent.ii(), incumbent.value()) < before;
  fruitless_turns_ = gained ? 0 : fruitless_turns_ + 1;
}

void Member::polish(std::int64_t ticks) {
  task_.budget.monitor().resume("ims");
  polish_credit_ += exact_reaches_ ? ticks / tuning::polish_share : ticks;
  const std::int64_t until = task_.budget.spent() + ticks;
  while (polish_credit_ > 0 && task_.budget.spent() < until && !task_.incumbent.closed() &&
         !task_.budget.exhausted()) {
    const std::int64_t before = task_.budget.spent();
    polisher_.run_round();
    if (polisher_.rounds_without_gain() > 0) {
      polish_credit_ -= task_.budget.spent() - before + polish_fee;
    }
  }
}

// It cannot pause while it prepares a model. Where the local searches are favoured, it sits out
// turns to make up for that.
void Member::search_exactly(std::int64_t ticks, bool others_worked) {
  const std::int64_t earned = is_large_packing() ? ticks / 4 : ticks;
  exact_credit_ =
      favours_local_search() && others_worked ? std::min(exact_credit_ + earned, ticks) : ticks;
  if (exact_credit_ <= 0 || task_.incumbent.closed()) {
    return;
  }
  const std::int64_t before = task_.budget.spent();
  if (const Time ii = task_.incumbent.ii();
      task_.options.objective == Objective::registers && ii < infinity) {
    worker_->know_floors(ii, registers_.floors(ii));
  }
  exact_reaches_ = worker_->take_turn(ticks);
  exact_credit_ -= task_.budget.spent() - before;
}

bool Member::take_turn(std::int64_t ticks) {
  registers_.check_capacities(ticks);
  polish(ticks);
  const std::int64_t before = task_.budget.spent();
  if (!task_.incumbent.closed() &&
      (favours_local_search() ? !is_tiny_ || turns_ > 1 : ticks >= tuning::first_local_turn)) {
    search_locally(local_share(ticks));
  }
  search_exactly(ticks, task_.budget.spent() > before);
  ++turns_;
  return exact_reaches_ || polisher_.rounds_without_gain() < tuning::polish_patience ||
         fruitless_turns_ < tuning::local_patience;
}

}  // namespace loopfold::solving
