// The slots of a kernel as bins, for operations that hold their resources in their first cycle
// only. The circuits are always kept; a bin may be overfull.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/packing/circuits.hpp"

namespace loopfold::packing {

/// An amount of each resource, narrow enough for one vector instruction.
using Amounts = std::array<std::int16_t, 8>;

struct Demands {
  Amounts capacity = {};
  std::vector<Amounts> of = {};  ///< Per operation.

  /// The operations that demand something.
  [[nodiscard]] int items() const {
    return count(of) - static_cast<int>(std::ranges::count(of, Amounts{}));
  }

  /// Absent unless every use is in its operation's first cycle, and few resources can be short.
  /// Very large amounts are rounded against the schedule.
  static std::optional<Demands> make(const Problem& problem);
};

class Bins {
 public:
  /// First fit by falling size around the circuits, with as many slots added as that takes.
  Bins(const Demands& demands, const Circuits& circuits, Schedule of_circuits, Budget& budget);

  [[nodiscard]] int size() const { return count(contents_); }
  [[nodiscard]] const Circuits& circuits() const { return *circuits_; }
  /// The II at which the circuits were first placed.
  [[nodiscard]] int placed() const { return placed_; }
  /// It keeps only the circuits until it is staged.
  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  [[nodiscard]] const Amounts& demand(int op) const { return demands_->of[op]; }
  /// The load less the capacity, so positive where the bin is overfull.
  [[nodiscard]] const Amounts& excess(int bin) const { return excess_[bin]; }
  [[nodiscard]] const std::vector<int>& contents(int bin) const { return contents_[bin]; }
  /// -1 for an operation that demands nothing.
  [[nodiscard]] int bin_of(int op) const { return bin_of_[op]; }
  /// Whether some bin was ever too full for its 16 bits, after which no load can be trusted.
  [[nodiscard]] bool has_overflowed() const { return has_overflowed_; }
  [[nodiscard]] bool is_overfull(int bin) const;
  [[nodiscard]] bool admits(int op, int bin) const {
    return circuits_->start_in(op, bin, schedule_).has_value();
  }

  /// To the bin of that start.
  void move(int op, Time start);
  /// Empty ones, at the end.
  void add(int bins);
  /// Cuts a slot out of the kernel and puts its operations where they overfill least. The II stays
  /// at or above the recurrence bound.
  void remove(int bin, Budget& budget);

 private:
  void insert(int op, int bin);
  void first_fit(std::vector<int> operations, int first_bin, Budget& budget);
  void add_bin();
  void stretch_schedule();

  const Demands* demands_;
  const Circuits* circuits_;
  Schedule schedule_;
  std::vector<Amounts> excess_;
  std::vector<std::vector<int>> contents_;
  std::vector<int> bin_of_;
  int placed_;
  bool has_overflowed_ = false;
};

inline Amounts operator+(Amounts left, const Amounts& right) {
  for (std::size_t lane = 0; lane < left.size(); ++lane) {
    left[lane] = static_cast<std::int16_t>(left[lane] + right[lane]);
  }
  return left;
}

inline Amounts operator-(Amounts left, const Amounts& right) {
  for (std::size_t lane = 0; lane < left.size(); ++lane) {
    left[lane] = static_cast<std::int16_t>(left[lane] - right[lane]);
  }
  return left;
}

/// The weighted sum of the positive lanes.
inline int overload(const Amounts& excess, const Amounts& weights = {1, 1, 1, 1, 1, 1, 1, 1}) {
  int total = 0;
  // Unrolled, the loop would no longer become vector instructions.
#pragma GCC unroll 1
  for (std::size_t lane = 0; lane < excess.size(); ++lane) {
    total += std::max<std::int16_t>(excess[lane], 0) * weights[lane];
  }
  return total;
}

}  // namespace loopfold::packing
