#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "io/formats/json_value.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/views.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/random.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"
#include "symbolic_machine.hpp"

namespace loopfold {
namespace {

const testing::Hardware hardware{.costs = {{"add", {1, "alu"}},
                                           {"sub", {1, "alu"}},
                                           {"xor", {2, "alu"}},
                                           {"mul", {5, "alu"}},
                                           {"div", {7, "divider", 2}},
                                           {"ld", {4, "mem"}},
                                           {"st", {1, "mem"}},
                                           {"slowst", {3, "mem"}},
                                           {"br", {1, "alu"}}},
                                 .capacities = {{"alu", 4}, {"divider", 1}, {"mem", 3}}};

class EmitListing : public ::testing::Test {
 protected:
  EmitListing() {
    std::string resources;
    for (const auto& [name, capacity] : hardware.capacities) {
      resources += fmt::format(R"(,{{"name": "{}", "capacity": {}}})", name, capacity);
    }
    const std::map<std::string, std::string> kinds = {
        {"ld", "load"}, {"st", "store"}, {"slowst", "store"}, {"br", "branch"}};
    std::string classes;
    for (const auto& [name, cost] : hardware.costs) {
      classes += fmt::format(
          R"(,{{"name": "{}", "kind": "{}", "latency": {}, "uses": [{{"resource": "{}", "cycles": {}}}]}})",
          name, kinds.contains(name) ? kinds.at(name) : "compute", cost.latency, cost.resource,
          cost.cycles);
    }
    std::ofstream(machine) << fmt::format(R"({{"resources": [{}], "classes": [{}]}})",
                                          resources.substr(1), classes.substr(1));
  }
  ~EmitListing() override { std::filesystem::remove(machine); }

  std::string machine =
      ::testing::TempDir() + "loopfold_emit_" + std::to_string(getpid()) + ".json";
};

std::string random_listing(Random& random) {
  const auto one_of = [&](const std::vector<std::string>& choices) {
    return choices[random.below(static_cast<int>(choices.size()))];
  };
  const auto target = [&] { return one_of({"r0", "r1", "r2", "r3", "r0_1", "n"}); };
  const auto source = [&] { return random.percent(80) ? target() : one_of({"k", "i", "j", "7"}); };
  const auto address = [&] {
    if (random.percent(25)) {
      const std::string array = one_of({"", "t", "t"});
      return array + "[" + (array.empty() ? target() : "r0") + "]";
    }
    const std::string array = one_of({"a", "a", "b"});
    const std::string index = one_of({"i", "i", "i", "2*i", "-i", "j", "i+k", "0"});
    return fmt::format("{}[{}{:+}]", array, index, random.between(-4, 4));
  };
  std::vector<std::string> lines = {one_of({"add j = j, 1", "sub j = j, 2"}),
                                    "xor r0 = " + source()};
  if (random.percent(20)) {
    lines.emplace_back("add i = i, 1");
  }
  for (auto size = random.between(1, 8); size > 0; --size) {
    const std::string result = target();
    const std::string place = address();
    const std::string first = source();
    const std::string opcode = one_of({"xor", "mul"});
    const std::string store = one_of({"st", "slowst"});
    lines.push_back(one_of({fmt::format("ld {} = {}", result, place),
                            fmt::format("{} {} = {}", store, place, first),
                            fmt::format("{} {} = {}, {}", opcode, result, first, source()),
                            random.percent(30) ? "div r1, r2 = " + first : "ld r3 = " + place}));
  }
  random.shuffle(lines);
  std::string text;
  for (const std::string& line : lines) {
    text += line + "\n";
  }
  return random.percent(30) ? text + "br r0, top\n" : text;
}

/// Empty if the code does what the listing does.
std::string difference(const std::string& listing, const std::string& code, std::int64_t trips) {
  const testing::State expected = testing::run_listing(listing, trips);
  try {
    testing::State actual = testing::run_emitted(code, trips, hardware);
    for (const auto& [name, value] : expected.registers) {
      if (actual.registers[name] != value) {
        return "register " + name;
      }
    }
    if (actual.memory != expected.memory) {
      return "memory";
    }
    return actual.executed == expected.executed ? "" : "instruction counts";
  } catch (const std::runtime_error& fault) {
    return fault.what();
  }
}

TEST_F(EmitListing, RandomListingsDoWhatTheSequentialLoopDoes) {
  int unrolled = 0;
  int with_copies = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    Random random(seed);
    const std::string text = random_listing(random);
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
      starts.push_back(fmt::format("{} {}@{}", problem.operations[op].name, iteration,
                                   schedule.starts[op] + iteration * schedule.ii));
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
    normalise(schedule);
    const std::int64_t filling = stage_count(schedule) - 1;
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
