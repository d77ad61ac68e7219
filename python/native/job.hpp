// A call on a thread of its own, which never touches the interpreter. Python waits for it on a file
// descriptor, so the GIL is free and Ctrl-C interrupts the wait like any other. Merely releasing
// the GIL would not do: a daemon thread that takes it back during shutdown aborts the process.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "loopfold/options.hpp"

namespace loopfold::python {

class Job {
 public:
  using Texts = std::vector<std::string>;
  using Work = std::function<Texts(Options&)>;

  /// Starts a search, with the job's cancel flag and progress callback set in `options`, and its
  /// log if `logs`.
  Job(Options options, bool logs, Work work);
  /// Starts work that heeds no cancel flag, such as reading a pipe.
  explicit Job(Work work);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  /// Cancels a search and waits for it. Other work is left to end by itself.
  ~Job();

  /// Becomes readable when the work has ended.
  int descriptor() const;
  void cancel();
  /// What was reported since the last call.
  std::vector<Progress> take_progress();
  Texts take_log();
  /// Waits for the work, and returns or throws what it did.
  Texts answer();

 private:
  struct State;

  std::shared_ptr<State> state_;  ///< Shared with the thread, which may outlive the job.
  bool is_cancellable_ = true;
  std::jthread thread_;
};

}  // namespace loopfold::python
