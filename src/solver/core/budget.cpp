#include "solver/core/budget.hpp"

#include <algorithm>

#include "solver/core/arithmetic.hpp"

namespace loopfold {

Budget::Budget(const Options& options) : cancel_(options.cancel), monitor_(options) {
  if (options.effort) {
    limit_ = saturating_product(*options.effort, ticks_per_effort);
  } else {
    seconds_ = options.time_limit;
  }
}

Budget Budget::part(std::int64_t ticks) {
  Budget part = *this;
  part.parent_ = this;
  part.limit_ = ticks;
  part.spent_ = 0;
  part.next_poll_ = infinity;
  return part;
}

Budget Budget::share(double fraction) {
  Budget share =
      part(static_cast<std::int64_t>(fraction * static_cast<double>(std::min(limit_, infinity))));
  share.seconds_ *= fraction;
  share.next_poll_ = 0;
  return share;
}

Budget Budget::fork(const std::atomic<bool>& stop) const {
  Budget copy = *this;
  copy.parent_ = nullptr;
  copy.stop_ = &stop;
  copy.next_poll_ = 0;
  copy.monitor_ = monitor();
  return copy;
}

bool Budget::exhausted() {
  if (next_poll_ < infinity) {
    poll();
  }
  return ended_ || spent_ >= limit_ || (parent_ != nullptr && parent_->exhausted());
}

std::int64_t Budget::ticks_left() const {
  const std::int64_t own = std::max<std::int64_t>(limit_ - spent_, 0);
  if (parent_ != nullptr) {
    return std::min(own, parent_->ticks_left());
  }
  const double by_clock = std::min(seconds_left() * 1000 * ticks_per_effort, 1e18);
  return std::min(own, static_cast<std::int64_t>(by_clock));
}

double Budget::seconds_left() const { return std::max(seconds_ - seconds_elapsed(), 0.0); }

double Budget::seconds_elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Budget::poll() {
  next_poll_ = spent_ + ticks_per_effort / 8;
  const auto is_set = [](const std::atomic<bool>* flag) {
    return flag != nullptr && flag->load(std::memory_order_relaxed);
  };
  ended_ = ended_ || is_set(cancel_) || is_set(stop_) || seconds_elapsed() >= seconds_;
}

}  // namespace loopfold
