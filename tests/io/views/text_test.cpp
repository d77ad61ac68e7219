#include "loopfold/text.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "loopfold/error.hpp"
#include "loopfold/io.hpp"

namespace loopfold {
namespace {

std::string text_of_schedule(const Problem& problem, Schedule schedule) {
  return to_text(problem, Result{.status = Status::feasible, .schedule = std::move(schedule)});
}

#define EXPECT_SHOWS(text, part) EXPECT_NE((text).find(part), std::string::npos) << (text)

TEST(TextView, GivesVerdictAndBounds) {
  const Problem problem{
      .name = "loop", .register_files = {{"gpr", 8}, {"vec"}}, .operations = {{.name = "a"}}};
  const std::string text = to_text(problem, Result{.status = Status::feasible,
                                                   .ii_lower_bound = 3,
                                                   .bounds = {3, 2},
                                                   .limits = {.max_stages = 2},
                                                   .objective = Objective::registers,
                                                   .schedule = Schedule{3, {0}},
                                                   .objective_value = 5,
                                                   .objective_lower_bound = 4,
                                                   .length = 1,
                                                   .stages = 1,
                                                   .max_live = {4, 1},
                                                   .seconds = 2});
  EXPECT_SHOWS(text, R"(loop: feasible
  II         3 (proven minimal)
  registers  5 (lower bound 4)
  length     1
  stages     1
  max live   gpr 4 of 8, vec 1
  II bounds  recurrence 3, resource 2
  limits     max_stages 2
  method     auto, 2.00 s
)");
}

TEST(TextView, LeavesOutWhatAnotherToolDoesNotClaim) {
  const Problem problem{
      .name = "loop", .register_files = {{"gpr"}, {"vec"}}, .operations = {{.name = "a"}}};
  const Result result = parse_result(
      R"({"ii": 3, "max_live": {"vec": 0}, "schedule": [{"operation": "a", "start": 0}]})",
      problem);
  EXPECT_SHOWS(to_text(problem, result), "  II         3 (lower bound 0)\n  max live   vec 0\n");
}

TEST(TextView, ShowsRunsOfSlotsAtALargeII) {
  const Problem problem{.resources = {{"tc", 1}, {"dma", 3}, {"idle", 1}},
                        .operations = {{.name = "mma", .uses = {{.resource = 0, .cycles = 16384}}},
                                       {.name = "copy", .alternatives = {{{2}}, {{1, 2, 100, 50}}}},
                                       {.name = "wait"}}};
  EXPECT_SHOWS(text_of_schedule(problem, {32768, {32768 + 30000, 0, 65536 + 120}, {0, 1, 0}}), R"(
  slot        | tc (1) | dma (3) | no resource
  ------------+--------+---------+------------
  0-99        | ~mma   |         | copy[0]
  100-119     | ~mma   | ~copy*2 |
  120-149     | ~mma   | ~copy*2 | wait[2]
  150-13615   | ~mma   |         |
  13616-29999 |        |         |
  30000-32767 | mma[1] |         |
  ------------+--------+---------+------------
  busy        | 50%    | 0%      |
)");
}

TEST(TextView, CountsAUseThatOverlapsItself) {
  const Problem problem{.resources = {{"r", 3}},
                        .operations = {{.name = "a", .uses = {{.resource = 0, .cycles = 9}}}}};
  EXPECT_SHOWS(text_of_schedule(problem, {4, {1}}), R"(
  0    | ~a*2
  1    | a[0] ~a*2
  2-3  | ~a*2
)");
}

TEST(TextView, SplitsManyResourcesOverTables) {
  Problem problem;
  Schedule schedule{.ii = 2};
  for (int i = 0; i < 400; ++i) {
    if (i < 40) {
      problem.add_resource({"unit" + std::to_string(i), 5});
    }
    problem.add_operation({.name = "op" + std::to_string(i), .uses = {{i % 40}}});
    schedule.starts.push_back(i / 40);
  }
  const std::string text = text_of_schedule(problem, schedule);
  for (int i = 0; i < 400; ++i) {
    EXPECT_SHOWS(text, " op" + std::to_string(i) + '[' + std::to_string(i / 80) + ']');
  }
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    EXPECT_LE(line.size(), 100U) << line;
  }
}

TEST(TextView, NamesOnlyAFewOfManyHolders) {
  Problem problem{.resources = {{"r", 1000}}};
  Schedule schedule{.ii = 2000};
  for (int i = 0; i < 1000; ++i) {
    problem.add_operation({.name = std::to_string(i), .uses = {{.cycles = 1000}}});
    schedule.starts.push_back(i);
  }
  const std::string text = text_of_schedule(problem, schedule);
  EXPECT_SHOWS(text, "999[0] ~0 ~1 ~2 ~3 and 995 more\n");
  EXPECT_LT(text.size(), 100'000U);
}

TEST(TextView, AlignsWideCharacters) {
  const Problem problem{.resources = {{"r", 1}},
                        .operations = {{.name = "乘法", .uses = {{0}}}, {.name = "é"}}};
  EXPECT_SHOWS(text_of_schedule(problem, {1, {0, 0}}), R"(
  slot | r (1)   | no resource
  -----+---------+------------
  0    | 乘法[0] | é[0]
)");
}

TEST(TextView, ShowsWhoHoldsWhichRegister) {
  const Problem problem{
      .register_files = {{.name = "v", .registers = {"v0", "v1", "v2"}}},
      .operations = {{.name = "ld2", .results = {{}, {.offset = 2}}},
                     {.name = "mla", .result = Value{}}},
      .dependences = {{0, 1, 3}, {.from = 0, .to = 1, .latency = 3, .result = 1}}};
  EXPECT_SHOWS(text_of_schedule(problem, {.ii = 4, .starts = {2, 5}, .registers = {{2, 0}, {0}}}),
               R"(
  v    | results
  -----+----------------
  v0   | ld2:1(0) mla(1)
  v2   | ld2:0(2-0)
  -----+----------------
  used | 2 of 3
)");
  EXPECT_THROW(text_of_schedule(problem, {.ii = 4, .starts = {2, 5}, .registers = {{3, 0}, {0}}}),
               Error);
}

TEST(TextView, ShowsTheClockAndTheArrivals) {
  const Problem problem{.operations = {{.name = "a", .delay_out = 1.5},
                                       {.name = "b", .delay_in = 2, .delay_out = 2},
                                       {.name = "c", .delay_in = 0.25}},
                        .dependences = {{0, 1, 1}, {1, 2, 0}},
                        .clock_period = 9};
  const std::string text = to_text(
      problem,
      Result{.status = Status::feasible, .schedule = Schedule{1, {0, 1, 1}}, .clock_period = 4});
  EXPECT_SHOWS(text, "  clock      4, longest chain 3.75: a -> b -> c\n");
  EXPECT_SHOWS(text, "  b       | a     | 1.5     | 0.5\n  c       | b     | 3.5     | 0.25\n");
}

TEST(TextView, ShowsAnUnrolledScheduleOfTheOriginalProblem) {
  const Problem problem{.resources = {{"r", 2}}, .operations = {{.name = "a", .uses = {{0}}}}};
  const std::string text = text_of_schedule(problem, {.ii = 3, .starts = {0, 4}, .unroll = 2});
  EXPECT_SHOWS(text, "  unroll     2, so the II per iteration is 3/2\n");
  EXPECT_SHOWS(text, "  0    | a#0[0]\n  1    | a#1[1]\n");
}

TEST(TextView, RefusesAnotherProblemsSchedule) {
  const Problem problem{.resources = {{"r", 1}},
                        .operations = {{.name = "a", .alternatives = {{{0}}}}}};
  EXPECT_THROW(text_of_schedule(problem, {1, {0, 0}}), Error);
  EXPECT_THROW(text_of_schedule(problem, {0, {0}}), Error);
  EXPECT_THROW(text_of_schedule(problem, {1, {0}, {1}}), Error);
}

TEST(TextView, EscapesWhatATerminalWouldObey) {
  EXPECT_EQ(printable("a\x1b[2J\r\n\x7f"), R"(a\x1b[2J\x0d\x0a\x7f)");
  EXPECT_EQ(printable("\xc2\x9b \xe2\x80\xa8"), R"(\u009b \u2028)");
  EXPECT_EQ(printable("\x9b \xe0\x80\x9b \xe4\xb9"), R"(\x9b \xe0\x80\x9b \xe4\xb9)");
  EXPECT_EQ(printable("π 乘 🙂 \\"), "π 乘 🙂 \\");
}

}  // namespace
}  // namespace loopfold
