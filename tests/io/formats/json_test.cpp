#include "helpers.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

TEST(Json, ReadsTheVersion1Fixture) {
  const Problem expected{"blend",
                         {{"port", 2}, {"fast", 1}, {"slow", 1}},
                         {{"vector", 8}, {"mask"}},
                         {{"fetch", 1, 0, {{0, 2, 0, 1}}, {}, Value{0, 1}},
                          {"mix", 2, 0, {}, {{{1, 1, 0, 1}}, {{2, 1, 0, 2}}}, Value{0, 2}},
                          {"put", 1, 3, {{0, 1, 1, 1}}}},
                         {{0, 1, 2, 0}, {1, 2, 2, 0}, {2, 0, -1, 2, DependenceKind::order}},
                         {1, 32, 4, 50}};
  EXPECT_EQ(read_problem(sample_path("version1.problem.json")), expected);
  EXPECT_EQ(write_problem(expected, Format::json), sample("version1.problem.json"));
}

TEST(Json, RandomProblemsRoundTrip) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Problem problem = random_problem(seed, all_features);
    problem.operations[0].name = std::string("\"\\\n\x1B\xC2\x85 乗算 \0/*", 17);
    EXPECT_EQ(parse_problem(write_problem(problem, Format::json)), problem) << seed;
  }
}

TEST(Json, AcceptsCommentsDecimalsNullsAndAnyOrder) {
  EXPECT_EQ(parse_problem(R"(// A loop.
    {"dependences": [{"latency": 3.0, /* "to": 1, */ "to": "a", "from": "a", "distance": 1e0}],
     "operations": [{"result": null, "name": "\u0061"}], "limits": null, "version": 1.0})"),
            (Problem{.operations = {{"a"}}, .dependences = {{0, 0, 3, 1}}}));
}

TEST(Json, ErrorsGiveThePlaceAndTheCause) {
  const std::vector<BadEdit> edits = {
      {R"("distance")", R"("distnace")", "21:51: unknown key 'distnace'; did you mean 'distance'?"},
      {R"("name": "mask")", R"("colour": 1)",
       "11:6: unknown key 'colour'; expected one of 'name', 'capacity' and 'registers'"},
      {R"("distance": 2)", R"("distance": -2)", "21:63: 'distance' must be at least 0, not -2"},
      {R"("latency": -1)", R"("latency": 1e10)",
       "21:47: 'latency' must be at most 1000000000, not 1e10"},
      {R"("latency": -1)", R"("latency": 1.5)",
       "21:47: 'latency' must be a whole number, not '1.5'"},
      {R"("latency": -1)", R"("latency": "1")",
       "21:47: 'latency' must be a number, not the string '1'"},
      {R"("latency": -1,)", "", "21:5: this object needs a value for 'latency'"},
      {R"("distance")", R"("latency")",
       "21:51: duplicate key 'latency', first given at a.json:21:36"},
      {R"("to": "put")", R"("to": "putt")", "20:27: unknown operation 'putt'; did you mean 'put'?"},
      {R"("name": "slow")", R"("name": "fast")",
       "7:14: duplicate resource 'fast', first declared at a.json:6:14"},
      {R"("name": "put")", R"("name": "")", "16:14: the operation has an empty name"},
      {R"("order")", R"("anti")", "21:74: unknown kind 'anti'; expected one of 'data' and 'order'"},
      {R"("version": 1)", R"("version": 2, "novelty": 0)",
       "2:14: the file has version 2, and this release reads version 1"},
      {R"("mask"})", R"("mask"},)", "11:21: JSON allows no comma before ']'"},
      {R"("blend")", "NaN", "3:11: invalid JSON: unexpected 'NaN'"},
      {R"("blend")", "'blend'", "3:11: JSON strings need straight double quotes"},
      {R"("blend",)", R"("blend")", "4:3: invalid JSON: unexpected string literal; expected '}'"},
      {"50}\n}", "50}", "24:1: the file ends before its brackets are closed"},
  };
  for (const auto& [from, to, message] : edits) {
    EXPECT_EQ(read_error({"a.json", edited(sample("version1.problem.json"), from, to)}),
              "a.json:" + std::string(message));
  }
}

TEST(Json, TellsSwappedFiles) {
  EXPECT_EQ(read_error({"a.json", sample("version1.result.json")}),
            "a.json: this is a result file, where a problem file is needed");
  EXPECT_EQ(error_of([] { parse_result(sample("version1.problem.json"), {}); }),
            "<text>: this is a problem file, where a result file is needed");
}

}  // namespace
}  // namespace loopfold::testing
