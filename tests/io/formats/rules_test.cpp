// Several results, stage rules, named registers, the clock and unrolling in JSON.
#include "helpers.hpp"
#include "loopfold/verify.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

TEST(JsonRules, ReadAndWriteTheSameText) {
  const Problem problem = parse_problem(sample("rules.json"));
  EXPECT_EQ(problem.operations[0].results[1].offset, 1);
  EXPECT_EQ(problem.operations[1].result->allowed, (std::vector{1, 2}));
  EXPECT_EQ(problem.register_groups[0].allowed[2], (std::vector{2, 3}));
  EXPECT_EQ(write_problem(problem, Format::json), sample("rules.json"));
  EXPECT_EQ(parse_problem(edited(sample("rules.json"), R"("result": {"register_file": "flags"})",
                                 R"("results": [{"register_file": "flags"}])")),
            problem);
}

TEST(JsonRules, MalformedOnesHaveTheirPlace) {
  const std::vector<BadEdit> edits = {
      {"2.5", "0", "4:19: the problem: clock_period must be at least 0.001, not 0"},
      {R"("clock_period": 2.5,)", "", "11:124: operation 'ld2': delay_out needs a clock"},
      {"0.125", "0.1255", "11:124: operation 'ld2': delay_out must have at most three decimals"},
      {R"("v2", "v3"]})", R"("v2", "v2"]})", "7:51: duplicate register 'v2'"},
      {R"("v", "registers")", R"("v", "capacity": 5, "registers")", "7:31: register file 'v': cap"},
      {R"("offset": 1)", R"("size": 2)", "11:88: operation 'ld2': size must be 1, not 2"},
      {R"("max_stage": 0)", R"("result": {})", "11:32: an operation has either"},
      {R"(["v1", "v2"]})", "[]}", "12:65: 'allowed' names no register"},
      {R"(["v1", "v2"]})", R"(["v9"]})", "12:66: unknown register 'v9'"},
      {R"(: "flags"}, "min)", R"(: "flags", "allowed": ["c"]}, "min)", "13:69: the register 'c'"},
      {R"(3, "result": 1)", R"(3, "result": 2)", "17:58: dependence 'ld2' -> 'mla': result refers"},
      {R"("latency": 4)", R"("latency": 4, "in_place": 0)", "18:59: dependence 'mla' -> 'st': in_"},
      {R"(["ld2", "mla"])", R"(["ld2", "mal"])", "21:13: unknown operation 'mal'"},
      {R"("ld2", "result": 1)", R"("ld2", "result": 2)", "24:39: operation 'ld2' has no result 2"},
      {R"([["v0", "v1"])", R"([["v0"])", "24:87: this row has 1 registers for 2 values"}};
  for (const auto& [from, to, message] : edits) {
    const std::string error = read_error({"f.json", edited(sample("rules.json"), from, to)});
    EXPECT_TRUE(error.starts_with("f.json:" + std::string(message))) << error;
  }
}

TEST(JsonRules, TheOptionSuppliesOrReplacesTheClock) {
  const std::string text = sample("rules.json");
  for (const std::string& one : {text, edited(text, R"("clock_period": 2.5,)", "")}) {
    EXPECT_EQ(parse_problem(one, {.clock_period = 4}).clock_period, 4);
  }
}

TEST(JsonRules, ProblemsAndUnrolledResultsComeBackTheSame) {
  Features features = all_rules;
  features.max_operations = 2;
  int unrolled = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem = random_problem(seed, features);
    ASSERT_EQ(parse_problem(write_problem(problem, Format::json)), problem);
    const int factor = 1 + static_cast<int>(seed % 2);
    Optimum optimum = enumerate(unroll(problem, factor), Objective::none, 6);
    if (optimum.feasible()) {
      unrolled += factor - 1;
      optimum.schedule.unroll = factor;
      const Result result{.status = Status::feasible,
                          .schedule = optimum.schedule,
                          .unroll = factor,
                          .clock_period = problem.clock_period};
      ASSERT_TRUE(parse_result(write_result(problem, result), problem) == result)
          << write_result(problem, result);
    }
  }
  EXPECT_GT(unrolled, 20);
}

TEST(JsonRules, EntriesNameTheirCopyAndRegisters) {
  const Problem problem{.register_files = {{.name = "v", .registers = {"x", "y"}}, {"plain"}},
                        .operations = {{.name = "a", .results = {{0}, {1}}}}};
  const std::string text = R"({"ii": 1, "unroll": 2, "schedule": [
    {"operation": "a", "copy": 1, "start": 0, "registers": ["x", null]},
    {"operation": "a", "copy": 0, "start": 1, "registers": ["y", null]}]})";
  const Result result = parse_result(text, problem);
  EXPECT_TRUE(result.schedule == (Schedule{1, {1, 0}, {0, 0}, {{1, -1}, {0, -1}}, 2}));
  EXPECT_TRUE(verify(problem, result).ok());
  const std::vector<BadEdit> edits = {{R"("copy": 0)", R"("copy": 1)", "'a#1' is scheduled twice"},
                                      {R"("copy": 0)", R"("copy": 2)", "there is no copy 2"},
                                      {R"("copy": 0, )", "", "needs a value for 'copy'"},
                                      {R"("y")", R"("z")", "'v' has no register 'z'"},
                                      {R"("y", null)", R"("y")", "has 1 registers for 2 results"},
                                      {"registers", "register", "did you mean 'registers'"}};
  for (const BadEdit& edit : edits) {
    const std::string error =
        error_of([&] { parse_result(edited(text, edit.from, edit.to), problem); });
    EXPECT_NE(error.find(edit.message), std::string::npos) << error;
  }
}

TEST(JsonRules, DznAndSspRefuseEachByName) {
  const Problem problem = parse_problem(sample("rules.json"));
  for (const Format format : {Format::dzn, Format::ssp}) {
    const std::string error = error_of([&] { write_problem(problem, format); });
    for (const char* feature : {"several results", "results with an offset", "named registers",
                                "stage bounds", "'same_stage' lists"}) {
      EXPECT_NE(error.find(feature), std::string::npos) << error;
    }
  }
}

}  // namespace
}  // namespace loopfold::testing
