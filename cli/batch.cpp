// `loopfold batch`: workers take loops from one list, and record each under one lock.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <new>
#include <set>
#include <thread>
#include <utility>

#include "batch_journal.hpp"
#include "commands.hpp"
#include "idle_flags.hpp"
#include "output.hpp"
#include "request.hpp"
#include "signals.hpp"
#include "status_line.hpp"
#include "workers.hpp"

namespace loopfold::cli {
namespace {

constexpr std::int64_t most_jobs = 1024;

/// Absent for a file that turns out to be no loop.
std::optional<Outcome> solve_job(const Job& job, ReadOptions reading, const Options& options) {
  reading.instance = job.instance;
  std::shared_ptr<const Document> document = job.document;
  Outcome outcome;
  try {
    if (!document && !job.parsed) {
      document = std::make_shared<const Document>(read_document(job.path));
    }
    outcome.problem = job.parsed ? job.parsed() : parse_problem(*document, reading);
    document.reset();
    outcome.result = solve(outcome.problem, options);
  } catch (const std::bad_alloc&) {
    outcome.error = "out of memory";
  } catch (const std::exception& error) {
    if (document && is_companion_json(*document)) {
      return std::nullopt;
    }
    outcome.error = error.what();
  }
  if (!outcome.result && !outcome.error.starts_with(job.path)) {
    outcome.error.insert(0, job_label(job) + ": ");
  }
  return outcome;
}

struct Tally {
  std::map<std::string, std::size_t> by_status = {};
  std::size_t finished = 0;
  std::size_t loops = 0;
  std::size_t resumed = 0;
  std::size_t skipped = 0;

  void count(const std::string& status) {
    ++by_status[status];
    ++finished;
  }

  [[nodiscard]] std::string statuses() const {
    std::string text;
    for (const char* status : {"optimal", "feasible", "infeasible", "unknown", "error"}) {
      if (by_status.contains(status)) {
        text += fmt::format(", {} {}", by_status.at(status), status);
      }
    }
    return text;
  }

  [[nodiscard]] std::string bar(double seconds) const {
    constexpr std::size_t width = 20;
    const std::string filled(width * finished / std::max<std::size_t>(loops, 1), '#');
    return fmt::format("[{:.<{}}] {}/{}, {:.0f} s{}", filled, width, finished, loops, seconds,
                       statuses());
  }

  [[nodiscard]] std::string summary(double seconds) const {
    return fmt::format("{} of {} loop{} in {:.2f} s{}{}{}\n", finished, loops,
                       loops == 1 ? "" : "s", seconds, statuses(),
                       resumed > 0 ? fmt::format("; {} from the earlier run", resumed) : "",
                       skipped > 0 ? fmt::format("; other files skipped: {}", skipped) : "");
  }

  [[nodiscard]] Exit exit_status() const {
    if (finished < loops) {
      return Exit::out_of_budget;
    }
    if (by_status.contains("error")) {
      return Exit::bad_input;
    }
    if (by_status.contains("unknown")) {
      return Exit::out_of_budget;
    }
    return by_status.contains("infeasible") ? Exit::refuted : Exit::success;
  }
};

/// Drops the jobs that the journal has, and counts them.
Tally resume_jobs(Jobs& jobs, const Journal& journal) {
  std::map<std::string, std::string> earlier;
  for (const Record& record : journal.earlier()) {
    earlier[record.key] = record.status;
  }
  Tally tally{.loops = jobs.list.size(), .skipped = jobs.skipped};
  std::erase_if(jobs.list, [&](const Job& job) {
    const auto found = earlier.find(job_key(job.path, job.instance));
    if (found != earlier.end()) {
      tally.count(found->second);
    }
    return found != earlier.end();
  });
  tally.resumed = tally.finished;
  return tally;
}

/// The readers' notes, which wait here until the progress bar is out of their way.
class PendingNotes {
 public:
  void add(const std::string& message) {
    const std::scoped_lock lock(mutex_);
    messages_.push_back(message);
  }

  std::vector<std::string> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(messages_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> messages_;
};

class Batch {
 public:
  Batch(const Arguments& arguments, ReadOptions reading, PendingNotes& notes, Options options,
        Jobs jobs)
      : arguments_(arguments),
        reading_(std::move(reading)),
        notes_(notes),
        options_(std::move(options)),
        journal_(arguments),
        tally_(resume_jobs(jobs, journal_)),
        jobs_(std::move(jobs.list)),
        stop_(catch_interrupts()),
        line_(!arguments.has("quiet"), std::chrono::milliseconds(200),
              [this](double seconds) { return tally_.bar(seconds); }) {
    options_.cancel = &stop_;
    if (journal_.format() != RecordFormat::json) {
      note_idle(arguments, {"stats"}, "only JSON Lines holds statistics");
    }
  }

  Tally run(std::size_t workers) {
    run_on_threads(
        std::min(workers, jobs_.size()), [this] { work(); },
        [this](std::size_t threads) {
          const auto lock = line_.hold();
          line_.wipe();
          note(arguments_,
               fmt::format("the system refused a thread, so this runs with --jobs {}", threads));
        });
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    return tally_;
  }

 private:
  void work() {
    try {
      for (std::size_t i = next_++; i < jobs_.size() && !stop_; i = next_++) {
        record(jobs_[i], solve_job(jobs_[i], reading_, options_));
      }
    } catch (...) {
      const auto lock = line_.hold();
      failure_ = std::current_exception();
      stop_ = true;
    }
  }

  void record(const Job& job, const std::optional<Outcome>& outcome) {
    const auto lock = line_.hold();
    if (stop_) {
      return;  // The search was cut short, so --resume must give this loop its full budget.
    }
    if (!outcome) {
      --tally_.loops;
      ++tally_.skipped;
      return;
    }
    line_.wipe();
    for (const std::string& message : notes_.take()) {
      note(arguments_, message);
    }
    journal_.append(job, *outcome);
    tally_.count(outcome->status());
    if (!outcome->result && journal_.format() != RecordFormat::text) {
      tell("error", outcome->error);
    }
    for (const std::string& message : idle_rule_notes(arguments_, outcome->problem)) {
      if (noted_.insert(message).second) {
        note(arguments_, fmt::format("{}: {}", job_label(job), message));
      }
    }
  }

  const Arguments& arguments_;
  ReadOptions reading_;
  PendingNotes& notes_;
  Options options_;
  Journal journal_;
  Tally tally_;
  std::vector<Job> jobs_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool>& stop_;
  std::set<std::string> noted_;  ///< Each note is given once, however many loops share it.
  std::exception_ptr failure_;
  StatusLine line_;
};

}  // namespace

Exit run_batch(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const Options options = search_options(arguments);
  note_idle_max_unroll(arguments);
  const std::int64_t workers = integer_flag(arguments, "jobs", 0, most_jobs).value_or(1);
  PendingNotes notes;
  ReadOptions reading = read_options(arguments);
  reading.on_note = [&notes](const std::string& message) { notes.add(message); };
  Jobs jobs = find_jobs(arguments.paths, reading, arguments.value("output"));
  const Tally tally = jobs.list.empty()
                          ? Tally{}
                          : Batch(arguments, reading, notes, options, std::move(jobs))
                                .run(workers > 0 ? workers : std::thread::hardware_concurrency());
  if (tally.loops == 0) {
    throw Error("found no loops; in a folder, only files with a loop's extension count");
  }
  if (!arguments.has("quiet")) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    write_all(STDERR_FILENO, tally.summary(elapsed.count()));
  }
  if (tally.finished < tally.loops) {
    note(arguments,
         arguments.has("output") ? "interrupted; add --resume to continue" : "interrupted");
  }
  return tally.exit_status();
}

}  // namespace loopfold::cli
