#include "solver/exact/worker.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "solver/bounds/horizon.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/core/tuning.hpp"
#include "solver/exact/tightening.hpp"

namespace loopfold::exact {

void Worker::End::adapt(Answer answer, Answer hoped_for, bool was_easy) {
  pauses = answer == Answer::paused ? pauses + 1 : 0;
  if (answer == hoped_for && was_easy) {
    stride = std::min(2 * stride + 1, infinity);
  } else if (answer != Answer::paused || pauses % tuning::stride_patience == 0) {
    stride /= answer == hoped_for ? 2 : 4;
  }
}

Worker::Worker(const Task& task, const Loop& loop, const Machine& machine, const Tactics& tactics)
    : task_(task), loop_(loop), machine_(machine), tactics_(tactics) {}

bool Worker::objective_is_open() {
  const Time ii = task_.incumbent.ii();
  const auto has_gap = [&] {
    return task_.incumbent.objective_lower_bound(ii) < task_.incumbent.value();
  };
  if (ii == infinity || task_.budget.exhausted()) {
    return false;
  }
  if (std::exchange(surveyed_ii_, ii) != ii && has_gap()) {
    survey_objective();
  }
  return has_gap();
}

void Worker::survey_objective() {
  Incumbent& incumbent = task_.incumbent;
  const Time ii = incumbent.ii();
  const Objective objective = task_.options.objective;
  least_objective_ = {};
  better_objective_ = {};
  survey_.reset();
  if (incumbent.objective_lower_bound(ii) == 0) {
    incumbent.raise_objective_bound(
        ii, bounds::objective_bound(task_.problem, loop_.graph, ii, objective));
  }
  const bool pays = !machine_.is_tiny() || loop_.size() > 2 * count(machine_.kind);
  if (objective == Objective::length && pays &&
      incumbent.objective_lower_bound(ii) < incumbent.value()) {
    survey_ = make_probe(ask_for(incumbent.value() - 1));
    incumbent.raise_objective_bound(ii, survey_->objective_bound());
  }
  // Long uses make every value a little different, so single steps would be wasted.
  const std::int64_t gap = incumbent.value() - incumbent.objective_lower_bound(ii);
  least_objective_.stride = machine_.has_few_slots(ii) ? 0 : gap / 8;
}

Question Worker::ask(Time ii) const { return {ii, Objective::none, 0, ii < relaxed_below_}; }

Question Worker::ask_for(std::int64_t target) const {
  const Objective objective = task_.options.objective;
  return {surveyed_ii_, objective, target,
          surveyed_ii_ < relaxed_below_ && objective != Objective::registers,
          floors_ii_ == surveyed_ii_ ? floors_ : std::vector<std::int64_t>{}};
}

std::unique_ptr<Probe> Worker::make_probe(const Question& question) const {
  return std::make_unique<Probe>(loop_, machine_, question, tactics_, survey_.get(), task_.budget);
}

void Worker::aim(End& end, const Question& question) {
  if (end.asks(question)) {
    return;
  }
  end.probe.reset();
  if (end.declined != question) {
    end.probe = make_probe(question);
  }
}

bool Worker::offer(const Schedule& schedule) {
  const auto holds = [&](const Dependence& arc) {
    return schedule.starts[arc.to] - schedule.starts[arc.from] >= lag(arc, schedule.ii);
  };
  return std::ranges::all_of(task_.problem.dependences, holds) && task_.incumbent.offer(schedule);
}

Probe::Answer Worker::pursue(End& end, std::int64_t ticks) {
  if (!end.probe) {
    return Answer::declined;
  }
  const Question question = end.probe->question();
  Answer answer = end.probe->run(task_.budget, ticks);
  if (answer == Answer::refuted) {
    record_refutation(*end.probe);
    end.probe.reset();
  } else if (answer == Answer::found && !offer(end.probe->schedule())) {
    // Only a rule left out, or numbers too large for the flow, can make it no improvement.
    answer = question.relaxed ? Answer::found : Answer::declined;
    relaxed_below_ = std::min(relaxed_below_, question.ii);
    end.probe.reset();
  }
  if (answer == Answer::declined) {
    end.declined = question;
    end.probe.reset();
  }
  log_answer(question, answer);
  worked_ = worked_ || answer != Answer::declined;
  return answer;
}

void Worker::log_answer(const Question& question, Answer answer) const {
  constexpr std::array outcomes{"a schedule", "refuted", "open so far", "too large to search"};
  const char* const outcome = outcomes[static_cast<int>(answer)];
  if (question.objective == Objective::none) {
    task_.budget.monitor().tried(question.ii, outcome);
  } else {
    task_.budget.monitor().log("II {}, objective at most {}: {}", question.ii, question.target,
                               outcome);
  }
}

void Worker::record_refutation(const Probe& probe) {
  const Question& question = probe.question();
  if (question.objective != Objective::none) {
    task_.incumbent.raise_objective_bound(question.ii, question.target + 1);
    return;
  }
  const bool covers_lower = question.ii > task_.incumbent.ii_lower_bound() &&
                            bounds::feasibility_is_monotone(task_.problem);
  task_.incumbent.refute(covers_lower ? 1 : question.ii,
                         std::min(probe.refuted_until(), task_.incumbent.last_open_ii()));
}

// Gallops, then bisects. Without registers, what tightening refutes it refutes for all below.
void Worker::raise_ii_by_tightening() {
  const auto refutes = [&](Time ii) {
    Projection projection(loop_, machine_, {ii, Objective::none, 0, true}, true, task_.budget);
    if (projection.state() != Projection::State::open) {
      return projection.state() == Projection::State::refuted;
    }
    Network network = projection.take_network();
    return !Tightening(machine_, network, task_.budget).windows();
  };
  Time stands = task_.incumbent.last_open_ii() + 1;
  for (Time step = 1; task_.incumbent.ii_lower_bound() < stands && !task_.budget.exhausted();) {
    const Time least = task_.incumbent.ii_lower_bound();
    const Time ii = least + std::min(step, (stands - least) / 2);
    if (refutes(ii)) {
      task_.incumbent.refute(1, ii);
      step = std::min(4 * step, infinity / 4);
    } else {
      stands = ii;
    }
  }
}

void Worker::settle_least_ii(std::int64_t ticks) {
  task_.budget.monitor().resume("exact search");
  while (task_.incumbent.ii_is_open() && ticks > 0 && !task_.budget.exhausted()) {
    aim(least_ii_, ask(task_.incumbent.ii_lower_bound()));
    const std::int64_t before = task_.budget.spent();
    const Answer answer = pursue(least_ii_, ticks);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
    const bool by_search = task_.budget.spent() > before;
    ticks -= by_search ? task_.budget.spent() - before : ticks / 8 + 1;
    refutations_ += answer == Answer::refuted ? 1 : 0;
    if (refutations_ >= 2 && task_.incumbent.ii_is_open() && !std::exchange(tightened_ii_, true)) {
      raise_ii_by_tightening();
    }
  }
}

// Near the bound it tries the next better II. Across a wide gap each turn tries another point.
void Worker::lower_ii(std::int64_t ticks) {
  constexpr std::array eighths{2, 4, 1, 7};
  const std::int64_t until = task_.budget.spent() + ticks;
  while (task_.budget.spent() < until && task_.incumbent.ii_is_open() &&
         !task_.budget.exhausted()) {
    const Time least = task_.incumbent.ii_lower_bound();
    const Time last = std::min(task_.incumbent.last_open_ii(),
                               saturating_product(least, std::min(2 + turns_, 1000)));
    Time ii = last - least <= tuning::narrow_ii_gap
                  ? last
                  : least + 1 + saturate(Wide{last - least} * eighths[turns_ % 4] / 8);
    while (ii > least && task_.incumbent.next_open_ii(ii) > last) {
      ii = least + (ii - least) / 2;
    }
    if (ii <= least) {
      return;
    }
    aim(better_ii_, ask(task_.incumbent.next_open_ii(ii)));
    const Answer answer = pursue(better_ii_, ticks);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
  }
}

void Worker::raise_objective(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  do {
    if (!objective_is_open()) {
      return;
    }
    End& end = least_objective_;
    const std::int64_t least = task_.incumbent.objective_lower_bound(surveyed_ii_);
    const std::int64_t gap = task_.incumbent.value() - least;
    if (gap == 1 && better_objective_.asks(ask_for(least))) {
      return;
    }
    end.stride = std::min(end.stride, (gap - 1) / 2);
    aim(end, ask_for(least + end.stride));
    const std::int64_t before = task_.budget.spent();
    const Answer answer = pursue(end, ticks);
    end.adapt(answer, Answer::refuted,
              end.pauses == 0 && task_.budget.spent() - before < ticks / 2);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
    end.probe.reset();
  } while (task_.budget.spent() < until);
}

void Worker::lower_objective(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  do {
    if (!objective_is_open()) {
      return;
    }
    End& end = better_objective_;
    const std::int64_t gap =
        task_.incumbent.value() - task_.incumbent.objective_lower_bound(surveyed_ii_);
    end.stride = std::min(end.stride, (gap - 1) / 2);
    const Question question = ask_for(task_.incumbent.value() - 1 - end.stride);
    if (least_objective_.asks(question)) {
      end.probe = std::move(least_objective_.probe);
    } else if (!end.asks(question)) {
      if (end.probe && end.probe->is_wider_than(question)) {
        end.probe->lower_target(question.target);
      }
      aim(end, question);
      if (end.probe) {
        end.probe->follow(*task_.incumbent.schedule());
      }
    }
    const Answer answer = pursue(end, ticks);
    end.adapt(answer, Answer::found, end.pauses == 0);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
  } while (task_.budget.spent() < until);
}

bool Worker::take_turn(std::int64_t ticks) {
  worked_ = false;
  settle_least_ii(ticks);
  lower_ii(ticks / 2);
  // While the II is open, the objective is worth a turn only now and then.
  if (!task_.incumbent.ii_is_open() || !worked_ || turns_ % 4 == 3) {
    raise_objective(ticks);
    // With one value left, both ends ask the same, and the upper one has the turn.
    lower_objective(least_objective_.probe ? ticks / 3 : ticks);
  }
  ++turns_;
  return worked_;
}

}  // namespace loopfold::exact
