#include "solver/engines/reordering/sequence.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "solver/core/tuning.hpp"

namespace loopfold::reordering {
namespace {

constexpr Time longest_schedule = 1 << 30;  // Waits and copies have 32 bits.

// Just before the start of kernel 0.
std::vector<int> latest_copies(const std::vector<std::int64_t>& stages) {
  std::vector<int> copies;
  std::ranges::transform(stages, std::back_inserter(copies),
                         [](std::int64_t stage) { return static_cast<int>(-stage - 1); });
  return copies;
}

}  // namespace

Sequence::Sequence(const Code& code, const std::vector<int>& copies)
    : code_(&code),
      issuer_(code, copies),
      pressure_(code, copies),
      ring_(code.nodes.size()),
      size_(code.size()),
      trial_(code.nodes.size()) {}

// The machine is drained once in the kernel, so that nothing reaches round it. That is before the
// operations that must end the kernel, if there are any, and otherwise before its start.
std::optional<Sequence> Sequence::time(const Code& code, const KernelOrder& order) {
  Sequence sequence(code, latest_copies(order.stages));
  const int size = code.size();
  int drained = size;
  for (const Spacing& spacing : code.nodes[code.kernel_start()].spacings) {
    const auto place = std::ranges::find(order.nodes, spacing.from) - order.nodes.begin();
    drained = spacing.most < infinity ? std::min(drained, static_cast<int>(place)) : drained;
  }
  for (int index = 0; index < drained; ++index) {
    Step step{order.nodes[index]};
    sequence.issuer_.begin_trial();
    sequence.issuer_.issue(step);
    sequence.pressure_.issue(step.node);
  }
  for (int index = 0; index < size; ++index) {
    Step& step = sequence.at(index) = {order.nodes[(drained + index) % size]};
    const Time from = index == 0 ? sequence.issuer_.cycle() + code.longest_reach : 0;
    sequence.issuer_.begin_trial();
    if (!sequence.issuer_.issue(step, from)) {
      return std::nullopt;
    }
    step.strain = sequence.pressure_.issue(step.node);
    sequence.excess_ += step.strain.excess;
    sequence.ii_ += step.wait;
  }
  const Time padding = std::max<Time>(code.least_ii - sequence.ii_, 0);
  sequence.at(0).wait += static_cast<int>(padding);
  sequence.ii_ += padding;
  // Mostly the machine need not have drained.
  const int first = sequence[0].node;
  sequence.reorder(std::span(&first, 1), 0, 0);
  return sequence;
}

std::optional<Sequence> Sequence::of(const Code& code, const Schedule& schedule) {
  if (schedule.ii < code.least_ii ||
      std::ranges::max(schedule.starts) + schedule.ii > longest_schedule) {
    return std::nullopt;
  }
  std::vector<std::int64_t> stages(code.size());
  std::vector<std::pair<Time, int>> places{{-1, code.kernel_start()}};
  for (int op = 0; op < code.kernel_start(); ++op) {
    stages[op] = schedule.starts[op] / schedule.ii;
    places.emplace_back(
        schedule.starts[op] % schedule.ii * code.order.width + schedule.issue_slots[op], op);
  }
  std::ranges::sort(places);
  Sequence sequence(code, latest_copies(stages));
  sequence.ii_ = schedule.ii;
  Time before = places.back().first / code.order.width - schedule.ii;
  for (int index = 0; index < code.size(); ++index) {
    const int node = places[index].second;
    const Time position = std::max<Time>(places[index].first, 0);
    const std::vector<Mode>& modes = code.nodes[node].modes;
    const int alternative = index == 0 ? 0 : schedule.alternatives[node];
    const Time cycle = position / code.order.width;
    sequence.at(index) = {
        node, static_cast<int>(cycle - std::exchange(before, cycle)),
        static_cast<int>(position % code.order.width),
        static_cast<int>(std::ranges::find(modes, alternative, &Mode::alternative) -
                         modes.begin())};
    sequence.at(index).holds_back =
        code.nodes[node].may_hold_back &&
        sequence.at(index).slot > std::countr_zero(code.nodes[node].slots);
  }
  for (int index = 0; index < code.size(); ++index) {
    sequence.advance();
  }
  return sequence;
}

Schedule Sequence::schedule() const {
  const int start = code_->kernel_start();
  Schedule schedule{ii_, std::vector<Time>(size()), std::vector<int>(size())};
  schedule.issue_slots.resize(size());
  Time cycle = 0;
  for (int index = 0; index < size(); ++index) {
    const auto [node, wait, slot, mode, holds_back, strain] = (*this)[index];
    cycle += wait;
    schedule.starts[node] = cycle + (issuer_.copy(start) - issuer_.copy(node)) * ii_;
    schedule.issue_slots[node] = slot;
    schedule.alternatives[node] = code_->nodes[node].modes[mode].alternative;
  }
  const Time origin = schedule.starts[start];
  schedule.starts.pop_back();
  schedule.issue_slots.pop_back();
  schedule.alternatives.pop_back();
  std::ranges::for_each(schedule.starts, [&](Time& time) { time -= origin; });
  return schedule;
}

void Sequence::advance() {
  Step& step = at(0);
  issuer_.replay(step);
  pressure_.begin_trial();
  step.strain = pressure_.issue(step.node);
  cursor_ = place(1);
  work_ += tuning::issuing_ticks;
}

// The machine cannot run backwards, so it goes further back and issues that part again.
void Sequence::rewind(int steps) {
  int gone = 0;
  for (Time cycles = 0; cycles <= code_->longest_reach; ++gone) {
    cursor_ = place(size_ - 1);
    issuer_.forget(at(0).node);
    pressure_.undo(at(0).node);
    cycles += gone < steps ? 0 : at(0).wait;
  }
  issuer_.drain();
  work_ += tuning::issuing_ticks * gone;
  for (; gone > steps; --gone) {
    advance();
  }
}

// The two are in step once the same steps have followed each other for so long that nothing from
// before them holds anything up, in either order.
std::optional<Time> Sequence::issue_until_in_step(int moved, Time allowance) {
  Time old_cycle = issuer_.cycle();
  Time old_horizon = issuer_.horizon();
  Time old_in_step = 0;
  Time in_step = 0;
  for (trial_size_ = 0; trial_size_ < size();) {
    const Step& old = at(trial_size_);
    Step& step = trial_[trial_size_];
    if (trial_size_++ >= moved) {
      step = old;
    }
    work_ += code_->nodes[step.node].ticks;
    old_cycle += old.wait;
    const Time horizon_before = issuer_.horizon();
    const Time old_horizon_before = old_horizon;
    old_horizon = std::max(old_horizon, old_cycle + code_->nodes[old.node].reach);
    if (!issuer_.issue(step)) {
      return std::nullopt;
    }
    if (step.node != old.node || step.slot != old.slot || step.mode != old.mode) {
      in_step = issuer_.horizon();
      old_in_step = old_horizon;
    } else if (step.wait != old.wait) {
      in_step = horizon_before;
      old_in_step = old_horizon_before;
    }
    const Time rise = issuer_.cycle() - old_cycle;
    if (trial_size_ >= moved && issuer_.cycle() >= in_step && old_cycle >= old_in_step) {
      return rise <= allowance ? std::optional(rise) : std::nullopt;
    }
    if (trial_size_ >= moved && rise > allowance + tuning::hopeless_rise) {
      break;
    }
  }
  return std::nullopt;
}

std::optional<Strain> Sequence::count_registers(int moved) {
  Strain rise;
  int issued = 0;
  pressure_.begin_trial();
  for (; issued < moved && (excess_ > 0 || rise.excess == 0); ++issued) {
    rise += trial_[issued].strain = pressure_.issue(trial_[issued].node);
    rise -= at(issued).strain;
  }
  work_ += tuning::issuing_ticks * issued;
  pressure_.undo_trial();
  return excess_ > 0 || rise.excess == 0 ? std::optional(rise) : std::nullopt;
}

// Most moves fail by their timing. Registers are counted first only where they may pay for cycles.
bool Sequence::reorder(std::span<const int> nodes, double allowance, double fee,
                       std::uint64_t holding) {
  for (int index = 0; index < count(nodes); ++index, holding >>= 1U) {
    trial_[index].node = nodes[index];
    trial_[index].holds_back = (holding & 1U) != 0 && code_->nodes[nodes[index]].may_hold_back;
  }
  const auto price = [&](const Strain& strain) {
    return fee * strain.tightness + tuning::excess_fee * strain.excess;
  };
  const bool counts_first = excess_ > 0;
  std::optional<Strain> strain = counts_first ? count_registers(count(nodes)) : Strain{};
  if (!strain) {
    return false;
  }
  issuer_.begin_trial();
  const std::optional<Time> rise =
      issue_until_in_step(count(nodes), static_cast<Time>(std::floor(allowance - price(*strain))));
  issuer_.undo_trial();
  if (!rise || ii_ + *rise < code_->least_ii) {
    return false;
  }
  strain = counts_first ? strain : count_registers(count(nodes));
  if (!strain || static_cast<double>(*rise) + price(*strain) > allowance) {
    return false;
  }
  for (int index = 0; index < trial_size_; ++index) {
    at(index) = trial_[index];
  }
  ii_ += *rise;
  excess_ += strain->excess;
  return true;
}

}  // namespace loopfold::reordering
