// One search by the library, as the user sees it: live bounds, Ctrl-C and an exit status.
#include "search.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

#include "files.hpp"
#include "loopfold/names.hpp"
#include "output.hpp"
#include "signals.hpp"

namespace loopfold::cli {
std::string value_range(std::int64_t lower_bound, std::optional<std::int64_t> value) {
  if (!value) {
    return fmt::format(">= {}", lower_bound);
  }
  return lower_bound < *value ? fmt::format("{}..{}", lower_bound, *value) : std::to_string(*value);
}

Exit exit_for(Status status) {
  if (status == Status::unknown) {
    return Exit::out_of_budget;
  }
  return status == Status::infeasible ? Exit::refuted : Exit::success;
}

WatchedSearch::WatchedSearch(const Arguments& arguments, Options options)
    : arguments_(arguments),
      options_(std::move(options)),
      line_(!arguments.has("quiet"), std::chrono::seconds(1),
            [this](double seconds) { return describe(seconds); }) {
  options_.cancel = &catch_interrupts();
  options_.on_progress = [this](const Progress& progress) {
    const auto lock = line_.hold();
    progress_ = progress;
  };
  if (arguments.has("verbose")) {
    options_.on_log = [this](std::string_view text) {
      const auto lock = line_.hold();
      line_.wipe();
      write_all(STDERR_FILENO, fmt::format("{}\n", text));
    };
  }
}

WatchedSearch::~WatchedSearch() {
  if (*options_.cancel) {
    const auto lock = line_.hold();
    line_.wipe();
    note(arguments_, "interrupted; this is the best so far");
  }
}

std::string WatchedSearch::describe(double seconds) const {
  std::string line = fmt::format("{:.1f} s", seconds);
  if (progress_) {
    line += "  II " + value_range(progress_->ii_lower_bound, progress_->ii);
    if (progress_->ii && options_.objective != Objective::none) {
      line +=
          fmt::format("  {} {}", to_string(options_.objective),
                      value_range(progress_->objective_lower_bound, progress_->objective_value));
    }
  }
  return line + "  (Ctrl-C keeps the best so far)";
}

}  // namespace loopfold::cli
