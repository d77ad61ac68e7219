// One search by the library, as the user sees it: live bounds, Ctrl-C and an exit status.
#pragma once

#include <optional>

#include "arguments.hpp"
#include "loopfold/options.hpp"
#include "status_line.hpp"

namespace loopfold::cli {

Exit exit_for(Status status);

/// Where an optimum lies: "7", "5..7", or ">= 5" while there is no value.
std::string value_range(std::int64_t lower_bound, std::optional<std::int64_t> value);

/// While it lives, a call given `options()` shows its bounds and ends on a signal.
class WatchedSearch {
 public:
  WatchedSearch(const Arguments& arguments, Options options);
  ~WatchedSearch();
  WatchedSearch(const WatchedSearch&) = delete;
  WatchedSearch& operator=(const WatchedSearch&) = delete;

  [[nodiscard]] const Options& options() const { return options_; }

 private:
  [[nodiscard]] std::string describe(double seconds) const;

  const Arguments& arguments_;
  Options options_;
  std::optional<Progress> progress_;
  StatusLine line_;
};

}  // namespace loopfold::cli
