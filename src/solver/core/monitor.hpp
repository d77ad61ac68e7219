// How a call is watched: the step that is running, counters and a log. Every `Budget` leads to one.
// Unless the options ask for statistics or a log, each call here is one test of a pointer.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "loopfold/options.hpp"

namespace loopfold {

/// A copy has its own current step, and shares the counters and the log. So each thread takes a
/// copy, and all may count and log at once.
class Monitor {
 public:
  using Counter = std::int64_t Statistics::*;

  /// Records nothing.
  Monitor() = default;
  explicit Monitor(const Options& options);

  /// What a schedule or bound found now is credited to.
  [[nodiscard]] std::string_view step() const { return step_; }
  /// Names the step without a line in the log, for steps that take many turns. The name is a
  /// literal.
  void resume(std::string_view step) { step_ = step; }
  /// Names the step, and logs that it begins.
  void begin(std::string_view step) {
    resume(step);
    log("begins");
  }

  /// As in `add(&Statistics::conflicts, 12)`. It takes a lock, so a hot loop adds its own sum.
  void add(Counter counter, std::int64_t amount = 1) const {
    if (record_) {
      add_to_record(counter, amount);
    }
  }
  /// Keeps the size of the largest model.
  void note_model(std::int64_t variables, std::int64_t constraints) const;
  /// Counts and logs an attempt at one II.
  void tried(Time ii, std::string_view outcome) const {
    add(&Statistics::iis_tried);
    log("II {}: {}", ii, outcome);
  }

  /// Formats the line only if there is a log. It opens with the time and the step.
  template <typename... Arguments>
  void log(fmt::format_string<const Arguments&...> format, const Arguments&... arguments) const {
    if (record_) {
      write(format, fmt::make_format_args(arguments...));
    }
  }

  /// Absent unless the options asked for them.
  [[nodiscard]] std::optional<Statistics> statistics(std::string_view closed_by) const;

 private:
  struct Record;

  void add_to_record(Counter counter, std::int64_t amount) const;
  void write(fmt::string_view format, fmt::format_args arguments) const;

  std::shared_ptr<Record> record_;
  std::string_view step_ = "mii";  // Every call begins with the classic bounds.
};

}  // namespace loopfold
