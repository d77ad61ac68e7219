#include "solver/exact/order/order_attempt.hpp"

#include <algorithm>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/exact/objective_terms.hpp"
#include "solver/exact/order/between.hpp"
#include "solver/exact/order/coverage.hpp"
#include "solver/exact/order/price_limit.hpp"

namespace loopfold::exact {
namespace {

using search::holds;
using search::Literal;
using search::View;

// A use or a lifetime.
struct Stretch {
  Moment begin;
  Moment end;
  std::int64_t amount;
  int mode = -1;  // The alternative of the holder `begin.node` that it belongs to.

  [[nodiscard]] Time cycles() const { return end.offset - begin.offset; }
};

// Per real resource, then per register file that is limited.
std::vector<std::vector<Stretch>> collect_stretches(const Machine& machine,
                                                    const Network& network) {
  std::vector<std::vector<Stretch>> pools(machine.first_implied + network.register_limits.size());
  const auto add = [&](int holder, const std::vector<Use>& uses, int mode) {
    for (const auto& [resource, amount, offset, cycles] : uses) {
      if (resource < machine.first_implied) {
        pools[resource].push_back({{holder, offset}, {holder, offset + cycles}, amount, mode});
      }
    }
  };
  for (int holder = 0; holder < count(machine.holders.operations); ++holder) {
    const Operation& operation = machine.holders.operations[holder];
    add(holder, operation.uses, -1);
    for (int mode = 0; mode < count(operation.alternatives); ++mode) {
      add(holder, operation.alternatives[mode], mode);
    }
  }
  for (const auto& [birth, death, file, size] : network.lifetimes) {
    if (network.register_limits[file] < infinity) {
      pools[machine.first_implied + file].push_back({{birth, 0}, {death, 0}, size});
    }
  }
  return pools;
}

class OrderAttempt : public Attempt {
 public:
  OrderAttempt(const Machine& machine, const Network& network,
               const std::vector<std::vector<Stretch>>& pools)
      : holders_(machine.holders), network_(network), quotients_(solver(), network) {
    std::vector<std::vector<Checkpoint>> checkpoints(pools.size());
    for (int pool = 0; pool < count(pools); ++pool) {
      if (pool >= machine.first_implied ||
          !separate(pools[pool], holders_.resources[pool].capacity)) {
        checkpoints[pool] = make_checkpoints(pools[pool]);
      }
    }
    always_ = holds(solver().add_variable(1, 1));
    const Literal active = network.parametric() ? holds(solver().add_variable(0, 1)) : always_;
    add_modes();
    peaks_ = add_peaks(solver(), network);

    std::vector<Checkpoint> all;
    for (int pool = 0; pool < count(pools); ++pool) {
      const View capacity = pool < machine.first_implied
                                ? solver().add_variable(holders_.resources[pool].capacity,
                                                        holders_.resources[pool].capacity)
                                : peaks_[pool - machine.first_implied];
      for (Checkpoint& checkpoint : checkpoints[pool]) {
        complete(checkpoint, pools[pool], capacity);
        all.push_back(std::move(checkpoint));
      }
    }
    closure_ = &solver().add_propagator<Closure>(network, quotients_, active);
    for (Queue& queue : queues_) {
      solver().add_propagator<Between>(*closure_, network.question.ii, std::move(queue.turns),
                                       std::move(queue.separators));
    }
    coverage_ = &solver().add_propagator<Coverage>(std::move(all), active);
    add_objective();
    add_mode_clauses();
    solver().assume(active);
  }

  Assignment solution() override {
    Assignment assignment{candidate_, {}};
    for (const std::vector<Literal>& modes : modes_) {
      const auto chosen =
          std::ranges::find_if(modes, [&](Literal mode) { return trail().is_true(mode); });
      assignment.modes.push_back(static_cast<int>(chosen - modes.begin()));
    }
    return assignment;
  }

  [[nodiscard]] Time refuted_until() const override { return closure_->holds_until(); }

  void lower_target(std::int64_t target) override {
    solver().return_to_root();
    target_ = target;
    if (network_.end >= 0) {
      closure_->require({network_.end, network_.zero, -target});
    } else if (price_limit_ != nullptr) {
      price_limit_->lower_limit(price_limit());
    }
    if (peak_sum_ != nullptr) {
      peak_sum_->lower_limit(target);
    }
  }

  void follow(const Assignment& assignment) override {
    solver().return_to_root();
    for (View view = 0; view < quotients_.views(); view += 2) {
      solver().prefer(view, quotients_.value(view, assignment.times));
    }
    for (int holder = 0; holder < count(modes_); ++holder) {
      for (int mode = 0; mode < count(modes_[holder]); ++mode) {
        solver().prefer(modes_[holder][mode].view(), mode == assignment.modes[holder] ? 1 : 0);
      }
    }
    following_ = true;
  }

 private:
  struct Queue {
    std::vector<Between::Turn> turns;
    std::vector<View> separators;
  };

  // Keeps apart the uses that cannot overlap. True if that is all the resource asks.
  bool separate(const std::vector<Stretch>& uses, std::int64_t capacity) {
    bool suffices = true;
    Queue queue{{}, std::vector<View>(uses.size() * uses.size())};
    Time busy = 0;
    for (auto first = uses.begin(); first != uses.end(); ++first) {
      suffices = suffices && first->mode < 0 && first->amount <= capacity &&
                 first->cycles() <= network_.question.ii;
      queue.turns.push_back({first->begin, first->cycles()});
      busy += first->cycles();
      for (auto second = first + 1; second != uses.end(); ++second) {
        if (first->mode < 0 && second->mode < 0 && first->amount + second->amount > capacity) {
          queue.separators[(first - uses.begin()) * count(uses) + (second - uses.begin())] =
              quotients_.keep_apart(first->begin, first->cycles(), second->begin, second->cycles());
        } else {
          suffices = false;
        }
      }
    }
    const Time ii = network_.question.ii;
    if (suffices && !network_.parametric() && count(uses) > 4 && busy <= ii && 2 * busy > ii &&
        ii < Between::max_number && network_.widest_reach() / ii < Between::max_number / 8) {
      queues_.push_back(std::move(queue));
    }
    return suffices;
  }

  std::vector<Checkpoint> make_checkpoints(const std::vector<Stretch>& stretches) {
    std::vector<Checkpoint> checkpoints;
    for (const Stretch& at : stretches) {
      Checkpoint& checkpoint = checkpoints.emplace_back(Checkpoint{at.begin.node, {}});
      for (const Stretch& stretch : stretches) {
        const Quotients::Shifted begun = quotients_.floor_of(stretch.begin, at.begin);
        const Quotients::Shifted ended = quotients_.floor_of(stretch.end, at.begin);
        checkpoint.covers.push_back({begun.view, search::negative(ended.view),
                                     begun.constant - ended.constant, stretch.amount});
      }
    }
    return checkpoints;
  }

  // The quotients had to be the first variables, so the rest is filled in now.
  void complete(Checkpoint& checkpoint, const std::vector<Stretch>& stretches, View capacity) {
    checkpoint.capacity = capacity;
    for (int index = 0; index < count(stretches); ++index) {
      const Stretch& stretch = stretches[index];
      checkpoint.covers[index].held =
          stretch.mode < 0 ? always_ : modes_[stretch.begin.node][stretch.mode];
    }
  }

  void add_modes() {
    for (const Operation& holder : holders_.operations) {
      std::vector<Literal>& modes = modes_.emplace_back();
      for (int mode = 0; mode < count(holder.alternatives); ++mode) {
        modes.push_back(holds(solver().add_variable(0, 1)));
      }
    }
  }

  void add_mode_clauses() {
    for (const std::vector<Literal>& modes : modes_) {
      for (int mode = 0; mode < count(modes); ++mode) {
        for (int other = 0; other < mode; ++other) {
          solver().add_clause({!modes[mode], !modes[other]});
        }
      }
      if (!modes.empty()) {
        solver().add_clause(modes);
      }
    }
  }

  // Unless the sum of lifetimes is the objective itself, the registers hold at most this much.
  [[nodiscard]] std::int64_t price_limit() const {
    const Objective objective = network_.question.objective;
    if (is_linear(objective)) {
      return target_;
    }
    Wide registers = 0;
    for (int file = 0; file < count(peaks_); ++file) {
      registers += peaks_[file] >= 0 ? network_.register_limits[file] : 0;
    }
    registers = std::min<Wide>(registers, objective == Objective::registers ? target_ : infinity);
    return saturate(registers * network_.question.ii);
  }

  void add_objective() {
    const Objective objective = network_.question.objective;
    if (objective == Objective::registers) {
      peak_sum_ = &solver().add_propagator<search::Linear>(peak_terms(peaks_), target_);
    }
    if (objective == Objective::weighted || objective == Objective::stalls ||
        (!network_.lifetimes.empty() && !network_.parametric())) {
      price_limit_ =
          &solver().add_propagator<PriceLimit>(network_, closure_->paths(), price_limit());
    }
  }

  std::optional<Literal> choose_mode() {
    for (const std::vector<Literal>& modes : modes_) {
      std::optional<Literal> open;
      for (const Literal mode : modes) {
        if (trail().is_open(mode) && (!open || solver().preferred(mode.view()) > 0)) {
          open = mode;
        }
      }
      if (open) {
        return open;
      }
    }
    return std::nullopt;
  }

  std::optional<Literal> share_out_registers() {
    std::int64_t total = 0;
    std::optional<Literal> half;
    for (const auto& [peak, coefficient] : peak_terms(peaks_)) {
      total += trail().high(peak);
      if (!trail().is_fixed(peak)) {
        half = search::at_most(peak, (trail().low(peak) + trail().high(peak)) / 2);
      }
    }
    return peak_sum_ != nullptr && total > target_ ? half : std::nullopt;
  }

  // Of the pairs that the candidate overlaps, the earliest, in the order that leaves more slack.
  std::optional<Literal> part_overlap() {
    std::optional<Literal> ahead;
    Time earliest = infinity;
    solver().charge(3 * count(quotients_.separators()));
    for (const View view : quotients_.separators()) {
      const Gap& gap = quotients_.gap(view);
      const Time time = std::min(candidate_[gap.from], candidate_[gap.to]);
      if (time < earliest && !trail().is_fixed(view)) {
        const std::int64_t value = quotients_.value(view, candidate_);
        if (value + quotients_.value(search::negative(view), candidate_) < 0) {
          earliest = time;
          ahead = search::at_least(view, value + 1);
        }
      }
    }
    if (!ahead) {
      return ahead;
    }
    const auto slack = [&](Literal literal) {
      const Gap& gap = quotients_.gap(literal.view());
      return -closure_->paths().least()(gap.to, gap.from) -
             gap.least(literal.bound(), network_.question.ii);
    };
    const bool goes_ahead = following_ ? solver().preferred(ahead->view()) >= ahead->bound()
                                       : slack(*ahead) >= slack(!*ahead);
    return goes_ahead ? *ahead : !*ahead;
  }

  // The best times for the order so far are a candidate, and only its faults are branched on.
  std::optional<Literal> branch() override {
    if (price_limit_ != nullptr && !price_limit_->witness().empty()) {
      candidate_ = price_limit_->witness();
    } else {
      const std::span<const Time> earliest = closure_->paths().least().row(network_.zero);
      candidate_.assign(earliest.begin(), earliest.end());
    }
    std::optional<Literal> decision = choose_mode();
    decision = decision ? decision : share_out_registers();
    decision = decision ? decision : part_overlap();
    return decision ? decision
                    : coverage_->relieve(quotients_, closure_->paths().least(), candidate_,
                                         network_.question.ii);
  }

  const Problem& holders_;
  const Network& network_;
  Quotients quotients_;
  std::int64_t target_ = network_.question.target;
  std::vector<Queue> queues_;
  Literal always_;
  std::vector<std::vector<Literal>> modes_;
  std::vector<View> peaks_;
  Closure* closure_ = nullptr;
  Coverage* coverage_ = nullptr;
  PriceLimit* price_limit_ = nullptr;
  search::Linear* peak_sum_ = nullptr;
  std::vector<Time> candidate_;
  bool following_ = false;
};

}  // namespace

std::unique_ptr<Attempt> make_order_attempt(const Machine& machine, const Network& network,
                                            Budget& budget) {
  const std::vector<std::vector<Stretch>> pools = collect_stretches(machine, network);
  std::int64_t pairs = 0;
  for (const std::vector<Stretch>& pool : pools) {
    pairs += std::int64_t{count(pool)} * count(pool);
  }
  if (pairs > tuning::most_ordered_pairs || network.size() > tuning::most_ordered_nodes ||
      !peaks_fit(network) || network.widest_reach() / network.question.ii > search::max_value / 8) {
    return nullptr;
  }
  budget.spend(50 * pairs + 4 * std::int64_t{network.size()} * network.size());
  return std::make_unique<OrderAttempt>(machine, network, pools);
}

}  // namespace loopfold::exact
