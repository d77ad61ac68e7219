#include "solver/core/footprint.hpp"

#include <algorithm>
#include <tuple>

namespace loopfold {

std::vector<Use> fold_table(std::span<const Use> uses, Time ii) {
  std::vector<std::tuple<int, Time, Wide>> changes;
  for (const auto& [resource, amount, offset, cycles] : uses) {
    const Time end = offset % ii + cycles;
    changes.emplace_back(resource, 0, Wide{amount} * (end / ii));
    changes.emplace_back(resource, ii, -Wide{amount} * (end / ii));
    changes.emplace_back(resource, offset % ii, amount);
    changes.emplace_back(resource, end % ii, -amount);
  }
  std::ranges::sort(changes);
  std::vector<Use> folded;
  Wide held = 0;
  for (int index = 0; index + 1 < count(changes); ++index) {
    const auto& [resource, slot, change] = changes[index];
    const Time next = std::get<1>(changes[index + 1]);
    held += change;
    if (held > 0 && next > slot) {
      folded.push_back({resource, saturate(held), slot, next - slot});
    }
  }
  return folded;
}

double share_of(const Problem& problem, const Use& use) {
  return static_cast<double>(use.amount) * static_cast<double>(use.cycles) /
         static_cast<double>(std::max<std::int64_t>(problem.resources[use.resource].capacity, 1));
}

std::vector<double> fixed_shares(const Problem& problem) {
  std::vector<double> loads(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      loads[use.resource] += share_of(problem, use);
    }
  }
  return loads;
}

Footprints::Footprints(const Problem& problem, Time ii) : problem_(problem) {
  first_mode_.reserve(problem.operations.size() + 1);
  first_use_.reserve(problem.operations.size() + 1);
  uses_.reserve(problem.operations.size());
  first_mode_.push_back(0);
  first_use_.push_back(0);
  for (const Operation& operation : problem.operations) {
    if (operation.alternatives.empty()) {
      add_mode(operation.uses, {}, ii);
    }
    for (const std::vector<Use>& alternative : operation.alternatives) {
      add_mode(operation.uses, alternative, ii);
    }
    first_mode_.push_back(count(first_use_) - 1);
  }
}

void Footprints::add_mode(const std::vector<Use>& fixed, const std::vector<Use>& chosen, Time ii) {
  const int first = count(uses_);
  uses_.insert(uses_.end(), fixed.begin(), fixed.end());
  uses_.insert(uses_.end(), chosen.begin(), chosen.end());
  bool already_folded = true;
  for (int index = first; index < count(uses_); ++index) {
    const Use& use = uses_[index];
    already_folded = already_folded && use.amount > 0 && use.offset + use.cycles <= ii &&
                     (index == first || uses_[index - 1].resource < use.resource);
  }
  if (!already_folded) {
    const std::vector<Use> folded = fold_table(std::span(uses_).subspan(first), ii);
    uses_.resize(first);
    uses_.insert(uses_.end(), folded.begin(), folded.end());
  }
  first_use_.push_back(count(uses_));
}

bool Footprints::fits_alone(int op, int mode) const {
  return std::ranges::all_of(of(op, mode), [&](const Use& use) {
    return use.amount <= problem_.resources[use.resource].capacity;
  });
}

}  // namespace loopfold
