#include "solver/exact/probe.hpp"

#include <algorithm>
#include <utility>

#include "solver/exact/order/order_attempt.hpp"
#include "solver/exact/slots/slot_attempt.hpp"
#include "solver/exact/symmetry.hpp"
#include "solver/exact/tightening.hpp"

namespace loopfold::exact {

Probe::Probe(const Loop& loop, const Machine& machine, const Question& question,
             const Tactics& tactics, const Probe* wider, Budget& budget)
    : loop_(loop),
      machine_(machine),
      question_(question),
      tactics_(tactics),
      refuted_until_(question.ii) {
  const std::int64_t before = budget.spent();
  if (wider != nullptr && question.objective == Objective::length &&
      (wider->is_wider_than(question) || wider->question_ == question) && !wider->final_answer_) {
    projection_ = wider->projection_;
    network_ = wider->network_;
    budget.spend(std::int64_t{network_.size()} * network_.size());
    if (!impose_target(network_)) {
      final_answer_ = Answer::refuted;
    }
  } else {
    project(budget);
  }
  const bool plunges =
      tactics.engine == Engine::automatic && machine.is_tiny() && slots_are_natural();
  if (!final_answer_ && !network_.parametric() && !plunges &&
      !Tightening(machine_, network_, budget).windows()) {
    final_answer_ = Answer::refuted;
  }
  preparation_ = budget.spent() - before;
}

bool Probe::slots_are_natural() const {
  return tactics_.engine == Engine::automatic ? machine_.has_few_slots(question_.ii)
                                              : tactics_.engine == Engine::slots;
}

void Probe::project(Budget& budget) {
  const bool any_schedule = question_.objective == Objective::none;
  const bool parametric = any_schedule && !slots_are_natural();
  auto projection = std::make_shared<Projection>(loop_, machine_, question_, parametric, budget);
  // Only at one II can wide windows be narrowed.
  if (parametric &&
      (projection->state() == Projection::State::too_large || projection->has_wide_windows())) {
    projection = std::make_shared<Projection>(loop_, machine_, question_, false, budget);
  }
  if (projection->state() == Projection::State::too_large) {
    final_answer_ = Answer::declined;
  } else if (projection->state() == Projection::State::refuted) {
    final_answer_ = Answer::refuted;
    refuted_until_ = any_schedule ? projection->refuted_until() : question_.ii;
  } else {
    network_ = projection->take_network();
    projection_ = std::move(projection);
  }
}

bool Probe::impose_target(Network& network) const {
  network.question = question_;
  return network.end < 0 || network.least.require(network.end, network.zero, -question_.target);
}

std::int64_t Probe::objective_bound() const {
  if (final_answer_ == Answer::refuted) {
    return question_.target + 1;
  }
  return final_answer_ || network_.end < 0 ? 0 : network_.earliest(network_.end);
}

std::int64_t Probe::cost_of_deepening() const {
  const std::int64_t size = network_.size();
  return (size * size * count(machine_.kind) * 2 + 20'000) << (2 * depth_);
}

// A parametric proof may reach over many IIs, but it cannot count. If it does not come quickly,
// one II at a time is the better trade.
void Probe::deepen(Budget& budget) {
  ++depth_;
  Network network = network_;
  network.slope = {};
  Tightening tightening(machine_, network, budget);
  if (!impose_target(network) || !tightening.all_pairs() ||
      !order_by_dominance(machine_, network, budget) || !order_copies(machine_, network, budget) ||
      !order_by_dominance(machine_, network, budget) || !tightening.windows()) {
    final_answer_ = Answer::refuted;
  } else if (network.least == network_.least) {
    depth_ = max_depth;
  } else {
    attempts_.clear();
    network_ = std::move(network);
    build_attempts(budget);
  }
}

void Probe::build_attempts(Budget& budget) {
  if (machine_.has_too_many_alternatives()) {
    return;
  }
  const auto add = [&](std::unique_ptr<Attempt> attempt) {
    if (attempt) {
      attempt->set_style(tactics_.style);
      if (guide_) {
        attempt->follow(projection_->restrict(*guide_));
      }
      attempts_.push_back(std::move(attempt));
    }
  };
  if (slots_are_natural()) {
    add(make_slot_attempt(machine_, network_, tactics_.seed, budget));
  }
  const bool automatic = tactics_.engine == Engine::automatic;
  if (tactics_.engine == Engine::order ||
      (automatic && (attempts_.empty() || question_.objective == Objective::lifetimes ||
                     question_.objective == Objective::stalls))) {
    add(make_order_attempt(machine_, network_, budget));
  }
  if (automatic && attempts_.empty() && !slots_are_natural()) {
    add(make_slot_attempt(machine_, network_, tactics_.seed, budget));
  }
}

Probe::Answer Probe::run(Budget& budget, std::int64_t ticks) {
  if (!final_answer_ && searched_ == 0 && !budget.exhausted()) {
    const std::int64_t before = budget.spent();
    if (impose_target(network_) &&
        (network_.parametric() || order_by_dominance(machine_, network_, budget))) {
      build_attempts(budget);
    } else {
      final_answer_ = Answer::refuted;
    }
    ticks = std::max(ticks, 2 * (preparation_ + budget.spent() - before));
    searched_ = 1;
  }
  const std::int64_t until = searched_ + ticks;
  while (!final_answer_ && searched_ < until && !budget.exhausted()) {
    const std::int64_t stop = depth_ < max_depth ? std::min(until, cost_of_deepening()) : until;
    if (depth_ < max_depth && (attempts_.empty() || searched_ >= stop)) {
      deepen(budget);
    } else if (attempts_.empty()) {
      final_answer_ = Answer::declined;
    } else if (search(budget, stop - searched_)) {
      return Answer::found;
    }
  }
  return final_answer_.value_or(Answer::paused);
}

// True if it found a schedule.
bool Probe::search(Budget& budget, std::int64_t ticks) {
  for (std::unique_ptr<Attempt>& attempt : attempts_) {
    Budget part = budget.part(ticks / count(attempts_) + 100);
    const search::Outcome outcome = attempt->run(part);
    searched_ += part.spent();
    if (outcome == search::Outcome::found) {
      schedule_ = projection_->complete(attempt->solution());
      return true;
    }
    if (outcome == search::Outcome::refuted) {
      refuted_until_ = attempt->refuted_until();
      final_answer_ = Answer::refuted;
      break;
    }
    if (outcome == search::Outcome::abandoned) {
      attempts_.erase(std::ranges::find(attempts_, attempt));
      break;
    }
  }
  return false;
}

bool Probe::is_wider_than(const Question& question) const {
  Question same = question;
  same.target = question_.target;
  return same == question_ && question.target < question_.target;
}

void Probe::lower_target(std::int64_t target) {
  question_.target = target;
  for (const std::unique_ptr<Attempt>& attempt : attempts_) {
    attempt->lower_target(target);
  }
}

void Probe::follow(Schedule schedule) {
  guide_ = std::move(schedule);
  for (const std::unique_ptr<Attempt>& attempt : attempts_) {
    attempt->follow(projection_->restrict(*guide_));
  }
}

}  // namespace loopfold::exact
