#include "exact/worker.hpp"

#include <algorithm>
#include <array>

#include "bounds/horizon.hpp"
#include "bounds/objective.hpp"
#include "core/metrics.hpp"
#include "exact/tightening.hpp"

namespace loopfold::exact {

Worker::Worker(const Task& task, const graph::Digraph& graph, const Machine& machine,
               const Tactics& tactics)
    : task_(task), graph_(graph), machine_(machine), tactics_(tactics) {}

bool Worker::ii_is_open() const {
  return task_.incumbent.ii_lower_bound() <= task_.incumbent.last_open_ii();
}

bool Worker::objective_is_open() {
  Incumbent& incumbent = task_.incumbent;
  const Time ii = incumbent.ii();
  if (ii == infinity) {
    return false;
  }
  if (ii != bounded_ii_ && incumbent.objective_lower_bound(ii) == 0) {
    incumbent.raise_objective_bound(
        ii, bounds::objective_bound(task_.problem, graph_, ii, task_.options.objective));
  }
  bounded_ii_ = ii;
  return incumbent.objective_lower_bound(ii) < incumbent.value();
}

Question Worker::ask(Time ii, Objective objective, std::int64_t target) const {
  return {ii, objective, target, registers_bind_ || objective == Objective::registers};
}

bool Worker::pursue(End& end, const Question& question, std::int64_t ticks, bool near_best) {
  if (end.declined == question || task_.budget.exhausted()) {
    return false;
  }
  if (!end.probe || end.probe->question() != question) {
    Question same = question;
    same.target = end.probe ? end.probe->question().target : 0;
    if (end.probe && end.probe->question() == same && question.target < same.target) {
      end.probe->lower_target(question.target);
    } else {
      end.probe.emplace(task_.problem, machine_, question, tactics_);
    }
    if (near_best && 1) {
      end.probe->follow(*task_.incumbent.schedule());
    }
  }
  const Probe::Answer answer = end.probe->run(task_.budget, ticks);
  worked_ = worked_ || answer != Probe::Answer::declined;
  if (answer == Probe::Answer::paused) {
    return false;
  }
  if (answer == Probe::Answer::refuted) {
    record_refutation(*end.probe);
  } else if (answer == Probe::Answer::found && task_.incumbent.offer(end.probe->schedule())) {
    return true;
  } else if (answer == Probe::Answer::found && !question.heeds_register_capacities) {
    registers_bind_ = true;
  } else {
    end.declined = question;
  }
  end.probe.reset();
  return end.declined != question;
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
    Projection projection(task_.problem, machine_, {ii, Objective::none, 0, false}, true,
                          task_.budget);
    return projection.state() == Projection::State::refuted ||
           (projection.state() == Projection::State::open &&
            !Tightening(machine_, projection.network(), task_.budget).windows());
  };
  Time stands = task_.incumbent.last_open_ii() + 1;
  for (Time step = 1; task_.incumbent.ii_lower_bound() < stands && !task_.budget.exhausted();) {
    const Time least = task_.incumbent.ii_lower_bound();
    const Time ii = least + std::min(step, (stands - least) / 2);
    if (refutes(ii)) {
      task_.incumbent.refute(1, ii);
      step = std::min(4 * step, infinity);
    } else {
      stands = ii;
    }
  }
}

void Worker::settle_least_ii(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  for (int answers = 0; ii_is_open() && pursue(least_ii_, ask(task_.incumbent.ii_lower_bound()),
                                               until - task_.budget.spent(), false);) {
    if (++answers == 2 && ii_is_open() && !std::exchange(tightened_ii_, true)) {
      raise_ii_by_tightening();
    }
    if (task_.budget.spent() >= until) {
      return;
    }
  }
}

// Near the bound it tries the next better II. Across a wide gap each turn tries another point.
void Worker::lower_ii(std::int64_t ticks) {
  constexpr Time narrow = 4;
  constexpr std::array eighths{4, 7, 1, 8};
  for (const std::int64_t until = task_.budget.spent() + ticks; task_.budget.spent() < until;) {
    const Time least = task_.incumbent.ii_lower_bound();
    const Time last = std::min(task_.incumbent.last_open_ii(),
                               saturating_product(least, std::min(2 + turns_, 1000)));
    Time ii = last - least <= narrow ? last
                                     : least + (last - least) / 8 * eighths[turns_ % 4] +
                                           (last - least) % 8 * eighths[turns_ % 4] / 8;
    while (ii > least && task_.incumbent.next_open_ii(ii) > last) {
      ii = least + (ii - least) / 2;
    }
    if (ii <= least || !pursue(better_ii_, ask(task_.incumbent.next_open_ii(ii)),
                               until - task_.budget.spent(), false)) {
      return;
    }
  }
}

// Strides into the gap, and less far each time that a stride goes unanswered.
void Worker::raise_objective(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  while (objective_is_open() && task_.budget.spent() < until) {
    const Time ii = task_.incumbent.ii();
    const std::int64_t least = task_.incumbent.objective_lower_bound(ii);
    const std::int64_t gap = task_.incumbent.value() - least;
    const std::int64_t stride = gap < 16 ? 0 : gap >> stride_shift_;
    if (gap == 1 && better_objective_.probe) {
      return;
    }
    if (!pursue(least_objective_, ask(ii, task_.options.objective, least + stride),
                until - task_.budget.spent(), false)) {
      stride_shift_ += stride > 0 && turns_ % 4 == 3 ? 1 : 0;
      return;
    }
  }
}

void Worker::lower_objective(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  while (objective_is_open() && task_.budget.spent() < until) {
    const Question question =
        ask(task_.incumbent.ii(), task_.options.objective, task_.incumbent.value() - 1);
    const bool shared = least_objective_.probe && least_objective_.probe->question() == question;
    if (!pursue(shared ? least_objective_ : better_objective_, question,
                until - task_.budget.spent(), true)) {
      return;
    }
  }
}

bool Worker::take_turn(std::int64_t ticks) {
  worked_ = false;
  settle_least_ii(ticks);
  if (ii_is_open()) {
    lower_ii(ticks / 2);
  }
  const std::int64_t share = ii_is_open() ? ticks / 8 : ticks;
  raise_objective(share);
  lower_objective(share);
  ++turns_;
  return worked_;
}

}  // namespace loopfold::exact
