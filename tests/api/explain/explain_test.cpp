#include "loopfold/explain.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <string>
#include <vector>

#include "api/explain/changes.hpp"
#include "api/explain/rules.hpp"
#include "io/formats/json_value.hpp"
#include "loopfold/io.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/views.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold {
namespace {

using Texts = std::vector<std::string>;
using Kinds = std::vector<Reason::Kind>;

const Options ample{.objective = Objective::none, .effort = 100'000, .max_unroll = 1};

Texts advice(const Explanation& explanation) {
  Texts texts;
  for (const Suggestion& suggestion : explanation.suggestions) {
    texts.push_back(suggestion.text);
  }
  return texts;
}

Kinds kinds(const Explanation& explanation) {
  Kinds list;
  for (const Reason& reason : explanation.reasons) {
    list.push_back(reason.kind);
  }
  return list;
}

bool works(const Problem& problem) {
  return testing::enumerate(problem, Objective::none).feasible();
}

Problem users_of_mem(int operations, std::int64_t amount, std::int64_t capacity) {
  Problem problem{.name = "loop", .resources = {{"mem", capacity}}};
  for (int op = 0; op < operations; ++op) {
    problem.add_operation(
        {.name = std::string(1, static_cast<char>('a' + op)), .uses = {{0, amount}}});
  }
  return problem;
}

/// At II 4, `a` and `b` are forced into one slot. `c` and `d` have nothing to do with it.
Problem forced_collision() {
  Problem problem = users_of_mem(3, 1, 1);
  problem.add_operation({.name = "d", .uses = {{problem.add_resource({"alu"})}}});
  problem.dependences = {{0, 1, 4}, {1, 0, 4, 2}, {1, 2, 1}, {2, 3, 1}};
  return problem;
}

TEST(Explain, NamesTheCriticalCircuit) {
  const Problem problem{
      .name = "loop", .operations = {{"a"}, {"b"}}, .dependences = {{0, 1, 3}, {1, 0, 1, 1}}};
  const Explanation explanation = explain(problem, ample);
  EXPECT_EQ(explanation.summary, "II 4 is the lowest possible.");
  ASSERT_EQ(kinds(explanation), Kinds{Reason::Kind::circuit});
  EXPECT_NE(explanation.reasons[0].text.find("takes 4 cycles and spans 1 iteration"),
            std::string::npos);
  EXPECT_EQ(advice(explanation),
            (Texts{"distance 2 on `b -> a` gives II 2", "latency 2 on `a -> b` gives II 3",
                   "latency 0 on `b -> a` gives II 3"}));
  EXPECT_TRUE(explanation.complete);
}

TEST(Explain, NamesTheFullResource) {
  const Problem problem = users_of_mem(3, 1, 1);
  EXPECT_EQ(to_text(problem, explain(problem, ample)),
            R"(loop: II 3 is the lowest possible.

Why the II is not lower
  - `mem` is full: an iteration demands 3 and a cycle offers 1, so the II is at least 3 / 1 = 3.
      demand 1 each: `a`, `b` and `c`

What would help
  - one more `mem` gives II 2
)");
}

TEST(Explain, AddsUpDemandsBeyond64Bits) {
  constexpr std::int64_t billion = 1'000'000'000;
  Problem problem = users_of_mem(20, billion, billion);
  for (Operation& operation : problem.operations) {
    operation.uses[0].cycles = billion;
  }
  const Explanation explanation = explain(problem, ample);
  ASSERT_EQ(kinds(explanation), Kinds{Reason::Kind::resource});
  EXPECT_TRUE(
      explanation.reasons[0].text.ends_with("20000000000000000000 / 1000000000 = 20000000000."))
      << explanation.reasons[0].text;
}

TEST(Explain, SuggestsNumbersUpToTheLargestAllowed) {
  EXPECT_EQ(advice(explain(users_of_mem(2, 400'000'000, 600'000'000), ample)),
            Texts{"200000000 more `mem` gives II 1"});

  Problem long_chain = users_of_mem(3, 1, 1);
  long_chain.dependences = {{0, 1, 1'000'000'000}, {1, 2, 1'000'000'000}};
  long_chain.limits.max_length = 1'500'000'000;
  const Texts texts = advice(explain(long_chain, ample));
  EXPECT_TRUE(std::ranges::any_of(
      texts, [](const std::string& text) { return text.starts_with("max_length 2000000001 "); }));
}

TEST(Explain, NamesAFullGroupOfUnits) {
  Problem problem{.resources = {{"p0"}, {"p1"}}};
  for (const char* name : {"a", "b", "c"}) {
    problem.add_operation({.name = name, .alternatives = {{{0}}, {{1}}}});
  }
  const Explanation explanation = explain(problem, ample);
  ASSERT_EQ(kinds(explanation), Kinds{Reason::Kind::resource});
  EXPECT_EQ(explanation.reasons[0].resources, (std::vector{0, 1}));
  EXPECT_EQ(advice(explanation), (Texts{"one more `p0` gives II 1", "one more `p1` gives II 1"}));
}

TEST(Explain, GivesThePackingArgument) {
  const Explanation explanation = explain(users_of_mem(5, 6, 10), ample);
  ASSERT_EQ(kinds(explanation), Kinds{Reason::Kind::packing});
  EXPECT_EQ(explanation.reasons[0].text,
            "No two of these 5 operations fit into `mem` in one slot, so the II is at least 5.");
  EXPECT_EQ(advice(explanation), Texts{"2 more `mem` gives II 3"});
}

TEST(Explain, CombinesChangesWhenTwoBoundsTie) {
  Problem problem = users_of_mem(3, 1, 1);
  problem.dependences = {{0, 0, 3, 1}};
  const Explanation explanation = explain(problem, ample);
  EXPECT_EQ(kinds(explanation), (Kinds{Reason::Kind::circuit, Reason::Kind::resource}));
  EXPECT_EQ(advice(explanation),
            Texts{"latency 2 on `a -> a` and one more `mem` together give II 2"});
}

TEST(Explain, GivesWeightsWhereSeveralFitInASlot) {
  const Explanation explanation = explain(users_of_mem(9, 4, 11), ample);
  ASSERT_EQ(kinds(explanation), Kinds{Reason::Kind::packing});
  EXPECT_NE(explanation.reasons[0].text.find("at least 9 / 2 = 5, rounded up"), std::string::npos);
}

TEST(Explain, RaisesSeveralResourcesAsFarAsNeeded) {
  Problem problem = users_of_mem(2, 7, 10);
  const int bus = problem.add_resource({"bus", 10});
  for (Operation& operation : problem.operations) {
    operation.uses.push_back({bus, 8});
  }
  EXPECT_EQ(advice(explain(problem, ample)),
            Texts{"4 more `mem` and 6 more `bus` together give II 1"});
}

TEST(Explain, FindsTheLeastCapacityThatHelps) {
  EXPECT_EQ(advice(explain(users_of_mem(13, 1, 8), ample)), Texts{"5 more `mem` gives II 1"});
}

TEST(Explain, LiftsAMinIiThatTiesWithABound) {
  Problem problem = users_of_mem(3, 1, 1);
  problem.limits.min_ii = 3;
  EXPECT_EQ(advice(explain(problem, ample)),
            Texts{"one more `mem` and lifting min_ii together give II 2"});
}

TEST(Explain, CutsASearchProofDownToItsCore) {
  const Explanation explanation = explain(forced_collision(), ample);
  EXPECT_EQ(kinds(explanation), (Kinds{Reason::Kind::circuit, Reason::Kind::search}));
  Problem core = users_of_mem(2, 1, 1);
  core.name = "loop_core";
  core.dependences = {{0, 1, 4}, {1, 0, 4, 2}};
  core.limits = {.min_ii = 4, .max_ii = 4};
  EXPECT_EQ(explanation.core, core);
  EXPECT_TRUE(explanation.core_is_minimal);
}

TEST(Explain, BlamesLimits) {
  Options options = ample;
  options.limits = {.min_ii = 7};
  const Explanation raised = explain(users_of_mem(3, 1, 1), options);
  EXPECT_EQ(kinds(raised), Kinds{Reason::Kind::limit});
  EXPECT_EQ(advice(raised), Texts{"lifting min_ii gives II 3"});

  options.limits = {.max_ii = 2};
  const Explanation capped = explain(users_of_mem(3, 1, 1), options);
  EXPECT_EQ(kinds(capped), (Kinds{Reason::Kind::resource, Reason::Kind::limit}));
  EXPECT_EQ(advice(capped), (Texts{"one more `mem` gives II 2", "lifting max_ii gives II 3"}));

  options.limits = {.max_stages = 2};
  const Explanation staged =
      explain({.operations = {{"a"}, {"b"}}, .dependences = {{0, 1, 5}}}, options);
  EXPECT_EQ(advice(staged).at(0), "max_stages 3 gives II 2");
}

TEST(Explain, ExplainsProblemsThatNoIiSolves) {
  const Explanation overloaded = explain(users_of_mem(3, 7, 1), ample);
  EXPECT_EQ(overloaded.core.value().operations.size(), 1U);
  EXPECT_EQ(advice(overloaded), Texts{"6 more `mem` gives II 3"});
  const Explanation circular = explain({.operations = {{"a"}}, .dependences = {{0, 0, 1}}}, ample);
  EXPECT_EQ(kinds(circular), Kinds{Reason::Kind::circuit});
  EXPECT_EQ(advice(circular).size(), 2U);
}

TEST(Explain, HasNothingToAddAtIiOne) {
  for (const int operations : {0, 1}) {
    const Explanation explanation = explain(users_of_mem(operations, 1, 1), ample);
    EXPECT_TRUE(explanation.reasons.empty() && !explanation.core && explanation.complete);
  }
}

TEST(Explain, SaysSoWhenTheBudgetEnds) {
  const Problem problem = forced_collision();
  const Result result = solve(problem, ample);
  const std::atomic<bool> cancelled = true;
  for (const Options& options :
       {Options{.effort = 1}, Options{.time_limit = 0}, Options{.cancel = &cancelled}}) {
    const Explanation explanation = explain(problem, result, options);
    EXPECT_FALSE(explanation.complete || explanation.core_is_minimal);
    EXPECT_FALSE(works(explanation.core.value()));
    EXPECT_NE(to_text(problem, explanation).find("stopped early"), std::string::npos);
  }
}

TEST(Explain, RefusesAnotherProblemsResult) {
  EXPECT_THROW(explain(users_of_mem(3, 1, 1), solve(users_of_mem(3, 1, 3)), ample), Error);
}

TEST(Explain, JsonCarriesTheCoreAndTheChanges) {
  const Problem problem = forced_collision();
  const io::Source source("explanation.json", write_explanation(problem, explain(problem, ample)));
  const io::JsonDocument document(source);
  const io::JsonValue root = document.root();
  EXPECT_EQ(root.at("ii").integer(io::positive), 5);
  EXPECT_EQ(root.list("reasons").back().at("kind").string(), "search");
  EXPECT_EQ(root.at("core").list("operations").size(), 2U);
  EXPECT_TRUE(std::ranges::any_of(root.list("suggestions"), [](const io::JsonValue& suggestion) {
    const auto resource = suggestion.list("changes").front().find("resource");
    return resource && resource->string() == "mem";
  }));
}

/// Returns how many rules the core has.
int expect_every_element_needed(const Problem& core) {
  for (std::size_t index = 0; index < core.dependences.size(); ++index) {
    Problem smaller = core;
    smaller.dependences.erase(smaller.dependences.begin() + static_cast<int>(index));
    EXPECT_TRUE(works(smaller)) << testing::describe(core);
  }
  const std::vector<Change> rules = explaining::rules_of(core);
  for (const Change& rule : rules) {
    EXPECT_TRUE(works(explaining::changed(core, {rule}))) << testing::describe(core);
  }
  return static_cast<int>(rules.size());
}

struct Claims {
  int minimal_cores = 0;
  int rules_in_cores = 0;
  int suggestions = 0;
  int changed_rules = 0;
};

Claims check_against_enumeration(testing::Features features, std::uint64_t seeds) {
  features.max_operations = 4;
  Claims claims;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    SCOPED_TRACE(testing::describe(problem));
    const testing::Optimum optimum = testing::enumerate(problem, Objective::none);
    const Explanation explanation = explain(problem, ample);
    EXPECT_EQ(explanation.reasons.empty(), optimum.feasible() && optimum.ii == 1);
    for (const Reason& reason : explanation.reasons) {
      EXPECT_TRUE(!optimum.feasible() || reason.ii_bound <= optimum.ii) << reason.text;
    }
    EXPECT_FALSE(explanation.core && works(*explanation.core));
    if (explanation.core_is_minimal) {
      ++claims.minimal_cores;
      claims.rules_in_cores += expect_every_element_needed(*explanation.core);
    }
    for (const Suggestion& suggestion : explanation.suggestions) {
      ++claims.suggestions;
      claims.changed_rules += suggestion.changes.front().kind > Change::Kind::max_length ? 1 : 0;
      const auto helped =
          testing::enumerate(explaining::changed(problem, suggestion.changes), Objective::none);
      EXPECT_TRUE(helped.feasible() && (!optimum.feasible() || suggestion.ii < optimum.ii));
      EXPECT_TRUE(suggestion.proven ? helped.ii == suggestion.ii : helped.ii <= suggestion.ii)
          << suggestion.text;
    }
  }
  return claims;
}

TEST(Explain, EveryClaimSurvivesEnumeration) {
  const Claims claims = check_against_enumeration(testing::all_features, 1500);
  EXPECT_GT(claims.minimal_cores, 100);
  EXPECT_GT(claims.suggestions, 800);
}

TEST(Explain, EveryClaimAboutStagesClocksAndAssignmentsSurvivesEnumeration) {
  const Claims claims = check_against_enumeration(testing::all_rules, 1000);
  EXPECT_GT(claims.rules_in_cores, 100);
  EXPECT_GT(claims.changed_rules, 60);
}

}  // namespace
}  // namespace loopfold
