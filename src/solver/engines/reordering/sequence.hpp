// The kernel as a ring of nodes, with a cursor that goes round it. A change of order is tried at
// the cursor, and issued only until the machine is in step with the old order again. The steps
// hold waits rather than times, so nothing beyond that changes, and a try costs the same in code of
// any length.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/engines/reordering/issuer.hpp"

namespace loopfold::reordering {

/// The nodes in the order of the kernel, from its start on, and per node its stage.
struct KernelOrder {
  std::vector<int> nodes;
  std::vector<std::int64_t> stages;
};

class Sequence {
 public:
  /// Issues each node as early as it can. Absent if that breaks a slot bound.
  static std::optional<Sequence> time(const Code& code, const KernelOrder& order);
  /// Takes a valid schedule as it is. Absent if its II is too small or its times too large.
  static std::optional<Sequence> of(const Code& code, const Schedule& schedule);

  [[nodiscard]] const Code& code() const { return *code_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] Time ii() const { return ii_; }
  /// Summed over the kernel.
  [[nodiscard]] std::int64_t excess() const { return excess_; }
  /// Counted from the cursor, up to the size.
  const Step& operator[](int index) const { return ring_[place(index)]; }
  /// Whether the arc orders two nodes of the lap that begins at the cursor.
  [[nodiscard]] bool binds(const Predecessor& arc, int to) const {
    return issuer_.copy(arc.from) + arc.distance == issuer_.copy(to);
  }
  [[nodiscard]] const Issuer& issuer() const { return issuer_; }
  [[nodiscard]] const Pressure& pressure() const { return pressure_; }
  /// Without registers.
  [[nodiscard]] Schedule schedule() const;

  /// These two move the cursor.
  void advance();
  void rewind(int steps);
  /// Puts the nodes after the cursor into this order, which keeps their dependences, if that costs
  /// at most `allowance` cycles. Each unit of tightness costs `fee`. Registers that fit go on
  /// fitting. `holding` has a bit for each of the first nodes that is to hold back.
  bool reorder(std::span<const int> nodes, double allowance, double fee, std::uint64_t holding = 0);
  /// The ticks since the last call.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  Sequence(const Code& code, const std::vector<int>& copies);
  [[nodiscard]] int place(int index) const {
    return cursor_ + index < size_ ? cursor_ + index : cursor_ + index - size_;
  }
  Step& at(int index) { return ring_[place(index)]; }
  /// The rise of the strain under `trial_`. Absent if it overfills registers that fitted.
  std::optional<Strain> count_registers(int moved);
  /// Issues `trial_` and what follows it, and returns the rise of the II.
  std::optional<Time> issue_until_in_step(int moved, Time allowance);

  const Code* code_;
  Issuer issuer_;
  Pressure pressure_;
  std::vector<Step> ring_;
  int size_;
  int cursor_ = 0;
  Time ii_ = 0;
  std::int64_t excess_ = 0;
  std::vector<Step> trial_;
  int trial_size_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::reordering
