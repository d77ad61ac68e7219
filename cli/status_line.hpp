// A line on standard error that is redrawn while work goes on, and wiped when it ends.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

namespace loopfold::cli {

class StatusLine {
 public:
  /// Gives the line, in ASCII, for the seconds since the start. It runs under `hold`'s lock.
  using Describe = std::function<std::string(double seconds)>;

  /// Draws from `delay` on, if `wanted` and standard error is a terminal.
  StatusLine(bool wanted, std::chrono::milliseconds delay, Describe describe);
  ~StatusLine();
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;

  /// Guards what `describe` reads.
  [[nodiscard]] std::unique_lock<std::mutex> hold() { return std::unique_lock(mutex_); }
  /// Makes room for other output. Call it under `hold`.
  void wipe();

 private:
  void keep_drawing(std::chrono::milliseconds delay);

  Describe describe_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool finished_ = false;
  std::size_t drawn_ = 0;
  std::thread thread_;
};

}  // namespace loopfold::cli
