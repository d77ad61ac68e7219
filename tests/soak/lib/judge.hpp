// Holds one call of the public API against enumeration.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "soak/lib/contenders.hpp"
#include "support/enumerate.hpp"

namespace loopfold::soak {

/// A problem and what is asked about it.
struct Trial {
  Problem problem;
  Objective objective = Objective::length;
  std::optional<Time> ii = {};  ///< Work at this II only.
  bool hinted = false;          ///< Start from a schedule at an II one above the least.
  std::uint64_t seed = 0;
  int unroll = 1;
};

/// A third of the trials have only what every method takes, and a third have every kind of
/// resource and limit. Two in five add the rules on results, stages, registers and the clock, and
/// a few of those are unrolled.
Trial draw_trial(std::uint64_t seed, int max_operations);

/// Enumeration's answers to a trial, each computed once.
class Truth {
 public:
  explicit Truth(const Trial& trial);

  [[nodiscard]] const Trial& trial() const { return trial_; }
  /// The problem as it is scheduled: unrolled, if the trial asks for that.
  [[nodiscard]] const Problem& kernel() const { return kernel_; }
  [[nodiscard]] const testing::Optimum& best() const { return best_; }
  const testing::Optimum& at(Time ii);

 private:
  const Trial& trial_;
  Problem kernel_;
  testing::Optimum best_;
  std::map<Time, testing::Optimum> by_ii_;
};

struct Verdict {
  enum class Kind {
    closed,   ///< A proven answer, or a bound that meets the optimum.
    sound,    ///< All that it claims is true, but a gap remains.
    refused,  ///< The method does not take this problem.
    fault,
  };

  Kind kind = Kind::sound;
  std::string rule = {};    ///< What went wrong, in words that other instances of it share.
  std::string detail = {};  ///< The answer, and enumeration's.
};

Verdict judge(const Contender& contender, Truth& truth, std::int64_t effort);

}  // namespace loopfold::soak
