// Explanations of stage rules, the clock, register assignment and unrolling.

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "io/formats/json_value.hpp"
#include "loopfold/explain.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/views.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold {
namespace {

const Options as_it_is{.objective = Objective::none, .effort = 100'000, .max_unroll = 1};
const Options up_to_four{.objective = Objective::none, .effort = 100'000, .max_unroll = 4};

#define EXPECT_SAYS(problem, explanation, part)                          \
  EXPECT_NE(to_text(problem, explanation).find(part), std::string::npos) \
      << to_text(problem, explanation)

std::vector<Change::Kind> binding(const Explanation& explanation) {
  std::vector<Change::Kind> kinds;
  for (const Change& rule : explanation.reasons.back().rules) {
    kinds.push_back(rule.kind);
  }
  return kinds;
}

Problem three_on_two_adders() {
  return {.resources = {{"adder", 2}},
          .operations = {{.name = "a", .uses = {{0}}},
                         {.name = "b", .uses = {{0}}},
                         {.name = "c", .uses = {{0}}}}};
}

/// The load's value lives for four cycles.
Problem slow_load() {
  return {.register_files = {{.name = "r", .registers = {"r0", "r1", "r2", "r3"}}},
          .operations = {{.name = "load", .result = Value{}}, {"use"}},
          .dependences = {{0, 1, 4}}};
}

TEST(ExplainRules, NamesAStageBound) {
  const Problem problem{
      .operations = {{"load"}, {.name = "test", .max_stage = 0}, {.name = "use", .max_stage = 9}},
      .dependences = {{0, 1, 4}, {0, 2, 6}}};
  const Explanation explanation = explain(problem, as_it_is);
  EXPECT_EQ(binding(explanation), std::vector{Change::Kind::max_stage});
  EXPECT_SAYS(problem, explanation, "rule: max_stage 0 of `test`\n");
  EXPECT_SAYS(problem, explanation, "max_stage 1 for `test` gives II 3\n");
}

TEST(ExplainRules, NamesASharedStageAndKeepsItsIndices) {
  const Problem problem{.operations = {{"idle"}, {"a"}, {"b"}},
                        .dependences = {{1, 2, 3}},
                        .same_stage = {{0, 1}, {0, 2, 1}}};
  const Explanation explanation = explain(problem, as_it_is);
  EXPECT_EQ(explanation.core.value().same_stage, (std::vector<std::vector<int>>{{1, 0}}));
  EXPECT_SAYS(problem, explanation, "lifting the shared stage of `idle`, `b` and `a` gives II 1\n");
}

TEST(ExplainRules, FindsTheLeastClockThatHelps) {
  const Problem problem{.operations = {{.name = "a", .delay_in = 1, .delay_out = 2.5},
                                       {.name = "b", .delay_in = 1.25}},
                        .dependences = {{0, 1, 0}, {1, 0, 1, 1}},
                        .clock_period = 9};
  Options options = as_it_is;
  options.clock_period = 3;
  const Explanation explanation = explain(problem, options);
  EXPECT_EQ(binding(explanation), std::vector{Change::Kind::clock_period});
  EXPECT_SAYS(problem, explanation, "clock period 3.75 gives II 1\n");
  EXPECT_NE(write_explanation(problem, explanation)
                .find(R"({"kind": "clock_period", "from": 3, "to": 3.75})"),
            std::string::npos);

  options.clock_period = 0.5;
  EXPECT_SAYS(problem, explain(problem, options), "clock period 1.25 gives II 2\n");
}

TEST(ExplainRules, NamesTheAssignmentAndWhatRenamingOrUnrollingGains) {
  const Problem problem = slow_load();
  const Explanation explanation = explain(problem, up_to_four);
  EXPECT_EQ(binding(explanation), std::vector{Change::Kind::assignment});
  EXPECT_SAYS(problem, explanation,
              "renaming in place of the register assignment in `r` gives II 1\n");
  EXPECT_SAYS(problem, explanation, "unrolling 4 times gives II 4: 1 per iteration in place of 4");
}

TEST(ExplainRules, UnrollingCanGiveAScheduleWhereThereIsNone) {
  Problem problem = slow_load();
  problem.dependences = {{0, 0, 1, 2}};
  const Explanation explanation = explain(problem, up_to_four);
  EXPECT_EQ(explanation.result.status, Status::infeasible);
  EXPECT_SAYS(problem, explanation, "unrolling 2 times gives II 1\n");
}

TEST(ExplainUnrolling, MeasuresTheGainOverAResourceAndACircuit) {
  const Problem adders = three_on_two_adders();
  const Explanation explanation = explain(adders, up_to_four);
  EXPECT_SAYS(
      adders, explanation,
      "unrolling 2 times gives II 3: 3/2 per iteration in place of 2, or 33% more throughput\n");
  const io::Source source("explanation.json", write_explanation(adders, explanation));
  const io::JsonDocument document(source);
  const io::JsonValue last = document.root().list("suggestions").back();
  EXPECT_EQ(last.at("unroll").integer(io::positive), 2);
  EXPECT_EQ(last.list("changes").front().at("kind").string(), "unroll");

  const Problem circuit{.operations = {{"a"}}, .dependences = {{0, 0, 7, 3}}};
  EXPECT_SAYS(circuit, explain(circuit, up_to_four), "unrolling 3 times gives II 7: 7/3 per");
}

TEST(ExplainUnrolling, SuggestsNothingThatSolvingDoesNotConfirm) {
  const Problem heavy{
      .resources = {{"r", 10}},
      .operations = {{.name = "a", .uses = {{0, 6}}}, {.name = "b", .uses = {{0, 6}}}}};
  const Explanation explanation = explain(heavy, up_to_four);
  EXPECT_TRUE(explanation.complete);
  EXPECT_EQ(to_text(heavy, explanation).find("unrolling"), std::string::npos);
}

TEST(ExplainUnrolling, ExplainsAnUnrolledResultAndChangesEveryCopy) {
  const Problem problem{.operations = {{"a"}, {"b"}}, .dependences = {{0, 1, 3}, {1, 0, 2, 2}}};
  Options options = up_to_four;
  options.unroll = 2;
  for (const Explanation& explanation :
       {explain(problem, options), explain(problem, solve(problem, options), up_to_four)}) {
    EXPECT_EQ(explanation.summary,
              "II 5 for 2 iterations (5/2 each) is the lowest possible at unroll factor 2.");
    EXPECT_SAYS(problem, explanation,
                "latency 2 on `a -> b` gives II 4 for 2 iterations (2 each)\n");
    EXPECT_NE(write_explanation(problem, explanation).find(R"("a#)"), std::string::npos);
    EXPECT_NE(report(problem, explanation).find("<b>5/2</b>"), std::string::npos);
  }
}

TEST(ExplainUnrolling, EveryClaimSurvivesEnumeration) {
  testing::Features features = testing::all_rules;
  features.max_operations = 2;
  int gains = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    SCOPED_TRACE(testing::describe(problem));
    const testing::Optimum once = testing::enumerate(problem, Objective::none);
    const testing::Optimum twice = testing::enumerate(unroll(problem, 2), Objective::none);
    Options options{.objective = Objective::none, .effort = 100'000, .max_unroll = 2};
    const std::vector<Suggestion> suggestions = explain(problem, options).suggestions;
    const auto found = std::ranges::find(suggestions, 2, &Suggestion::unroll);
    if (found != suggestions.end()) {
      ++gains;
      EXPECT_TRUE(twice.feasible() && twice.ii == found->ii);
    }
    EXPECT_TRUE(!once.feasible() ||
                (found != suggestions.end()) == (twice.feasible() && twice.ii < 2 * once.ii));

    options.unroll = 2;
    const Explanation unrolled = explain(problem, options);
    EXPECT_FALSE(unrolled.core && testing::enumerate(*unrolled.core, Objective::none).feasible());
  }
  EXPECT_GT(gains, 20);
}

}  // namespace
}  // namespace loopfold
