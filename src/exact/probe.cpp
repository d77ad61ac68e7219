#include "exact/probe.hpp"

#include <algorithm>
#include <utility>

#include "exact/order/order_attempt.hpp"
#include "exact/slots/slot_attempt.hpp"
#include "exact/symmetry.hpp"
#include "exact/tightening.hpp"

namespace loopfold::exact {

Probe::Probe(const Problem& problem, const Machine& machine, const Question& question,
             const Tactics& tactics)
    : problem_(problem),
      machine_(machine),
      question_(question),
      tactics_(tactics),
      refuted_until_(question.ii) {}

// Slots suit short uses, of which there are about as many as slots.
bool Probe::slots_are_natural() const {
  constexpr Time small_ii = 64;
  constexpr Time slots_per_holder = 8;
  if (tactics_.engine != Engine::automatic) {
    return tactics_.engine == Engine::slots;
  }
  return question_.ii <= std::max(small_ii, slots_per_holder * count(machine_.kind));
}

std::optional<Probe::Answer> Probe::prepare(Budget& budget) {
  const bool parametric = question_.objective == Objective::none && !slots_are_natural();
  projection_.emplace(problem_, machine_, question_, parametric, budget);
  if (parametric && projection_->state() == Projection::State::too_large) {
    projection_.emplace(problem_, machine_, question_, false, budget);
  }
  if (projection_->state() == Projection::State::too_large) {
    return Answer::declined;
  }
  if (projection_->state() == Projection::State::refuted) {
    refuted_until_ =
        question_.objective == Objective::none ? projection_->refuted_until() : question_.ii;
    return Answer::refuted;
  }
  Network& network = projection_->network();
  if (!network.parametric() && (!Tightening(machine_, network, budget).windows() ||
                                !order_by_dominance(machine_, network, budget))) {
    return Answer::refuted;
  }
  build_attempts(budget);
  return lines_.empty() ? deepen(budget) : std::nullopt;
}

std::int64_t Probe::cost_of_deepening() const {
  const std::int64_t size = projection_->size();
  return (size * size * count(machine_.kind) * 2 + 20'000) << (2 * depth_);
}

// A parametric proof may reach over many IIs, but it cannot count. If it does not come quickly,
// one II at a time is the better trade.
std::optional<Probe::Answer> Probe::deepen(Budget& budget) {
  ++depth_;
  Network network = projection_->network();
  network.slope = {};
  network.question = question_;
  if (network.end >= 0 && !network.least.require(network.end, network.zero, -question_.target)) {
    return Answer::refuted;
  }
  Tightening tightening(machine_, network, budget);
  if (!tightening.all_pairs() || !order_by_dominance(machine_, network, budget) ||
      !order_copies(machine_, network, budget) ||
      !order_by_dominance(machine_, network, budget) || !tightening.windows()) {
    return Answer::refuted;
  }
  if (network.least == projection_->network().least) {
    depth_ = max_depth;
  } else {
    lines_.clear();
    projection_->network() = std::move(network);
    build_attempts(budget);
  }
  return lines_.empty() && depth_ >= max_depth ? std::optional(Answer::declined) : std::nullopt;
}

void Probe::build_attempts(Budget& budget) {
  const Network& network = projection_->network();
  const auto add = [&](std::unique_ptr<Attempt> attempt) {
    if (attempt) {
      attempt->set_style(tactics_.style);
      if (guide_) {
        attempt->follow(projection_->restrict(*guide_));
      }
      lines_.push_back({std::move(attempt), 1});
    }
  };
  if (slots_are_natural()) {
    add(make_slot_attempt(machine_, network, tactics_.seed, budget));
  }
  const bool automatic = tactics_.engine == Engine::automatic;
  if (tactics_.engine == Engine::order ||
      (automatic && (lines_.empty() || !network.lifetimes.empty()))) {
    add(make_order_attempt(machine_, network, budget));
  }
  if (automatic && lines_.empty() && !slots_are_natural()) {
    add(make_slot_attempt(machine_, network, tactics_.seed, budget));
  }
}

Probe::Answer Probe::run(Budget& budget, std::int64_t ticks) {
  std::optional<Answer> answer = projection_ ? std::nullopt : prepare(budget);
  while (!answer && ticks > 0 && !budget.exhausted()) {
    if (depth_ < max_depth && (lines_.empty() || searched_ >= cost_of_deepening())) {
      answer = deepen(budget);
      continue;
    }
    const std::int64_t stint =
        depth_ < max_depth ? std::min(ticks, cost_of_deepening() - searched_) : ticks;
    for (const Line& line : lines_) {
      Budget part = budget.part(stint / count(lines_) + 100);
      const search::Outcome outcome = line.attempt->run(part);
      searched_ += part.spent();
      ticks -= part.spent();
      if (outcome == search::Outcome::found) {
        schedule_ = projection_->complete(line.attempt->solution());
        return Answer::found;
      }
      if (outcome == search::Outcome::refuted) {
        refuted_until_ = line.attempt->refuted_until();
        return Answer::refuted;
      }
    }
  }
  return answer.value_or(Answer::paused);
}

void Probe::lower_target(std::int64_t target) {
  question_.target = target;
  for (const Line& line : lines_) {
    line.attempt->lower_target(target);
  }
}

void Probe::follow(Schedule schedule) {
  guide_ = std::move(schedule);
  for (const Line& line : lines_) {
    line.attempt->follow(projection_->restrict(*guide_));
  }
}

}  // namespace loopfold::exact
