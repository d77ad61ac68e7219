// An operation's reservation table folded onto the kernel of one II.
#pragma once

#include <span>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold {

/// The same load in each slot, as uses that neither pass the II nor overlap on one resource, sorted
/// by resource and offset. No offset is negative.
std::vector<Use> fold_table(std::span<const Use> uses, Time ii);

/// The cycles for which the use would fill its resource.
double share_of(const Problem& problem, const Use& use);
/// Per resource, the shares of all uses but the alternatives.
std::vector<double> fixed_shares(const Problem& problem);

/// What each operation holds under each of its alternatives, as uses with an offset below the II
/// that neither pass the II nor overlap on one resource.
class Footprints {
 public:
  Footprints(const Problem& problem, Time ii);

  /// An operation without alternatives has one mode.
  [[nodiscard]] int modes(int op) const { return first_mode_[op + 1] - first_mode_[op]; }

  [[nodiscard]] std::span<const Use> of(int op, int mode) const {
    const int index = first_mode_[op] + mode;
    return {uses_.data() + first_use_[index], uses_.data() + first_use_[index + 1]};
  }

  /// False if the operation, in this mode, overloads a resource all by itself.
  [[nodiscard]] bool fits_alone(int op, int mode) const;

 private:
  void add_mode(const std::vector<Use>& fixed, const std::vector<Use>& chosen, Time ii);

  const Problem& problem_;
  std::vector<int> first_mode_;
  std::vector<int> first_use_;
  std::vector<Use> uses_;
};

}  // namespace loopfold
