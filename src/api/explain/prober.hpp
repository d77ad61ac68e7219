// Solves the many variants of a problem that an explanation needs, all out of one budget.
#pragma once

#include <chrono>
#include <optional>

#include "loopfold/options.hpp"
#include "loopfold/result.hpp"

namespace loopfold::explaining {

class Prober {
 public:
  explicit Prober(const Options& options);

  /// Solves as the user's options ask, with at most this share of what is left.
  Result solve(const Problem& problem, double share);
  /// The same, but for the II alone and with the default method. `unknown` once nothing is left.
  /// With `max_unroll`, it takes the best factor up to that.
  Result probe(const Problem& problem, double share, std::optional<int> max_unroll = {});

  /// Hides this share of what is left from the calls that follow; 0 gives it back.
  void hold_back(double share);
  /// The share of what is left that this effort, or as many milliseconds, would be.
  [[nodiscard]] double share_of(double effort) const;
  [[nodiscard]] bool exhausted() const;
  [[nodiscard]] double seconds_elapsed() const;
  [[nodiscard]] const Options& options() const { return options_; }
  /// Whether the result to explain came from those options.
  [[nodiscard]] bool has_solved() const { return has_solved_; }

 private:
  /// In units of effort where there is one, otherwise in seconds.
  [[nodiscard]] double left() const;

  const Options& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double effort_spent_ = 0;
  double held_back_ = 0;
  bool has_solved_ = false;
};

}  // namespace loopfold::explaining
