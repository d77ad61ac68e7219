#include "job.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace loopfold::python {

Job::Pipe::Pipe() {
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  }
}

Job::Pipe::~Pipe() {
  close(ends[0]);
  close(ends[1]);
}

Job::Job(Options options, bool logs, Work work)
    : thread_([this, options = std::move(options), logs, work = std::move(work)]() mutable {
        run(options, logs, work);
      }) {}

Job::~Job() { cancel(); }

void Job::run(Options& options, bool logs, const Work& work) {
  try {
    options.cancel = &cancelled_;
    options.on_progress = [this](const Progress& progress) {
      const std::scoped_lock lock(reports_mutex_);
      progress_.push_back(progress);
    };
    if (logs) {
      options.on_log = [this](std::string_view line) {
        const std::scoped_lock lock(reports_mutex_);
        log_.emplace_back(line);
      };
    }
    answer_ = work(options);
  } catch (...) {
    failure_ = std::current_exception();
  }
  // One byte always fits into an empty pipe.
  [[maybe_unused]] const auto written = write(pipe_.ends[1], "", 1);
}

std::vector<Progress> Job::take_progress() {
  const std::scoped_lock lock(reports_mutex_);
  return std::exchange(progress_, {});
}

Job::Texts Job::take_log() {
  const std::scoped_lock lock(reports_mutex_);
  return std::exchange(log_, {});
}

Job::Texts Job::answer() {
  if (thread_.joinable()) {
    thread_.join();
  }
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  return answer_;
}

}  // namespace loopfold::python
