// One engine under the driver, so that no other replaces a bad schedule before it is seen.
#pragma once

#include <gtest/gtest.h>

#include "loopfold/verify.hpp"
#include "solver/driver/call.hpp"
#include "solver/driver/portfolio.hpp"
#include "support/describe.hpp"

namespace loopfold::testing {

/// The turns grow from `ticks`, and the best schedule is verified after each.
inline void run_alone(solving::Call& call, std::unique_ptr<Engine> engine, int turns,
                      std::int64_t ticks) {
  const Task task = call.task();
  std::vector<solving::Entry> table;
  table.push_back({"alone", std::move(engine), {100, 100, 100, 100}});
  solving::Portfolio portfolio(task, call.loop(), std::move(table));
  for (bool is_alive = !task.incumbent.closed();
       is_alive && turns-- > 0 && !task.budget.exhausted(); ticks += ticks / 2) {
    is_alive = portfolio.take_turn(ticks);
    const std::optional<Schedule> schedule = task.incumbent.schedule();
    ASSERT_TRUE(!schedule || verify(call.stated(), *schedule).ok()) << describe(call.stated());
  }
}

}  // namespace loopfold::testing
