#include <algorithm>

#include "helpers.hpp"
#include "loopfold/verify.hpp"

namespace loopfold::testing {
namespace {

class ResultFile : public ::testing::Test {
 protected:
  std::string error_after(std::string_view from, std::string_view to) const {
    return error_of([&] { parse_result(Document{"r", edited(text, from, to)}, problem); });
  }

  Problem problem = read_problem(sample_path("version1.problem.json"));
  std::string text = sample("version1.result.json");
  Result result = parse_result(text, problem);
};

TEST_F(ResultFile, ReadsTheVersion1Fixture) {
  const Result expected{.name = "blend",
                        .status = Status::optimal,
                        .ii_lower_bound = 2,
                        .bounds = {2, 2},
                        .certificate = Certificate{Certificate::Kind::circuit, 2, {0, 1, 2}},
                        .limits = problem.limits,
                        .schedule = Schedule{2, {0, 2, 4}, {0, 0, 0}},
                        .objective_value = 5,
                        .objective_lower_bound = 5,
                        .length = 5,
                        .stages = 3,
                        .max_live = {3, 0},
                        .seconds = 0.00025};
  EXPECT_EQ(result, expected);
  EXPECT_EQ(write_result(problem, expected), text);
  EXPECT_EQ(verify(problem, result).violations, std::vector<std::string>{});
}

TEST_F(ResultFile, EveryKindOfCertificateRoundTripsOnOneLine) {
  problem.dependences.push_back(problem.dependences[0]);
  result.method = Method::lns;
  result.objective = Objective::lifetimes;
  result.schedule->alternatives[1] = 1;
  for (const Certificate& certificate :
       {Certificate{Certificate::Kind::circuit, 2, {3, 1, 2}},
        Certificate{Certificate::Kind::resource, 2, {}, {1, 2}},
        Certificate{Certificate::Kind::packing, 2, {}, {}, {5, 0, 7}, 7}}) {
    result.certificate = certificate;
    const std::string line = write_result(problem, result, JsonLayout::one_line);
    EXPECT_EQ(line.find('\n'), line.size() - 1);
    EXPECT_EQ(parse_result(line, problem), result);
  }
}

TEST_F(ResultFile, ACertificateFollowsReorderedDependences) {
  std::ranges::reverse(problem.dependences);
  EXPECT_EQ(parse_result(text, problem).certificate->dependences, (std::vector{2, 1, 0}));
}

TEST_F(ResultFile, HasNoIiWithoutASchedule) {
  const Result none{.status = Status::infeasible, .reason = "'mix' is \"stuck\""};
  const std::string line = write_result(problem, none, JsonLayout::one_line);
  EXPECT_EQ(line, R"({"version": 1, "name": "", "method": "auto", "status": "infeasible", )"
                  R"("ii_lower_bound": 0, "objective": "length", "reason": "'mix' is \"stuck\"", )"
                  R"("bounds": {"recurrence": 0, "resource": 0}, "seconds": 0})"
                  "\n");
  EXPECT_EQ(parse_result(line, problem), none);
}

TEST_F(ResultFile, AnotherToolsResultClaimsOnlyItsSchedule) {
  const Result other = parse_result(R"({"ii": 2.0, "method": "cp-sat", "solver": {}, "schedule": [
      {"operation": "put", "start": 1, "stage": 2}, {"operation": "fetch", "start": -3},
      {"operation": "mix", "start": -1, "alternative": 1}]})",
                                    problem);
  EXPECT_EQ(other, (Result{.status = Status::feasible,
                           .schedule = Schedule{2, {-3, -1, 1}, {0, 1, 0}},
                           .objective_value = -1,
                           .length = -1,
                           .stages = -1}));
  EXPECT_EQ(parse_result(write_result(problem, other), problem), other);
  EXPECT_TRUE(verify(problem, other).ok());
}

TEST_F(ResultFile, AResultThatDoesNotFitIsAMismatch) {
  EXPECT_EQ(error_after(R"("operation": "put")", R"("operation": "putt")"),
            "mismatch: r:20:5: unknown operation 'putt'; did you mean 'put'?; "
            "r:17:15: the schedule is missing operation 'put'");
  EXPECT_EQ(error_after(R"("operation": "put")", R"("operation": "fetch")"),
            "mismatch: r:20:5: operation 'fetch' is scheduled twice; "
            "r:17:15: the schedule is missing operation 'put'");
  EXPECT_EQ(error_after(R"(, "alternative": 0)", ""),
            "mismatch: r:19:5: operation 'mix' needs an 'alternative'");
  EXPECT_EQ(error_after(R"("mask")", R"("masks")"),
            "mismatch: r:13:38: unknown register file 'masks'; did you mean 'mask'?");
  EXPECT_EQ(error_after(R"("latency": -1)", R"("latency": 9)"),
            "mismatch: r:15:213: the problem has no dependence 'put' -> 'fetch' with this latency "
            "and distance");
  EXPECT_EQ(error_of([&] { write_result({}, {.schedule = result.schedule}); }),
            "mismatch: the schedule has 3 starts, and the problem 0 operations");
}

TEST_F(ResultFile, AMalformedResultIsBadInput) {
  EXPECT_EQ(error_after(R"("ii": 2,)", ""), "r:1:1: this object needs a value for 'ii'");
  EXPECT_EQ(error_after(R"("stages")", R"("stagse")"),
            "r:12:3: unknown key 'stagse'; did you mean 'stages'?");
  EXPECT_EQ(error_after(R"("length": 5)", R"("length": -1)"),
            "r:11:13: 'length' must be at least 0, not -1");
  EXPECT_EQ(error_after(R"("optimal")", R"("Optimal")"),
            "r:5:13: unknown status 'Optimal'; did you mean 'optimal'?");
}

TEST_F(ResultFile, StatisticsAndTheFloatingPointMarkRoundTrip) {
  result.rests_on_floating_point = true;
  result.statistics = Statistics{"ilp", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
  EXPECT_EQ(parse_result(write_result(problem, result), problem), result);
  EXPECT_TRUE(verify(problem, result).unchecked.back().ends_with("(by floating point)"));
}

TEST_F(ResultFile, AnotherToolsStatisticsArePassedOver) {
  for (const std::string theirs : {R"("statistics": [1], )", R"("statistics": {"nodes": "x"}, )"}) {
    EXPECT_EQ(parse_result(edited(text, R"("ii": 2,)", theirs + R"("ii": 2,)"), problem), result);
  }
}

TEST_F(ResultFile, ABoundKeepsItsFraction) {
  const Bound bound{.name = "blend",
                    .method = BoundMethod::lp,
                    .ii_lower_bound = 2,
                    .objective_lower_bound = 14.0 / 3,
                    .feasible = true};
  EXPECT_EQ(write_bound(problem, bound, JsonLayout::one_line),
            R"({"version": 1, "name": "blend", "method": "lp", "ii_lower_bound": 2, )"
            R"("objective": "length", "objective_lower_bound": 4.666666666666667, )"
            R"("feasible": true, "complete": true, "bounds": {"recurrence": 0, "resource": 0}, )"
            R"("seconds": 0})"
            "\n");
}

}  // namespace
}  // namespace loopfold::testing
