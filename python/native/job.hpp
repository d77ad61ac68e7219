// A search on a thread of its own, which never touches the interpreter. Python waits for it on a
// file descriptor, so the GIL is free and Ctrl-C interrupts the wait like any other.
#pragma once

#include <array>
#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "loopfold/options.hpp"

namespace loopfold::python {

class Job {
 public:
  using Texts = std::vector<std::string>;
  using Work = std::function<Texts(Options&)>;

  /// Starts `work`, with the job's cancel flag and progress callback set in `options`, and
  /// its log if `logs`.
  Job(Options options, bool logs, Work work);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  /// Cancels the work and waits for it.
  ~Job();

  /// Becomes readable when the work has ended.
  int descriptor() const { return pipe_.ends[0]; }
  void cancel() { cancelled_ = true; }
  /// What was reported since the last call.
  std::vector<Progress> take_progress();
  Texts take_log();
  /// Waits for the work, and returns or throws what it did.
  Texts answer();

 private:
  struct Pipe {
    Pipe();
    ~Pipe();
    std::array<int, 2> ends = {};
  };

  void run(Options& options, bool logs, const Work& work);

  Pipe pipe_;
  std::atomic<bool> cancelled_ = false;
  std::mutex reports_mutex_;  ///< Guards the next two.
  std::vector<Progress> progress_;
  Texts log_;
  Texts answer_;
  std::exception_ptr failure_;
  std::jthread thread_;  ///< Last, so that it ends before what it uses.
};

}  // namespace loopfold::python
