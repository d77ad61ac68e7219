#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "io/formats/helpers.hpp"
#include "io/formats/json_value.hpp"
#include "io/views/pipeline.hpp"
#include "io/views/shown.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/views.hpp"
#include "random_listing.hpp"
#include "solver/core/random.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold {
namespace {

using testing::difference;

class EmitListing : public ::testing::Test {
 protected:
  testing::ScratchFolder folder;
  std::string machine =
      folder.write("machine.json", testing::machine_file(testing::listing_hardware()));
};

TEST_F(EmitListing, RandomListingsDoWhatTheSequentialLoopDoes) {
  int unrolled = 0;
  int with_copies = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    Random random(seed);
    const std::string text = testing::random_listing(random);
    const Listing listing = parse_listing(text, machine);
    const Result result = solve(listing.problem, {.method = Method::ims, .effort = 5});
    ASSERT_TRUE(result.schedule) << text;
    const std::string general = emit(listing, *result.schedule);
    unrolled += general.find("unrolled") != std::string::npos ? 1 : 0;
    with_copies += general.find("\ncopy ") != std::string::npos ? 1 : 0;
    for (std::int64_t trips = 0; trips <= std::min<std::int64_t>(2 * result.stages + 4, 16);
         ++trips) {
      ASSERT_EQ(difference(text, general, trips), "") << trips << " trips of\n" << text << general;
      const std::string exact = emit(listing, *result.schedule, {.trip_count = trips});
      ASSERT_EQ(difference(text, exact, trips), "") << text << exact;
    }
  }
  EXPECT_GT(unrolled, 20);
  EXPECT_GT(with_copies, 10);
}

TEST_F(EmitListing, LongProloguesLoopAndStillWork) {
  const std::string text = "st a[i] = k\nld r0 = a[i]\nxor r1 = r0, r1\n";
  const Listing listing = parse_listing(text, machine);
  const Schedule schedule{.ii = 2, .starts = {0, 101, 106}};
  const std::string general = emit(listing, schedule);
  EXPECT_LT(std::ranges::count(general, '\n'), 60) << general;
  for (const std::int64_t trips : {1, 30, 52, 53, 55, 56, 57, 58, 59, 100}) {
    EXPECT_EQ(difference(text, general, trips), "") << trips << "\n" << general;
    EXPECT_EQ(difference(text, emit(listing, schedule, {.trip_count = trips}), trips), "") << trips;
  }
}

TEST_F(EmitListing, TheSymbolicMachineCatchesMissingRenaming) {
  const std::string text = "ld r0 = a[i]\nst b[i] = r0\n";
  std::string code = emit(parse_listing(text, machine), {.ii = 1, .starts = {0, 4}});
  EXPECT_EQ(difference(text, code, 12), "");
  for (auto at = code.find("r0_1"); at != std::string::npos; at = code.find("r0_1")) {
    code.replace(at, 4, "r0_2");
  }
  EXPECT_NE(difference(text, code, 12), "");
}

TEST_F(EmitListing, RefusesWhatItCannotEmit) {
  const Listing listing = parse_listing("ld r0 = a[i]\nst b[i] = r0\n", machine);
  EXPECT_THROW(emit(listing, {.ii = 1, .starts = {0, 3}}), Error);
  EXPECT_THROW(emit(listing, {.ii = 1, .starts = {0, 1'000'000'000}}), Error);
  EXPECT_THROW(emit(listing, {.ii = 1, .starts = {0, 4}}, {.trip_count = -1}), Error);
  EXPECT_THROW(emit(Listing{listing.problem}, {.ii = 1, .starts = {0, 4}}), Error);
}

/// "name iteration@cycle" for everything that the JSON form of the code starts, sorted.
std::vector<std::string> emitted_starts(const std::string& json, std::int64_t kernel_passes) {
  const io::Source source("code.json", json);
  const io::JsonDocument document(source);
  const auto number = [](const io::JsonValue& object, const char* key) {
    return object.at(key).integer(io::any_time);
  };
  std::vector<std::string> starts;
  Time now = 0;
  std::int64_t counter = 0;
  for (const io::JsonValue& block : document.root().list("blocks")) {
    const bool is_formula = block.at("repeat").type() == io::JsonType::string;
    for (auto pass = is_formula ? kernel_passes : number(block, "repeat"); pass > 0; --pass) {
      for (const io::JsonValue& bundle : block.list("bundles")) {
        for (const io::JsonValue& issue : bundle.list("operations")) {
          starts.push_back(fmt::format("{} {}@{}", issue.at("operation").string(),
                                       counter + number(issue, "iteration"),
                                       now + number(bundle, "cycle")));
        }
      }
      now += number(block, "cycles");
      counter += number(block, "advance");
    }
  }
  std::ranges::sort(starts);
  return starts;
}

std::vector<std::string> scheduled_starts(const Problem& problem, const Schedule& schedule,
                                          std::int64_t trips) {
  std::vector<std::string> starts;
  for (std::size_t op = 0; op < problem.operations.size(); ++op) {
    for (std::int64_t iteration = 0; iteration < trips; ++iteration) {
      starts.push_back(fmt::format(
          "{} {}@{}", problem.operations[op].name, iteration,
          schedule.starts[op + iteration % schedule.unroll * problem.operations.size()] +
              iteration / schedule.unroll * schedule.ii));
    }
  }
  std::ranges::sort(starts);
  return starts;
}

TEST(EmitProblem, StartsEveryIterationOfEveryOperationOnTime) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Problem problem = testing::random_problem(
        seed,
        {.long_uses = true, .alternatives = true, .zero_durations = true, .max_operations = 4});
    Schedule schedule = testing::enumerate(problem, Objective::none).schedule;
    if (schedule.starts.empty()) {
      continue;
    }
    schedule = views::aligned(problem, schedule);
    const std::int64_t filling = views::last_stage(schedule);
    for (std::int64_t trips = 0; trips < filling + 4; ++trips) {
      const auto expected = scheduled_starts(problem, schedule, trips);
      ASSERT_EQ(emitted_starts(emit(problem, schedule, {trips, EmitFormat::json}), 0), expected)
          << seed;
      if (trips >= filling) {
        ASSERT_EQ(
            emitted_starts(emit(problem, schedule, {.format = EmitFormat::json}), trips - filling),
            expected)
            << seed;
      }
    }
  }
}

TEST(EmitProblem, AnUnrolledScheduleStartsExactlyTheIterationsAskedFor) {
  int pipelined = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Problem problem = testing::random_problem(seed, {.max_operations = 3});
    const int factor = 2 + static_cast<int>(seed % 2);
    const Schedule schedule =
        solve(problem, {.objective = Objective::none, .effort = 20, .unroll = factor})
            .schedule.value();
    const std::int64_t filling = views::last_stage(schedule) * factor;
    pipelined += filling > 0 ? 1 : 0;
    const std::string general = emit(problem, schedule, {.format = EmitFormat::json});
    for (std::int64_t trips = 0; trips < filling + 8; ++trips) {
      const auto expected = scheduled_starts(problem, schedule, trips);
      ASSERT_EQ(emitted_starts(emit(problem, schedule, {trips, EmitFormat::json}), 0), expected)
          << seed;
      if (trips >= filling && trips % factor == 0) {
        ASSERT_EQ(emitted_starts(general, (trips - filling) / factor), expected) << seed;
      }
    }
  }
  EXPECT_GT(pipelined, 5);
}

TEST(EmitProblem, SaysWhichTripCountsAnUnrolledKernelTakes) {
  const Problem problem{.register_files = {{.name = "r", .registers = {"r0", "r1"}}},
                        .operations = {{.name = "a", .result = Value{}}, {"b"}}};
  EXPECT_EQ(emit(problem,
                 {.ii = 1, .starts = {0, 1, 0, 1}, .registers = {{1}, {}, {0}, {}}, .unroll = 2}),
            R"(# II 1 for 2 iterations (1/2 each), 2 stages.
# Runs n >= 2 iterations, a multiple of 2 (others need a trip count); i starts at 0. Unlisted cycles are idle.

prologue: 1 cycle
  0  { a[i] -> r1 | a[i+1] -> r0 }

kernel: 1 cycle, repeat (n - 2) / 2
  0  { a[i+2] -> r1 | b[i] | a[i+3] -> r0 | b[i+1] }
     i += 2

epilogue: 1 cycle
  0  { b[i] | b[i+1] }
)");
}

TEST(EmitProblem, StageRulesKeepTheKernelWhereItIs) {
  const Problem problem{
      .operations = {{.name = "a", .max_stage = 0}, {.name = "b", .min_stage = 1}}};
  const Schedule schedule{.ii = 3, .starts = {2, 3}};
  EXPECT_NE(emit(problem, schedule).find("  0  { b[i] }\n  2  { a[i+1] }"), std::string::npos);
  for (const std::int64_t trips : {1, 2, 5}) {
    EXPECT_EQ(emitted_starts(emit(problem, schedule, {trips, EmitFormat::json}), 0),
              scheduled_starts(problem, schedule, trips));
  }
}

TEST(EmitProblem, PrintsBundlesUnitsAndSafeNames) {
  const Problem problem{
      .name = "two",
      .resources = {{"p0"}, {"p1"}},
      .operations = {{.name = "a\x1b"}, {.name = "b", .alternatives = {{{0}}, {{1}}}}}};
  EXPECT_EQ(emit(problem, {.ii = 2, .starts = {5, 7}, .alternatives = {0, 1}}),
            R"(# two: II 2, 2 stages.
# Runs n >= 1 iterations (fewer need a trip count); i starts at 0. Unlisted cycles are idle.

prologue: 2 cycles
  0  { a\x1b[i] }

kernel: 2 cycles, repeat n - 1
  0  { a\x1b[i+1] | b[i] @p1 }
     i += 1

epilogue: 1 cycle
  0  { b[i] @p1 }
)");
}

TEST(EmitProblem, HugeIisAndStageCountsStayCompact) {
  const Problem problem{.operations = {{"a"}, {"b"}}};
  for (const Time ii : {1, 1000, 1'000'000'000}) {
    const Schedule schedule{.ii = ii, .starts = {0, 2'000'000'007}};
    EXPECT_LT(emit(problem, schedule).size(), 1000U);
    EXPECT_LT(emit(problem, schedule, {.trip_count = 1'000'000'000'000}).size(), 1000U);
    EXPECT_LT(emit(problem, schedule, {.trip_count = 3}).size(), 1000U);
  }
}

}  // namespace
}  // namespace loopfold
