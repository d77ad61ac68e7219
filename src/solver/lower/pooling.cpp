#include "solver/lower/pooling.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/core/footprint.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::units {
namespace {

// Several tables, each of which holds something, and all in the same single cycle.
bool is_brief(const Choice& choice) {
  return count(choice) > 1 && std::ranges::all_of(choice, [&](const Table& table) {
           return !table.empty() && std::ranges::all_of(table, [&](const Use& use) {
             return use.cycles == 1 && use.offset == choice.front().front().offset;
           });
         });
}

Choice at_offset_zero(Choice choice) {
  for (Table& table : choice) {
    std::ranges::for_each(table, [](Use& use) { use.offset = 0; });
  }
  return choice;
}

// In the order of the resources, and with one use where two differ only in their amounts.
void tidy(std::vector<Use>& uses) {
  const auto key = [](const Use& use) { return std::tie(use.resource, use.offset, use.cycles); };
  std::ranges::sort(uses, {}, key);
  for (int index = count(uses) - 1; index > 0; --index) {
    if (key(uses[index - 1]) == key(uses[index])) {
      uses[index - 1].amount += uses[index].amount;
      uses.erase(uses.begin() + index);
    }
  }
}

}  // namespace

std::optional<Pooling> Pooling::of(const Problem& original) {
  const auto chooses = [](const Operation& op) { return !op.alternatives.empty(); };
  Pooling pooling(original);
  if (std::ranges::none_of(original.operations, chooses) || !pooling.list_kinds()) {
    return std::nullopt;
  }
  pooling.in_pool_.resize(original.resources.size());
  bool pooled = false;
  for (const std::vector<int>& units : pooling.linked_units()) {
    pooled = pooling.try_pool(units) || pooled;
  }
  if (!pooled) {
    return std::nullopt;
  }
  pooling.rewrite();
  return pooling;
}

// False if there are too many to factorise.
bool Pooling::list_kinds() {
  const std::vector<Operation>& operations = original_->operations;
  for (int op = 0; op < count(operations); ++op) {
    const auto& alternatives = operations[op].alternatives;
    const auto same = std::ranges::find_if(kinds_, [&](const Kind& kind) {
      return operations[kind.example].alternatives == alternatives;
    });
    kind_of_.push_back(alternatives.empty() ? -1 : static_cast<int>(same - kinds_.begin()));
    if (kind_of_.back() == count(kinds_)) {
      std::size_t uses = alternatives.size();
      std::ranges::for_each(alternatives, [&](const auto& table) { uses += table.size(); });
      if (count(kinds_) == tuning::most_alternative_lists ||
          std::cmp_greater(uses, tuning::most_factorised_uses)) {
        return false;
      }
      Kind& kind = kinds_.emplace_back(Kind{op, factorise(alternatives)});
      kind.is_pooled.resize(kind.factors.choices.size());
    }
  }
  return true;
}

// The sets of resources that brief choices join.
std::vector<std::vector<int>> Pooling::linked_units() const {
  std::vector<std::vector<int>> sets;
  for (const Kind& kind : kinds_) {
    for (const Choice& choice : kind.factors.choices) {
      if (!is_brief(choice)) {
        continue;
      }
      std::vector<int> units;
      for (const Table& table : choice) {
        std::ranges::transform(table, std::back_inserter(units), &Use::resource);
      }
      std::erase_if(sets, [&](const std::vector<int>& other) {
        const bool meets = std::ranges::find_first_of(other, units) != other.end();
        units.insert(units.end(), other.begin(), meets ? other.end() : other.begin());
        return meets;
      });
      std::ranges::sort(units);
      units.erase(std::ranges::unique(units).begin(), units.end());
      sets.push_back(std::move(units));
    }
  }
  return sets;
}

// Every use of these units that is not a brief choice is so many claims without a choice.
bool Pooling::try_pool(const std::vector<int>& units) {
  std::vector<Choice> claims;
  const auto add_claim = [&](Choice claim) {
    if (std::ranges::find(claims, claim) == claims.end()) {
      claims.push_back(std::move(claim));
    }
  };
  const auto is_ours = [&](const Use& use) {
    return std::ranges::binary_search(units, use.resource);
  };
  const auto add_fixed = [&](const std::vector<Use>& uses) {
    for (const Use& use : uses) {
      if (is_ours(use)) {
        add_claim({{{use.resource}}});
      }
    }
  };
  std::ranges::for_each(original_->operations, add_fixed, &Operation::uses);
  std::vector<std::vector<bool>::reference> marks;
  for (Kind& kind : kinds_) {
    for (int index = 0; index < count(kind.is_pooled); ++index) {
      const Choice& choice = kind.factors.choices[index];
      if (!is_brief(choice)) {
        std::ranges::for_each(choice, add_fixed);
      } else if (is_ours(choice.front().front())) {
        add_claim(at_offset_zero(choice));
        marks.push_back(kind.is_pooled[index]);
      }
    }
  }
  const auto groups = find_groups(original_->resources, units, claims);
  if (!groups) {
    return false;
  }
  groups_.insert(groups_.end(), groups->begin(), groups->end());
  std::ranges::for_each(marks, [](std::vector<bool>::reference mark) { mark = true; });
  std::ranges::for_each(units, [&](int unit) { in_pool_[unit] = true; });
  return true;
}

void Pooling::append_uses(const std::vector<Use>& uses, std::vector<Use>& pooled) const {
  for (Use use : uses) {
    for (const int group : groups_with_[use.resource]) {
      use.resource = group;
      pooled.push_back(use);
    }
  }
}

void Pooling::append_claim(const Choice& claim, std::vector<Use>& pooled) const {
  for (int group = 0; group < count(groups_); ++group) {
    if (const std::int64_t amount = groups_[group].demand(claim); amount > 0) {
      pooled.push_back({group, amount, claim.front().front().offset});
    }
  }
}

std::vector<int> Pooling::tables_in(const Kind& kind, int mode) {
  std::vector<int> tables;
  for (int index = 0; index < count(kind.is_pooled); ++index) {
    const int options = kind.is_pooled[index] ? 1 : count(kind.factors.choices[index]);
    tables.push_back(mode % options);
    mode /= options;
  }
  return tables;
}

// The uses and alternatives that an operation of this kind keeps. Counts its modes too.
Operation Pooling::shape_of(Kind& kind) {
  Operation shape;
  const std::vector<Choice>& choices = kind.factors.choices;
  for (int index = 0; index < count(choices); ++index) {
    if (kind.is_pooled[index] || count(choices[index]) == 1) {
      kind.is_pooled[index] ? append_claim(choices[index], shape.uses)
                            : append_uses(choices[index].front(), shape.uses);
    } else {
      kind.modes *= count(choices[index]);
    }
  }
  for (int mode = 0; kind.modes > 1 && mode < kind.modes; ++mode) {
    std::vector<Use>& uses = shape.alternatives.emplace_back();
    const std::vector<int> tables = tables_in(kind, mode);
    for (int index = 0; index < count(choices); ++index) {
      if (!kind.is_pooled[index] && count(choices[index]) > 1) {
        append_uses(choices[index][tables[index]], uses);
      }
    }
    tidy(uses);
  }
  return shape;
}

void Pooling::rewrite() {
  for (int resource = 0; resource < count(in_pool_); ++resource) {
    if (!in_pool_[resource]) {
      groups_.push_back({{resource}, original_->resources[resource].capacity});
    }
  }
  pooled_ = *original_;
  pooled_.resources.clear();
  groups_with_.resize(in_pool_.size());
  for (const Group& group : groups_) {
    const int number = pooled_.add_resource({"", group.capacity});
    std::ranges::for_each(group.units, [&](int unit) { groups_with_[unit].push_back(number); });
  }
  std::vector<Operation> shapes;
  shapes.reserve(kinds_.size());
  for (Kind& kind : kinds_) {
    shapes.push_back(shape_of(kind));
  }
  for (int op = 0; op < count(kind_of_); ++op) {
    const Operation& source = original_->operations[op];
    Operation& operation = pooled_.operations[op];
    operation.uses = kind_of_[op] < 0 ? std::vector<Use>{} : shapes[kind_of_[op]].uses;
    operation.alternatives = kind_of_[op] < 0 ? Choice{} : shapes[kind_of_[op]].alternatives;
    append_uses(source.uses, operation.uses);
    tidy(operation.uses);
  }
}

Schedule Pooling::pool(Schedule schedule) const {
  for (int op = 0; op < count(kind_of_); ++op) {
    if (kind_of_[op] < 0) {
      continue;
    }
    const Kind& kind = kinds_[kind_of_[op]];
    const auto& alternatives = original_->operations[op].alternatives;
    const Table held = normal_table(alternatives[schedule.alternatives[op]]);
    int combination = 0;
    while (normal_table(alternatives[kind.factors.alternative_of[combination]]) != held) {
      ++combination;
    }
    int mode = 0;
    for (int index = 0, scale = 1; index < count(kind.is_pooled); ++index) {
      const int options = count(kind.factors.choices[index]);
      mode += kind.is_pooled[index] ? 0 : scale * (combination % options);
      scale *= kind.is_pooled[index] ? 1 : options;
      combination /= options;
    }
    schedule.alternatives[op] = mode;
  }
  return schedule;
}

Schedule Pooling::assign_units(Schedule schedule) const {
  struct Slot {
    std::vector<const Choice*> claims;
    std::vector<int*> tables;
  };
  std::map<Time, Slot> slots;
  std::vector<std::vector<int>> tables(kind_of_.size());
  std::vector<Use> fixed;  // With their times as offsets.
  for (int op = 0; op < count(kind_of_); ++op) {
    const auto hold = [&](const std::vector<Use>& uses) {
      for (const auto& [resource, amount, offset, cycles] : uses) {
        if (in_pool_[resource]) {
          fixed.push_back({resource, amount, schedule.starts[op] + offset, cycles});
        }
      }
    };
    hold(original_->operations[op].uses);
    if (kind_of_[op] >= 0) {
      const Kind& kind = kinds_[kind_of_[op]];
      tables[op] = tables_in(kind, schedule.alternatives[op]);
      for (int index = 0; index < count(kind.is_pooled); ++index) {
        const Choice& choice = kind.factors.choices[index];
        if (!kind.is_pooled[index]) {
          hold(choice[tables[op][index]]);
          continue;
        }
        Slot& slot = slots[floor_mod(schedule.starts[op] + choice[0][0].offset, schedule.ii)];
        slot.claims.push_back(&choice);
        slot.tables.push_back(&tables[op][index]);
      }
    }
  }
  const std::vector<Use> folded = fold_table(fixed, schedule.ii);
  std::vector<std::int64_t> room(in_pool_.size());
  for (const auto& [time, slot] : slots) {
    for (int resource = 0; resource < count(room); ++resource) {
      const auto later = std::ranges::upper_bound(
          folded, std::pair(resource, time), {},
          [](const Use& use) { return std::pair(use.resource, use.offset); });
      const bool is_held = later != folded.begin() && later[-1].resource == resource &&
                           time < later[-1].offset + later[-1].cycles;
      room[resource] = original_->resources[resource].capacity - (is_held ? later[-1].amount : 0);
    }
    const std::vector<int> chosen = serve(slot.claims, room);
    for (int claim = 0; claim < count(chosen); ++claim) {
      *slot.tables[claim] = chosen[claim];
    }
  }
  for (int op = 0; op < count(kind_of_); ++op) {
    if (kind_of_[op] >= 0) {
      schedule.alternatives[op] = kinds_[kind_of_[op]].factors.alternative_with(tables[op]);
    }
  }
  return schedule;
}

}  // namespace loopfold::units
