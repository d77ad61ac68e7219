// An operation's reservation table folded onto the kernel of one II.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold {

/// The same load in each slot, as uses that neither pass the II nor overlap on one resource, sorted
/// by resource and offset. No offset is negative.
std::vector<Use> fold_table(std::span<const Use> uses, Time ii);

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

  /// Also rules out each alternative that takes more of a resource than the other operations must
  /// leave of it in one II.
  void rule_out_by_counting();
  /// False only if no schedule at this II has the operation in this mode.
  [[nodiscard]] bool is_usable(int op, int mode) const {
    return ruled_out_.empty() ? fits_alone(op, mode) : !ruled_out_[first_mode_[op] + mode];
  }

 private:
  void add_mode(const std::vector<Use>& fixed, const std::vector<Use>& chosen, Time ii);

  /// Per resource, what the operation's usable modes all take at least.
  [[nodiscard]] std::map<int, Wide> least_demands(int op) const;

  const Problem& problem_;
  Time ii_;
  std::vector<bool> ruled_out_;  // Per mode of every operation, once counted.
  std::vector<int> first_mode_;
  std::vector<int> first_use_;
  std::vector<Use> uses_;
};

}  // namespace loopfold
