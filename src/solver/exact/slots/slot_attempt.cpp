#include "solver/exact/slots/slot_attempt.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>
#include <utility>

#include "solver/core/footprint.hpp"
#include "solver/core/random.hpp"
#include "solver/core/tuning.hpp"
#include "solver/exact/objective_terms.hpp"
#include "solver/exact/patterns/alignment.hpp"
#include "solver/exact/patterns/partition.hpp"
#include "solver/exact/slots/capacity.hpp"
#include "solver/exact/slots/live_profile.hpp"
#include "solver/exact/slots/live_total.hpp"
#include "solver/exact/slots/matching.hpp"
#include "solver/exact/slots/phase.hpp"
#include "solver/search/differences.hpp"

namespace loopfold::exact {
namespace {

using search::holds;
using search::Literal;
using search::View;

int count_items(const Machine& machine) {
  int items = 0;
  for (const Operation& holder : machine.holders.operations) {
    items += 1 + count(holder.alternatives);
  }
  return items;
}

// At most this many entries say who holds what in which slot, or what room is left there.
Wide count_table_entries(const Machine& machine, Time ii) {
  Wide entries = Wide{count(machine.holders.resources)} * ii;
  const auto add = [&](const std::vector<Use>& uses) {
    for (const Use& use : uses) {
      entries += std::min(use.cycles, ii);
    }
  };
  for (const Operation& holder : machine.holders.operations) {
    add(holder.uses);
    std::ranges::for_each(holder.alternatives, add);
  }
  return entries;
}

class SlotAttempt : public Attempt {
 public:
  SlotAttempt(const Machine& machine, const Network& network, std::optional<Patterns> patterns,
              std::uint64_t seed)
      : holders_(machine.holders),
        network_(network),
        items_(count_items(machine)),
        grid_(static_cast<int>(network.question.ii), items_, 2 * network.size()),
        patterns_(std::move(patterns)) {
    add_variables();
    const std::vector<View> peaks = add_peaks(solver(), network);
    Footprints footprints(holders_, grid_.ii());
    footprints.rule_out_by_counting();
    for (Lattice& lattice : find_lattices(holders_, footprints, grid_.ii())) {
      phases_.emplace_back(solver(), grid_, std::move(lattice));
    }
    const Channel& channel = solver().add_propagator<Channel>(grid_, holder_count());
    const std::vector<Claim> claims = make_claims(holders_, footprints);
    solver().add_propagator<Capacity>(grid_, items_, claims, holders_.resources);
    solver().add_propagator<search::Differences>(network.size(), network.least.essential_pairs());
    add_objective(peaks);
    if (patterns_) {
      add_pairs(channel);
    }
    add_matchings(solver(), grid_, channel, claims, holders_);
    if (patterns_) {
      partition_ = &solver().add_propagator<Partition>(network, *patterns_, pairs_, seed);
    }
    add_mode_clauses(footprints);
    std::ranges::for_each(phases_, &Phase::add_clauses);
    order_branching(seed);
  }

  Assignment solution() override {
    Assignment assignment;
    for (int node = 0; node < network_.size(); ++node) {
      assignment.times.push_back(trail().low(2 * node) - shift_);
    }
    for (int holder = 0; holder < holder_count(); ++holder) {
      int mode = 0;
      while (mode + 1 < modes(holder) && !trail().is_true(holds(mode_view(holder, mode)))) {
        ++mode;
      }
      assignment.modes.push_back(mode);
    }
    return assignment;
  }

  [[nodiscard]] Time refuted_until() const override { return grid_.ii(); }

  void lower_target(std::int64_t target) override {
    solver().return_to_root();
    if (network_.end >= 0) {
      solver().add_clause({search::at_most(
          2 * network_.end, shift_ + std::min(target, network_.latest(network_.end)))});
    } else {
      objective_->lower_limit(target);
    }
  }

  void follow(const Assignment& assignment) override {
    following_ = true;
    solver().return_to_root();
    for (int node = 0; node < network_.size(); ++node) {
      solver().prefer(2 * node, assignment.times[node] + shift_);
    }
    for (int holder = 0; holder < holder_count(); ++holder) {
      const int own = grid_.slot_of(assignment.times[holder]);
      for (int slot = 0; slot < grid_.ii(); ++slot) {
        solver().prefer(grid_.view(holder, slot), slot == own ? 1 : 0);
      }
      for (int mode = 0; mode < modes(holder); ++mode) {
        solver().prefer(mode_view(holder, mode), mode == assignment.modes[holder] ? 1 : 0);
      }
    }
    for (int pair = 0; pair < pairs_.size; ++pair) {
      const auto [first, second] = patterns_->pairs[pair];
      const Time apart = assignment.times[patterns_->holders[first]] -
                         assignment.times[patterns_->holders[second]];
      solver().prefer(pairs_.together(pair).view(), apart % grid_.ii() == 0 ? 1 : 0);
    }
  }

 private:
  [[nodiscard]] int holder_count() const { return count(holders_.operations); }
  /// 0 for a holder without alternatives.
  [[nodiscard]] int modes(int holder) const {
    return first_mode_item_[holder + 1] - first_mode_item_[holder];
  }
  [[nodiscard]] View mode_view(int holder, int mode) const {
    return grid_.view(items_, 0) + 2 * (first_mode_item_[holder] + mode - holder_count());
  }

  void add_variables() {
    const int ii = grid_.ii();
    solver().reserve(network_.size() + items_ * (ii + 1));
    for (int node = 0; node < network_.size(); ++node) {
      shift_ = std::max(shift_, ceil_div(-network_.earliest(node), ii) * ii);
    }
    for (int node = 0; node < network_.size(); ++node) {
      solver().add_variable(network_.earliest(node) + shift_, network_.latest(node) + shift_);
    }
    const auto add_slots = [&](int holder) {
      const int first = grid_.slot_of(network_.earliest(holder) + shift_);
      const Time width = network_.latest(holder) - network_.earliest(holder);
      for (int slot = 0; slot < ii; ++slot) {
        solver().add_variable(0, slot - first + (slot < first ? ii : 0) <= width ? 1 : 0);
      }
    };
    first_mode_item_.push_back(holder_count());
    for (int holder = 0; holder < holder_count(); ++holder) {
      add_slots(holder);
      first_mode_item_.push_back(first_mode_item_.back() +
                                 count(holders_.operations[holder].alternatives));
    }
    for (int holder = 0; holder < holder_count(); ++holder) {
      for (int mode = 0; mode < modes(holder); ++mode) {
        add_slots(holder);
      }
    }
    for (int item = holder_count(); item < items_; ++item) {
      solver().add_variable(0, 1);
    }
  }

  void add_pairs(const Channel& channel) {
    pairs_ = {trail().views(), count(patterns_->pairs)};
    for (int pair = 0; pair < pairs_.size; ++pair) {
      solver().add_variable(0, 1);
    }
    solver().add_propagator<Alignment>(network_, *patterns_, pairs_);
    solver().add_propagator<Sharing>(grid_, channel, *patterns_, pairs_, holder_count());
  }

  void add_mode_clauses(const Footprints& footprints) {
    for (int holder = 0; holder < holder_count(); ++holder) {
      std::vector<Literal> some_mode;
      for (int mode = 0; mode < modes(holder); ++mode) {
        const Literal chosen = holds(mode_view(holder, mode));
        for (const Literal other : some_mode) {
          solver().add_clause({!chosen, !other});
        }
        some_mode.push_back(chosen);
        link_mode(holder, mode);
        if (!footprints.is_usable(holder, mode)) {
          solver().add_clause({!chosen});
        }
      }
      if (modes(holder) > 0 || !footprints.is_usable(holder, 0)) {
        solver().add_clause(some_mode);
      }
      for (int slot = 0; modes(holder) > 0 && slot < grid_.ii(); ++slot) {
        std::vector<Literal> in_some_mode{!grid_.at(holder, slot)};
        for (int mode = 0; mode < modes(holder); ++mode) {
          in_some_mode.push_back(grid_.at(first_mode_item_[holder] + mode, slot));
        }
        solver().add_clause(in_some_mode);
      }
    }
  }

  void link_mode(int holder, int mode) {
    const Literal chosen = holds(mode_view(holder, mode));
    std::vector<Literal> in_some_slot{!chosen};
    for (int slot = 0; slot < grid_.ii(); ++slot) {
      const Literal both = grid_.at(first_mode_item_[holder] + mode, slot);
      solver().add_clause({!both, chosen});
      solver().add_clause({!both, grid_.at(holder, slot)});
      solver().add_clause({both, !chosen, !grid_.at(holder, slot)});
      in_some_slot.push_back(both);
    }
    solver().add_clause(in_some_slot);
  }

  void add_objective(const std::vector<View>& peaks) {
    const Question& question = network_.question;
    std::vector<search::Linear::Term> terms;
    const std::vector<std::int64_t> prices = time_prices(network_);
    for (int node = 0; node < network_.size(); ++node) {
      if (prices[node] != 0 && is_linear(question.objective)) {
        terms.push_back(
            {prices[node] > 0 ? 2 * node : search::negative(2 * node), std::abs(prices[node])});
      }
    }
    if (question.objective == Objective::registers) {
      terms = peak_terms(peaks);
    }
    if (question.objective != Objective::none && question.objective != Objective::length) {
      objective_ = &solver().add_propagator<search::Linear>(std::move(terms), question.target);
    }
    for (int file = 0; file < count(peaks); ++file) {
      if (peaks[file] >= 0) {
        const Spans spans = join_lifetimes(network_, file);
        solver().add_propagator<LiveProfile>(grid_, spans, peaks[file]);
        solver().add_propagator<LiveTotal>(grid_.ii(), spans, peaks[file]);
      }
    }
  }

  void order_branching(std::uint64_t seed) {
    for (int holder = 0; holder < holder_count(); ++holder) {
      undecided_.push_back(holder);
    }
    for (const Lifetime& lifetime : network_.lifetimes) {
      for (const int node : {lifetime.birth, lifetime.death}) {
        if (node >= holder_count() && std::ranges::count(undecided_, node) == 0) {
          undecided_.push_back(node);
        }
      }
    }
    // A node that the objective wants late cannot be left at its earliest time.
    for (int node = holder_count(); node < network_.size(); ++node) {
      if (network_.weights[node] < 0 && std::ranges::count(undecided_, node) == 0) {
        undecided_.push_back(node);
      }
    }
    if (seed != 0) {
      Random(seed).shuffle(undecided_);
    }
  }

  [[nodiscard]] std::optional<Literal> open_mode(int holder) {
    std::optional<Literal> open;
    for (int mode = modes(holder) - 1; mode >= 0; --mode) {
      const View view = mode_view(holder, mode);
      if (!trail().is_fixed(view) && (!open || solver().preferred(view) > 0)) {
        open = holds(view);
      }
    }
    return open;
  }

  // List scheduling: the earliest node first, and of those the one with the earliest deadline.
  std::optional<Literal> branch() override {
    for (const Phase& phase : phases_) {
      if (const std::optional<Literal> open = phase.open_origin()) {
        return open;
      }
    }
    for (int pair = 0; following_ && pair < pairs_.size; ++pair) {
      if (solver().preferred(pairs_.together(pair).view()) > 0 &&
          trail().is_open(pairs_.together(pair))) {
        return pairs_.together(pair);
      }
    }
    if (const auto pair = partition_ != nullptr ? partition_->likeliest_pair() : std::nullopt) {
      return pair;
    }
    solver().charge(count(undecided_));
    std::tuple<Time, Time> best{infinity, infinity};
    int next = -1;
    for (const int node : undecided_) {
      const std::tuple window{trail().low(2 * node), trail().high(2 * node)};
      if (window < best && (!trail().is_fixed(2 * node) ||
                            (node < holder_count() && modes(node) > 0 && open_mode(node)))) {
        best = window;
        next = node;
      }
    }
    if (next < 0) {
      return std::nullopt;
    }
    const auto [low, high] = best;
    if (low == high) {
      return open_mode(next);
    }
    const Time wanted = std::clamp(solver().preferred(2 * next), low, high);
    return wanted > low ? search::at_least(2 * next, wanted) : search::at_most(2 * next, low);
  }

  const Problem& holders_;
  const Network& network_;
  int items_;
  Grid grid_;
  std::optional<Patterns> patterns_;
  std::vector<Phase> phases_;
  PairVariables pairs_;
  Partition* partition_ = nullptr;
  Time shift_ = 0;  // Whole IIs, so that no time is negative.
  std::vector<int> first_mode_item_;
  std::vector<int> undecided_;
  bool following_ = false;
  search::Linear* objective_ = nullptr;
};

}  // namespace

std::unique_ptr<Attempt> make_slot_attempt(const Machine& machine, const Network& network,
                                           std::uint64_t seed, Budget& budget) {
  const Time ii = network.question.ii;
  const Time items = count_items(machine);
  if (ii > Grid::max_ii || items * ii > Grid::max_cells ||
      count_table_entries(machine, ii) > tuning::most_table_entries ||
      network.widest_reach() > search::max_value / 4 || !peaks_fit(network)) {
    return nullptr;
  }
  // Building cannot be interrupted, so it begins only if it will surely finish in time.
  const std::int64_t ticks = 6 * items * ii + 6 * std::int64_t{network.size()} * network.size();
  if (budget.ticks_left() < 2 * ticks) {
    return nullptr;
  }
  budget.spend(ticks);
  return std::make_unique<SlotAttempt>(machine, network, list_patterns(machine, network, budget),
                                       seed);
}

}  // namespace loopfold::exact
