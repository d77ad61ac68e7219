// What a search may still spend. Every step counts its work in ticks, a few nanoseconds each, and
// the phases share ticks out, so the clock decides only when a run ends, never what it does.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>

#include "loopfold/options.hpp"
#include "solver/core/monitor.hpp"

namespace loopfold {

class Budget {
 public:
  static constexpr std::int64_t ticks_per_effort = 200'000;

  /// Unlimited.
  Budget() = default;
  explicit Budget(const Options& options);

  /// Ends this much sooner by the clock, but no sooner than halfway.
  void hold_back(double seconds) { seconds_ -= std::min(seconds, seconds_ / 2); }

  /// At most `ticks` of this budget. What the part spends, this one spends too.
  [[nodiscard]] Budget part(std::int64_t ticks);
  /// A part that ends after this fraction of the effort, or of the time limit.
  [[nodiscard]] Budget share(double fraction);
  /// A copy for another thread, with its own ticks and current step; it also ends when `stop` is
  /// set.
  [[nodiscard]] Budget fork(const std::atomic<bool>& stop) const;

  /// Counts work; false once the budget is exhausted.
  bool spend(std::int64_t ticks) {
    spent_ += ticks;
    if (spent_ >= next_poll_) {
      poll();
    }
    return (parent_ == nullptr || parent_->spend(ticks)) && !ended_ && spent_ < limit_;
  }

  [[nodiscard]] bool exhausted();
  [[nodiscard]] std::int64_t spent() const { return spent_; }
  /// An estimate when the clock is the limit.
  [[nodiscard]] std::int64_t ticks_left() const;
  /// For solvers that keep their own clock. Infinite under an effort, where the clock must not
  /// count.
  [[nodiscard]] double seconds_left() const;
  [[nodiscard]] double seconds_elapsed() const;

  /// A budget and all its parts have one monitor.
  [[nodiscard]] Monitor& monitor() { return parent_ != nullptr ? parent_->monitor() : monitor_; }
  [[nodiscard]] const Monitor& monitor() const {
    return parent_ != nullptr ? parent_->monitor() : monitor_;
  }

 private:
  void poll();

  Budget* parent_ = nullptr;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double seconds_ = std::numeric_limits<double>::infinity();
  std::int64_t limit_ = std::numeric_limits<std::int64_t>::max();
  std::int64_t spent_ = 0;
  std::int64_t next_poll_ = 0;  // Never, in a part that leaves the clock to its parent.
  const std::atomic<bool>* cancel_ = nullptr;
  const std::atomic<bool>* stop_ = nullptr;
  bool ended_ = false;
  Monitor monitor_;
};

}  // namespace loopfold
