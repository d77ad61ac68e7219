// Ctrl-C and SIGTERM end a search with its best result, rather than the process.
#pragma once

#include <atomic>
#include <csignal>

namespace loopfold::cli {

/// Makes a closed pipe and a file size limit errors of `write`, which can be handled.
void ignore_write_signals();

/// From now on a signal sets the flag, unless it was ignored at entry. Another, over a second
/// later, ends the process.
std::atomic<bool>& catch_interrupts();

/// While it lives, the signals that end a process wait.
class SignalsDeferred {
 public:
  SignalsDeferred();
  ~SignalsDeferred();
  SignalsDeferred(const SignalsDeferred&) = delete;
  SignalsDeferred& operator=(const SignalsDeferred&) = delete;

 private:
  sigset_t previous_{};
};

}  // namespace loopfold::cli
