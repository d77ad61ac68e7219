// Ctrl-C and SIGTERM end a search with its best result, rather than the process.
#include "signals.hpp"

#include <pthread.h>

#include <cstdint>
#include <ctime>

namespace loopfold::cli {
namespace {

// A handler can reach nothing but globals.
std::atomic<bool> interrupted = false;
std::atomic<std::int64_t> first_interrupt_ms = 0;

void handle_signal(int number, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  sigaction(number, &action, nullptr);
}

/// `timeout` and wrapper scripts deliver one signal twice, so a prompt repeat does not count.
void on_interrupt(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
  std::int64_t first_ms = 0;
  interrupted = true;
  if (!first_interrupt_ms.compare_exchange_strong(first_ms, now_ms) && now_ms - first_ms > 1000) {
    handle_signal(number, SIG_DFL);
    static_cast<void>(std::raise(number));
  }
}

}  // namespace

void ignore_write_signals() {
  handle_signal(SIGPIPE, SIG_IGN);
  handle_signal(SIGXFSZ, SIG_IGN);
}

std::atomic<bool>& catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM}) {
    // A shell has its background jobs ignore Ctrl-C, which is meant for the foreground.
    struct sigaction inherited{};
    if (sigaction(number, nullptr, &inherited) != 0 || inherited.sa_handler != SIG_IGN) {
      handle_signal(number, on_interrupt);
    }
  }
  return interrupted;
}

SignalsDeferred::SignalsDeferred() {
  sigset_t deferred;
  sigemptyset(&deferred);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    sigaddset(&deferred, number);
  }
  pthread_sigmask(SIG_BLOCK, &deferred, &previous_);
}

SignalsDeferred::~SignalsDeferred() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

}  // namespace loopfold::cli
