// The state's named registers: a row of capacity 1 for each, and a rule for each group.
#include <algorithm>

#include "solver/core/tuning.hpp"
#include "solver/engines/breakout/state.hpp"

namespace loopfold::breakout {

void State::add_assignment_rules() {
  const Webs& webs = supernodes_.webs();
  registers_.assign(webs.size(), -1);
  int rows = count(register_limits_);
  for (const RegisterFile& file : supernodes_.problem().register_files) {
    first_named_row_.push_back(rows);
    rows += count(file.registers);
    penalties_.add(count(file.registers) * ii_, 1, tuning::named_register_weight);
  }
  first_group_rule_ = penalties_.add(count(webs.groups()), 0, tuning::group_weight);
}

// How many of the group's webs would have to change for it to be one of its rows.
int State::group_excess(int group) {
  const auto& [webs, rows] = supernodes_.webs().groups()[group];
  int least = count(webs);
  for (auto row = rows.begin(); row != rows.end() && least > 0; ++row) {
    int wrong = 0;
    for (int column = 0; column < count(webs); ++column) {
      wrong += registers_[webs[column]] >= 0 && registers_[webs[column]] != (*row)[column] ? 1 : 0;
    }
    least = std::min(least, wrong);
    work_ += 1 + count(webs) / 2;
  }
  return least;
}

std::int64_t State::assign(int web, int name) {
  std::int64_t price = 0;
  const auto hold = [&](int sign) {
    for (const int value : supernodes_.web_values(web)) {
      if (const int row = named_row(value); row >= 0) {
        price += fill_row(row, sign, birth(value), deaths_[value]);
      }
    }
  };
  hold(-1);
  registers_[web] = name;
  hold(1);
  for (const int group : supernodes_.webs()[web].groups) {
    price += penalties_.take(group_rule(group),
                             group_excess(group) + penalties_[group_rule(group)].room);
  }
  return price;
}

std::int64_t State::price_register(int web, int name) {
  const Web& own = supernodes_.webs()[web];
  const int first_rule = register_rule(first_named_row_[own.file] + name);
  std::int64_t price = 0;
  for (const int value : supernodes_.web_values(web)) {
    const Supernodes::Touch& writer = supernodes_.values()[value].front();
    const Time cycles = std::min<Time>(deaths_[value] - birth(value), ii_);
    int slot = writer.offset == 0 ? places_[writer.node].slot
                                  : static_cast<int>(floor_mod(birth(value), ii_));
    for (Time step = 0; step < cycles; ++step, slot = wrap(slot + 1)) {
      price += penalties_[first_rule + slot].price(1);
    }
    work_ += 2 + cycles / 3;
  }
  registers_[web] = name;
  for (const int group : own.groups) {
    const Penalties::Rule& rule = penalties_[group_rule(group)];
    price += rule.price(group_excess(group) + rule.room);
  }
  registers_[web] = -1;
  return price;
}

std::vector<int> State::webs_in(int rule) {
  const int row = (rule - first_register_rule_) / ii_;
  const int slot = (rule - first_register_rule_) % ii_;
  std::vector<int> webs;
  for (int value = 0; value < count(deaths_); ++value) {
    if (named_row(value) == row &&
        floor_mod(slot - birth(value), ii_) < deaths_[value] - birth(value)) {
      webs.push_back(supernodes_.web_of(value));
    }
  }
  work_ += count(deaths_) / 2;
  return webs;
}

}  // namespace loopfold::breakout
