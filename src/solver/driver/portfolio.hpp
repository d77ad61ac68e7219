// The engines of one thread. In each turn, each works on each front for its share of the turn.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "solver/core/method.hpp"
#include "solver/driver/stride.hpp"
#include "solver/driver/turns.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::solving {

/// A row of a table of engines.
struct Entry {
  std::string_view name;  ///< For the log and the statistics.
  std::unique_ptr<Engine> engine;
  PerFront<int> percents;  ///< Of a turn.
  /// It sits out shorter turns, which would not repay its preparation.
  std::int64_t first_turn = 0;
  /// A heuristic's share shrinks with each turn in which it gains nothing, down to this percentage.
  /// A proof can take long without a sign of progress, so an exact search keeps its share.
  int faded_percent = 100;
};

class Portfolio : public Search {
 public:
  Portfolio(const Task& task, const Loop& loop, std::vector<Entry> entries);

  bool take_turn(std::int64_t ticks) override;
  /// Lets one engine, if the table has it, work on one front out of turn.
  void lead(std::string_view name, Front front, std::int64_t ticks);

 private:
  struct Lane {
    Stride stride;
    std::int64_t debt = 0;  // An engine cannot pause while it prepares, so it may overrun a share.
  };
  struct Runner {
    Entry entry;
    std::vector<Lane> lanes;  // By front.
    int fruitless_turns = 0;
  };

  /// False if the engine had nothing there that it could work on.
  bool work(Runner& runner, Front front, std::int64_t ticks);
  void bound_objective();

  Task task_;
  const Loop& loop_;
  std::vector<Runner> runners_;
  Time bounded_ii_ = 0;
};

}  // namespace loopfold::solving
