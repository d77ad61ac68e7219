#include "helpers.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

Problem dzn_sample() {
  return {.resources = {{"r1", 2}, {"r2", 1}},
          .operations = {{"1", 0}, {"2", 1, 0, {{0, 2}}}, {"3", 1, 0, {{0, 1}, {1, 1}}}, {"4", 0}},
          .dependences = {{0, 1, 0, 0}, {1, 2, 3, 0}, {2, 1, -1, 1}, {2, 3, 1, 0}}};
}

TEST(Dzn, ReadsAndWritesTheSample) {
  EXPECT_EQ(parse_problem(sample("loop.dzn")), dzn_sample());
  EXPECT_EQ(parse_problem(write_problem(dzn_sample(), Format::dzn)), dzn_sample());
  EXPECT_EQ(parse_problem(write_problem({}, Format::dzn)), Problem{});
}

TEST(Dzn, AcceptsEverySpellingOfTheSameData) {
  EXPECT_EQ(parse_problem(R"(/* any order */
    prec = [| 1, 2, 0, 0, | 2, 3, 3.0, 0 % a comment; with | marks
            | 3, 2, -1, +1 | 3, 4, 1, 0, |];
    rreq = array2d(Tasks, 1 .. 2, [0,0, 2,0, 1,1, 0,0,]);;
    rcap = array1d(1..n_res, [2, 1,]); n_prec = 4; n_tasks=4;
    n_res = 2)"),
            dzn_sample());
  EXPECT_EQ(parse_problem("n_res=0; rcap=[]; n_tasks=0; rreq=[||]; n_prec=0; prec=[| |];"),
            Problem{});
}

TEST(Dzn, ReadsArraysThatSpellOutTheirIndices) {
  const std::string text = R"(n_res = 2; rcap = [1: 2, 2: 1]; n_tasks = 4; n_prec = 4;
    rreq = [| 1: 2: | 1: 0, 0 | 2: 2, 0 | 3: 1, 1 | 4: 0, 0 |];
    prec = [| 1: 1, 2, 0, 0 | 2: 2, 3, 3, 0 | 3: 3, 2, -1, 1 | 4: 3, 4, 1, 0 |];)";
  EXPECT_EQ(parse_problem(text), dzn_sample());
  EXPECT_EQ(read_error({"a", edited(text, "[1: 2, 2: 1]", "[2: 1, 1: 2]")}),
            "a:1:20: indices must count from 1: expected 1, found '2'");
}

TEST(Dzn, ErrorsGiveThePlaceAndTheCause) {
  const std::vector<BadEdit> edits = {
      {"n_tasks", "n_task", "4:1: unknown parameter 'n_task'; did you mean 'n_tasks'?"},
      {"n_prec = 4", "n_res = 2", "9:1: duplicate parameter 'n_res', first given at a.dzn:2:1"},
      {"rcap = [2, 1];", "", "14:1: the parameter 'rcap' is missing"},
      {"n_res = 2;", "n_res = 2", "3:1: expected ';', found 'rcap'"},
      {"[2, 1]", "[2 1]", "3:11: expected ',' or ']', found '1'"},
      {"[2, 1]", "2", "3:1: rcap must be an array"},
      {"| 2, 0", "| 2", "6:11: this row of rreq has length 1, not 2"},
      {"n_tasks = 4", "n_tasks = 5", "5:1: rreq has 8 numbers, but n_tasks by n_res is 10"},
      {"1..n_prec, 1..4", "1..2, 1..8", "10:1: the index sets of prec must be n_prec by 4"},
      {"1..n_prec", "0..3", "10:16: index sets must start at 1, as the numbers of the tasks do"},
      {"3, 4, 1", "3, 5, 1", "13:37: a task must be at most 4, not 5"},
      {"-1, 1", "-1, -1", "12:44: a distance must be at least 0, not -1"},
      {"% Two", "/* Two", "1:1: this comment is never closed"},
  };
  for (const auto& [from, to, message] : edits) {
    EXPECT_EQ(read_error({"a.dzn", edited(sample("loop.dzn"), from, to)}),
              "a.dzn:" + std::string(message));
  }
}

TEST(Dzn, AddingTheEndTasksKeepsTheOptimum) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Problem problem = random_problem(seed, {.max_operations = 3});
    for (Operation& operation : problem.operations) {
      operation.duration = 1;
    }
    const Problem tasks = parse_problem(write_problem(problem, Format::dzn));
    ASSERT_EQ(tasks.operations.size(), problem.operations.size() + 2);
    const auto before = enumerate(problem, Objective::length);
    const auto after = enumerate(tasks, Objective::length);
    EXPECT_EQ(after.ii, before.ii) << seed;
    EXPECT_EQ(after.objective_value, before.objective_value) << seed;
  }
}

TEST(Dzn, NamesSurviveAsCommentsThatCannotBreakOut) {
  Problem problem = dzn_sample();
  problem.resources[0].name = "port";
  problem.operations[1].name = "load\n|]; n_res = 9";
  const std::string text = write_problem(problem, Format::dzn);
  EXPECT_NE(text.find("% r1: port\n"), std::string::npos);
  EXPECT_NE(text.find("% 2: load\\x0a|]; n_res = 9\n"), std::string::npos);
  EXPECT_EQ(parse_problem(text), dzn_sample());
}

TEST(Dzn, RefusesToLoseInformation) {
  const Problem problem = read_problem(sample_path("version1.problem.json"));
  EXPECT_EQ(error_of([&] { write_problem(problem, Format::dzn); }),
            "writing 'blend' as dzn would lose its register files; limits on the II; limit on the "
            "stages; limit on the length; weights (operation 'put'); alternatives (operation "
            "'mix'); uses with an offset (operation 'put'); uses of several cycles (operation "
            "'mix'); register capacities (register file 'vector'); durations other than 1 "
            "(operation 'mix')");
}

}  // namespace
}  // namespace loopfold::testing
