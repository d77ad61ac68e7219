#include "solver/engines/exact/patterns/sharing.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <iterator>
#include <utility>

namespace loopfold::exact {

Sharing::Sharing(search::Solver& solver, const Grid& grid, const Channel& channel,
                 const Patterns& patterns, PairVariables variables)
    : solver_(solver),
      trail_(solver.trail()),
      grid_(grid),
      channel_(channel),
      patterns_(patterns),
      variables_(variables),
      partners_(channel.tasks()),
      mates_(channel.tasks()),
      strangers_(channel.tasks()),
      is_narrowed_(channel.tasks()) {
  for (int pair = 0; pair < variables.size(); ++pair) {
    const auto [first, second] = tasks_of(pair);
    partners_[first].push_back({second, variables.together(pair)});
    partners_[second].push_back({first, variables.together(pair)});
  }
  std::vector<int> met_by(channel.tasks(), -1);
  for (const int task : patterns.tasks) {
    met_by[task] = task;
    for (const Partner& partner : partners_[task]) {
      met_by[partner.task] = task;
    }
    std::ranges::copy_if(patterns.tasks, std::back_inserter(strangers_[task]),
                         [&](int other) { return met_by[other] != task; });
  }
}

Patterns::Pair Sharing::tasks_of(int pair) const {
  return {patterns_.tasks[patterns_.pairs[pair].first],
          patterns_.tasks[patterns_.pairs[pair].second]};
}

bool Sharing::imply(search::Literal literal, search::Literal first, search::Literal second) {
  return trail_.is_true(literal) ||
         solver_.imply(literal, solver_.store(std::array{first, second}));
}

bool Sharing::propagate() {
  while (head_ < trail_.size()) {
    const search::Literal literal = trail_[head_++].literal;
    const search::View view = literal.view();
    if (grid_.contains(view)) {
      const auto [item, slot] = grid_.cell(view);
      if (item < count(partners_) &&
          !(view.is_negated() ? on_slot_lost(item, slot) : on_slot_chosen(item, slot))) {
        return false;
      }
    } else if (const int pair = variables_.pair_of(view);
               pair >= 0 && !on_pair_decided(pair, literal)) {
      return false;
    }
  }
  if (!channel_.is_current()) {
    return true;
  }
  for (; !narrowed_.empty(); narrowed_.pop_back()) {
    if (!part_disjoint_partners(narrowed_.back())) {
      return false;
    }
    is_narrowed_[narrowed_.back()] = 0;
  }
  return true;
}

void Sharing::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  for (; !joined_.empty() && joined_.back().entry >= trail_size; joined_.pop_back()) {
    const auto [first, second] = tasks_of(joined_.back().pair);
    assert(mates_[first].back().task == second && mates_[second].back().task == first);
    mates_[first].pop_back();
    mates_[second].pop_back();
  }
  for (; !narrowed_.empty(); narrowed_.pop_back()) {
    is_narrowed_[narrowed_.back()] = 0;
  }
}

bool Sharing::on_slot_chosen(int task, int slot) {
  const search::Literal here = grid_.at(task, slot);
  solver_.charge(count(strangers_[task]) + 2 * count(partners_[task]));
  return std::ranges::all_of(strangers_[task],
                             [&](int other) {
                               return solver_.imply(!grid_.at(other, slot),
                                                    search::Reason::of(here));
                             }) &&
         std::ranges::all_of(partners_[task], [&](const Partner& partner) {
           const search::Literal there = grid_.at(partner.task, slot);
           if (trail_.is_true(there)) {
             return imply(partner.together, here, there);
           }
           if (trail_.is_false(there)) {
             return imply(!partner.together, here, !there);
           }
           return !trail_.is_false(partner.together) || imply(!there, here, !partner.together);
         });
}

bool Sharing::on_slot_lost(int task, int slot) {
  if (std::exchange(is_narrowed_[task], 1) == 0) {
    narrowed_.push_back(task);
  }
  solver_.charge(2);
  return std::ranges::all_of(mates_[task], [&](const Partner& mate) {
    return imply(!grid_.at(mate.task, slot), !grid_.at(task, slot), mate.together);
  });
}

bool Sharing::on_pair_decided(int pair, search::Literal literal) {
  const auto [first, second] = tasks_of(pair);
  const bool together = literal == variables_.together(pair);
  if (together) {
    joined_.push_back({pair, head_ - 1});
    mates_[first].push_back({second, literal});
    mates_[second].push_back({first, literal});
  }
  for (const auto& [known, other] : {std::pair(first, second), std::pair(second, first)}) {
    const int chosen = channel_.last_chosen(known);
    if (!together && trail_.is_true(grid_.at(known, chosen)) &&
        !imply(!grid_.at(other, chosen), grid_.at(known, chosen), literal)) {
      return false;
    }
    for (int slot = 0; together && slot < grid_.ii(); ++slot) {
      if (trail_.is_false(grid_.at(known, slot)) &&
          !imply(!grid_.at(other, slot), !grid_.at(known, slot), literal)) {
        return false;
      }
    }
  }
  solver_.charge(together ? 2 * grid_.ii() : 4);
  return true;
}

bool Sharing::part_disjoint_partners(int task) {
  solver_.charge(count(partners_[task]));
  const std::uint64_t* const own = channel_.domain(task);
  return std::ranges::all_of(partners_[task], [&](const Partner& partner) {
    const std::uint64_t* const other = channel_.domain(partner.task);
    for (int word = 0; word < channel_.words(); ++word) {
      if ((own[word] & other[word]) != 0) {
        return true;
      }
    }
    return solver_.imply(!partner.together, on_demand(0));
  });
}

void Sharing::explain(std::uint64_t /*data*/, search::Literal needed, int before,
                      std::vector<search::Literal>& reasons) {
  const auto [first, second] = tasks_of(variables_.pair_of(needed.view()));
  std::array<std::uint64_t, Grid::max_ii / 64> slots{};
  for (int slot = 0; slot < grid_.ii(); ++slot) {
    const search::Literal lost = !grid_.at(first, slot);
    if (trail_.strongest_before(lost.view(), before) < lost) {
      slots[slot / 64] |= std::uint64_t{1} << (slot % 64);
    }
  }
  channel_.explain_within(first, slots.data(), before, reasons);
  std::ranges::for_each(slots, [](std::uint64_t& word) { word = ~word; });
  channel_.explain_within(second, slots.data(), before, reasons);
  solver_.charge(2 * grid_.ii());
}

}  // namespace loopfold::exact
