#include "job.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>

namespace loopfold::python {

struct Job::State {
  State() {
    if (pipe2(pipe.data(), O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
  }

  ~State() {
    close(pipe[0]);
    close(pipe[1]);
  }

  void run(Options& options, bool logs, const Work& work) {
    try {
      options.cancel = &cancelled;
      options.on_progress = [this](const Progress& step) {
        const std::scoped_lock lock(reports_mutex);
        progress.push_back(step);
      };
      if (logs) {
        options.on_log = [this](std::string_view line) {
          const std::scoped_lock lock(reports_mutex);
          log.emplace_back(line);
        };
      }
      answer = work(options);
    } catch (...) {
      failure = std::current_exception();
    }
    // One byte always fits into an empty pipe.
    [[maybe_unused]] const auto written = write(pipe[1], "", 1);
  }

  std::array<int, 2> pipe = {};
  std::atomic<bool> cancelled = false;
  std::mutex reports_mutex;  ///< Guards the next two.
  std::vector<Progress> progress;
  Texts log;
  Texts answer;
  std::exception_ptr failure;
};

Job::Job(Options options, bool logs, Work work)
    : state_(std::make_shared<State>()),
      thread_([state = state_, options = std::move(options), logs,
               work = std::move(work)]() mutable { state->run(options, logs, work); }) {}

Job::Job(Work work) : Job({}, false, std::move(work)) { is_cancellable_ = false; }

Job::~Job() {
  cancel();
  if (!is_cancellable_ && thread_.joinable()) {
    thread_.detach();
  }
}

int Job::descriptor() const { return state_->pipe[0]; }

void Job::cancel() { state_->cancelled = true; }

std::vector<Progress> Job::take_progress() {
  const std::scoped_lock lock(state_->reports_mutex);
  return std::exchange(state_->progress, {});
}

Job::Texts Job::take_log() {
  const std::scoped_lock lock(state_->reports_mutex);
  return std::exchange(state_->log, {});
}

Job::Texts Job::answer() {
  if (thread_.joinable()) {
    thread_.join();
  }
  if (state_->failure) {
    std::rethrow_exception(state_->failure);
  }
  return state_->answer;
}

}  // namespace loopfold::python
