// Solves the many variants of a problem that an explanation needs, all out of one budget.
#pragma once

#include <chrono>

#include "loopfold/options.hpp"
#include "loopfold/result.hpp"

namespace loopfold::explaining {

class Prober {
 public:
  explicit Prober(const Options& options);

  /// Solves as the user's options ask, with at most this share of what is left.
  Result solve(const Problem& problem, double share);
  /// The same, but for the II alone and with the default method. `unknown` once nothing is left.
  Result probe(const Problem& problem, double share);

  /// Hides this share of what is left from the calls that follow; 0 gives it back.
  void hold_back(double share);
  [[nodiscard]] bool exhausted() const;
  [[nodiscard]] double seconds_elapsed() const;

 private:
  /// In units of effort where there is one, otherwise in seconds.
  [[nodiscard]] double left() const;

  const Options& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double effort_spent_ = 0;
  double held_back_ = 0;
};

}  // namespace loopfold::explaining
