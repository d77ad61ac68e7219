#include "solver/core/monitor.hpp"

#include <cassert>
#include <chrono>
#include <functional>
#include <mutex>

namespace loopfold {

struct Monitor::Record {
  bool wants_statistics = false;
  std::function<void(std::string_view)> on_log;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::mutex mutex;  // Guards `statistics` and the calls of `on_log`.
  Statistics statistics;
};

Monitor::Monitor(const Options& options) {
  if (options.stats || options.on_log) {
    record_ = std::make_shared<Record>();
    record_->wants_statistics = options.stats;
    record_->on_log = options.on_log;
  }
}

void Monitor::note_model(std::int64_t variables, std::int64_t constraints) const {
  if (!record_) {
    return;
  }
  const std::scoped_lock lock(record_->mutex);
  Statistics& largest = record_->statistics;
  if (variables + constraints > largest.variables + largest.constraints) {
    largest.variables = variables;
    largest.constraints = constraints;
  }
}

std::optional<Statistics> Monitor::statistics(std::string_view closed_by) const {
  if (!record_ || !record_->wants_statistics) {
    return std::nullopt;
  }
  const std::scoped_lock lock(record_->mutex);
  Statistics statistics = record_->statistics;
  statistics.closed_by = closed_by;
  return statistics;
}

void Monitor::add_to_record(Counter counter, std::int64_t amount) const {
  assert(amount >= 0);
  const std::scoped_lock lock(record_->mutex);
  record_->statistics.*counter += amount;
}

void Monitor::write(fmt::string_view format, fmt::format_args arguments) const {
  if (!record_->on_log) {
    return;
  }
  const std::scoped_lock lock(record_->mutex);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - record_->start;
  record_->on_log(
      fmt::format("{:8.4f} s  {}: {}", elapsed.count(), step_, fmt::vformat(format, arguments)));
}

}  // namespace loopfold
