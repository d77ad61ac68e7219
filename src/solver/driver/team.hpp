// A portfolio on each of several threads. They meet only between turns, and in a fixed order, so
// the result does not depend on which is faster.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solver/driver/portfolio.hpp"

namespace loopfold::solving {

class Team : public Search {
 public:
  /// Makes the engines of the thread with that number.
  using Table = std::function<std::vector<Entry>(const Task&, int thread)>;

  Team(const Task& task, const Loop& loop, const Table& table);

  bool take_turn(std::int64_t ticks) override;

 private:
  struct Thread {
    Thread(const Task& task, const Loop& loop, const Table& table, int number,
           const std::atomic<bool>& stop);

    Options options;
    Budget budget;
    Incumbent incumbent;
    std::optional<Portfolio> portfolio;
  };

  Task task_;
  std::atomic<bool> stop_ = false;
  std::vector<std::unique_ptr<Thread>> threads_;
};

}  // namespace loopfold::solving
