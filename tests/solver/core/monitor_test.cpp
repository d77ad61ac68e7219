#include "solver/core/monitor.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/core/incumbent.hpp"

namespace loopfold {
namespace {

TEST(Monitor, APartCountsForItsBudgetAndSharesItsStep) {
  Budget budget({.stats = true});
  Budget part = budget.part(10);
  part.monitor().begin("inner");
  part.monitor().add(&Statistics::nodes, 3);
  part.monitor().note_model(10, 20);
  budget.monitor().note_model(25, 1);
  EXPECT_EQ(budget.monitor().step(), "inner");
  EXPECT_EQ(budget.monitor().statistics("x"),
            (Statistics{.closed_by = "x", .nodes = 3, .variables = 10, .constraints = 20}));
}

TEST(Monitor, ALogAloneGivesNoStatistics) {
  std::vector<std::string> lines;
  Monitor monitor({.on_log = [&](std::string_view line) { lines.emplace_back(line); }});
  monitor.resume("search");
  monitor.tried(7, "ruled out");
  ASSERT_EQ(lines.size(), 1U);
  EXPECT_TRUE(lines[0].ends_with(" s  search: II 7: ruled out")) << lines[0];
  EXPECT_FALSE(monitor.statistics("search"));
}

TEST(Monitor, ThreadsShareTheCountsAndTheLogButNotTheStep) {
  int lines = 0;
  Budget budget({.stats = true, .on_log = [&](std::string_view) { ++lines; }});
  const std::atomic<bool> stop = false;
  {
    std::vector<std::jthread> threads;
    for (int thread = 0; thread < 4; ++thread) {
      threads.emplace_back([own = budget.fork(stop)]() mutable {
        own.monitor().resume("helper");
        for (Time ii = 1; ii <= 500; ++ii) {
          own.monitor().tried(ii, "ruled out");
        }
      });
    }
  }
  EXPECT_EQ(lines, 2000);
  EXPECT_EQ(budget.monitor().statistics("")->iis_tried, 2000);
  EXPECT_EQ(budget.monitor().step(), "mii");
}

TEST(Monitor, AnAbsorbedImprovementKeepsTheStepThatMadeIt) {
  const Problem problem{.operations = {{"a"}}};
  const Options options;
  const std::atomic<bool> stop = false;
  Budget budget(options);
  Budget forked = budget.fork(stop);
  const NormalForm form(problem);
  Incumbent incumbent(form, options, budget, 9);
  Incumbent helper(form, options, forked, 9);
  budget.monitor().resume("first");
  incumbent.refute(1, 2);
  forked.monitor().resume("second");
  helper.refute(1, 1);
  incumbent.absorb(helper);
  EXPECT_EQ(incumbent.closed_by(), "first");
  helper.refute(1, 4);
  incumbent.absorb(helper);
  EXPECT_EQ(incumbent.closed_by(), "second");
}

}  // namespace
}  // namespace loopfold
