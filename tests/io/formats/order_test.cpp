// The issue order in every format.
#include "helpers.hpp"
#include "loopfold/verify.hpp"
#include "support/random_order.hpp"

namespace loopfold::testing {
namespace {

constexpr std::string_view ordered_result = R"({"ii": 2, "schedule": [
  {"operation": "ld", "start": 1, "issue_slot": 0, "registers": ["v0"]},
  {"operation": "mul", "start": 2, "issue_slot": 0, "registers": ["v1"]},
  {"operation": "st", "start": 3, "issue_slot": 1}]})";

TEST(JsonOrder, ReadAndWriteTheSameText) {
  const Problem problem = parse_problem(sample("order.json"));
  EXPECT_EQ(problem.hazards[0], (Hazard{"bank", {2}, {{{0}, 1, 1}}, GapUnit::cycles}));
  EXPECT_EQ(problem.hazards[1].followed_by, (std::vector<Follower>{{{2}, 2, 2}, {{0, 2}, 1, 2}}));
  EXPECT_EQ(write_problem(problem, Format::json), sample("order.json"));
}

TEST(JsonOrder, MalformedRulesHaveTheirPlace) {
  const std::vector<BadEdit> edits = {
      {R"("issue_width": 2)", R"("issue_width": 17)", "4:18: 'issue_width' must be"},
      {R"("issue_width": 2,)", "", "10:69: operation 'ld': issue_slots needs an issue order"},
      {R"("resources": [])", R"("clock_period": 1)", "4:18: the problem: issue_width cannot be"},
      {"[0]", "[0, 2]", "10:69: operation 'ld': issue_slots must be at most 1, not 2"},
      {R"("v"}, "max)", R"("v", "offset": 1}, "max)", "11:64: operation 'mul': a result cannot"},
      {R"("latency": 4)", R"("latency": 0)", "16:63: dependence 'mul' -> 'st': forwarded_at needs"},
      {R"([{"operations": ["ld"]}])", "[]", "19:59: hazard 'bank': followed_by is empty"},
      {R"(["ld"]})", "[]}", "19:75: 'operations' names none"},
      {R"(["ld"]})", R"(["lb"]})", "19:76: unknown operation 'lb'"},
      {R"("min_gap": 2)", R"("min_gap": 2, "max_gap": 1)", "20:99: 'max_gap' must be"},
      {R"("min_gap")", R"("mingap")", "20:74: unknown key 'mingap'"},
      {"positions", "slots", "20:142: unknown unit 'slots'"}};
  for (const auto& [from, to, message] : edits) {
    const std::string error = read_error({"f.json", edited(sample("order.json"), from, to)});
    EXPECT_TRUE(error.starts_with("f.json:" + std::string(message))) << error;
  }
}

TEST(JsonOrder, RandomProblemsComeBackFromJsonAndDot) {
  for (int seed = 0; seed < 200; ++seed) {
    const Problem problem = random_ordered_problem(seed);
    for (const Format format : {Format::json, Format::dot}) {
      ASSERT_EQ(parse_problem(write_problem(problem, format), {.format = format}), problem);
    }
  }
}

TEST(JsonOrder, NarrowerFormatsRefuseIt) {
  const Problem problem{.operations = {{"a"}}, .issue_width = 1};
  for (const Format format : {Format::dzn, Format::ssp}) {
    EXPECT_TRUE(
        error_of([&] { write_problem(problem, format); }).ends_with("lose its issue order"));
  }
}

TEST(JsonOrder, AResultHasItsIssueSlots) {
  const Problem problem = parse_problem(sample("order.json"));
  const Result result = parse_result(ordered_result, problem);
  EXPECT_EQ(result.schedule.value().issue_slots, (std::vector{0, 0, 1}));
  EXPECT_TRUE(verify(problem, result).ok());
  EXPECT_EQ(parse_result(write_result(problem, result), problem), result);
  const std::string bare = edited(std::string(ordered_result), R"(, "issue_slot": 1)", "");
  EXPECT_EQ(error_of([&] { parse_result(bare, problem); }),
            "mismatch: <text>:4:3: operation 'st' needs an 'issue_slot'");
}

TEST(JsonOrder, ACircuitTellsAForwardedDependenceFromItsTwin) {
  Problem problem{.operations = {{"a"}},
                  .dependences = {{0, 0, 4, 1}, {.latency = 4, .distance = 1, .forwarded_at = 1}},
                  .issue_width = 1};
  const std::string text =
      write_result(problem, {.certificate = Certificate{Certificate::Kind::circuit, 4, {0}}});
  std::swap(problem.dependences[0], problem.dependences[1]);
  EXPECT_EQ(parse_result(text, problem).certificate.value().dependences, std::vector{1});
}

}  // namespace
}  // namespace loopfold::testing
