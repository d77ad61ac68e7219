// One question and all the work on it so far. It can be paused and resumed, and it turns to the
// costlier reasoning only after the search has spent as much without an answer.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "exact/attempt.hpp"
#include "exact/projection.hpp"

namespace loopfold::exact {

/// `automatic` picks by the II and the uses; the others force one model, for tests.
enum class Engine { automatic, slots, order };

struct Tactics {
  Engine engine = Engine::automatic;
  search::Style style = {};
  std::uint64_t seed = 0;
};

class Probe {
 public:
  /// `declined`: too large for every model, so resuming is pointless.
  enum class Answer { found, refuted, paused, declined };

  Probe(const Problem& problem, const Machine& machine, const Question& question,
        const Tactics& tactics);

  /// Searches for about `ticks`. Preparing the model is not held to that.
  Answer run(Budget& budget, std::int64_t ticks);

  [[nodiscard]] const Question& question() const { return question_; }
  /// After `found`. It keeps the rules that the question heeds.
  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  /// After `refuted`: the last II for which the proof holds.
  [[nodiscard]] Time refuted_until() const { return refuted_until_; }

  void lower_target(std::int64_t target);
  /// Makes the search look near this schedule first.
  void follow(Schedule schedule);

 private:
  static constexpr int max_depth = 2;

  struct Line {
    std::unique_ptr<Attempt> attempt;
    int share;
  };

  std::optional<Answer> prepare(Budget& budget);
  std::optional<Answer> deepen(Budget& budget);
  void build_attempts(Budget& budget);
  [[nodiscard]] bool slots_are_natural() const;
  [[nodiscard]] std::int64_t cost_of_deepening() const;

  const Problem& problem_;
  const Machine& machine_;
  Question question_;
  Tactics tactics_;
  std::optional<Projection> projection_;
  std::vector<Line> lines_;
  std::optional<Schedule> guide_;
  Schedule schedule_;
  Time refuted_until_;
  std::int64_t searched_ = 0;
  int depth_ = 0;
};

}  // namespace loopfold::exact
