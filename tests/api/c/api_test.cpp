#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "loopfold/generate.hpp"
#include "loopfold/io.hpp"
#include "loopfold/loopfold.h"
#include "loopfold/names.hpp"
#include "support/paths.hpp"

namespace {

template <auto release>
struct Releaser {
  void operator()(auto* pointer) const { release(pointer); }
};
using ProblemHandle = std::unique_ptr<loopfold_problem, Releaser<loopfold_free_problem>>;
using OptionsHandle = std::unique_ptr<loopfold_options, Releaser<loopfold_free_options>>;
using ResultHandle = std::unique_ptr<const loopfold_result, Releaser<loopfold_free_result>>;

std::string take(char* string) {
  std::string copy = string != nullptr ? string : "(null)";
  loopfold_free_string(string);
  return copy;
}

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// A load and a store on one port, three cycles apart: II 2, length 4.
ProblemHandle copy_loop() {
  ProblemHandle problem(loopfold_new_problem("copy"));
  const int port = loopfold_add_resource(problem.get(), "port", 1);
  for (const char* name : {"load", "store"}) {
    const int operation = loopfold_add_operation(problem.get(), name, 1, 0);
    loopfold_add_use(problem.get(), operation, LOOPFOLD_NONE, port, 1, 0, 1);
  }
  loopfold_add_dependence(problem.get(), 0, 1, 3, 0, LOOPFOLD_DATA);
  loopfold_set_value(problem.get(), 0, loopfold_add_register_file(problem.get(), "gpr", 8), 1);
  return problem;
}

ProblemHandle hard_loop() {
  const std::string text = loopfold::write_problem(
      loopfold::redraw_demands(loopfold::generate({.operations = 80}), {.max_demand = 5}),
      loopfold::Format::json);
  return ProblemHandle(loopfold_parse_problem(text.data(), text.size(), nullptr, nullptr));
}

std::string solve_error(const loopfold_problem* problem,
                        const loopfold_options* options = nullptr) {
  char* error = nullptr;
  EXPECT_EQ(ResultHandle(loopfold_solve(problem, options, &error)), nullptr);
  return take(error);
}

/// The problem of tests/io/files/rules.json.
ProblemHandle loop_with_every_rule() {
  ProblemHandle handle(loopfold_new_problem("rules"));
  loopfold_problem* loop = handle.get();
  const int vectors = loopfold_add_register_file(loop, "v", LOOPFOLD_NONE);
  const int flags = loopfold_add_register_file(loop, "flags", LOOPFOLD_NONE);
  for (const char* name : {"v0", "v1", "v2", "v3"}) {
    loopfold_add_register(loop, vectors, name);
  }
  const int ld2 = loopfold_add_operation(loop, "ld2", 1, 0);
  const int mla = loopfold_add_operation(loop, "mla", 1, 0);
  const int st = loopfold_add_operation(loop, "st", 1, 0);
  loopfold_set_value(loop, ld2, vectors, 1);
  const int second = loopfold_add_result(loop, ld2, vectors, 1, 1);
  loopfold_set_value(loop, mla, vectors, 1);
  loopfold_add_result(loop, st, flags, 1, 0);
  loopfold_allow_register(loop, mla, 0, 1);
  loopfold_allow_register(loop, mla, 0, 2);
  loopfold_set_in_place(loop, loopfold_add_dependence(loop, ld2, mla, 3, 0, LOOPFOLD_DATA), 0);
  loopfold_set_result_read(loop, loopfold_add_dependence(loop, ld2, mla, 3, 0, LOOPFOLD_DATA),
                           second);
  loopfold_add_dependence(loop, mla, st, 4, 0, LOOPFOLD_DATA);
  const int group =
      loopfold_add_register_group(loop, std::array{ld2, ld2}.data(), std::array{0, 1}.data(), 2);
  for (int first = 0; first < 3; ++first) {
    loopfold_add_group_row(loop, group, std::array{first, first + 1}.data(), 2);
  }
  loopfold_set_stages(loop, ld2, LOOPFOLD_NONE, 0);
  loopfold_set_stages(loop, st, 1, LOOPFOLD_NONE);
  loopfold_add_same_stage(loop, std::array{ld2, mla}.data(), 2);
  loopfold_set_clock_period(loop, 2.5);
  loopfold_set_delays(loop, ld2, 0, 0.125);
  loopfold_set_delays(loop, mla, 2, 0);
  return handle;
}

TEST(CApi, BuildsEveryRule) {
  const ProblemHandle problem = loop_with_every_rule();
  const auto file = loopfold::testing::source_folder() / "tests/io/files/rules.json";
  EXPECT_EQ(take(loopfold_problem_json(problem.get(), nullptr)),
            loopfold::read_document(file.string()).bytes);
  EXPECT_EQ(loopfold_result_count(problem.get(), 0), 2);
  EXPECT_STREQ(loopfold_register_name(problem.get(), 0, 1, 3), "v3");
  EXPECT_EQ(loopfold_register_name(problem.get(), 2, 0, LOOPFOLD_NONE), nullptr);
  loopfold_allow_register(problem.get(), 1, 1, 0);
  EXPECT_EQ(solve_error(problem.get()), "there is no result with index 1");
}

/// The problem of tests/io/files/order.json.
ProblemHandle loop_with_an_issue_order() {
  ProblemHandle handle(loopfold_new_problem("order"));
  loopfold_problem* loop = handle.get();
  loopfold_set_issue_width(loop, 2);
  const int vectors = loopfold_add_register_file(loop, "v", LOOPFOLD_NONE);
  loopfold_add_register(loop, vectors, "v0");
  loopfold_add_register(loop, vectors, "v1");
  const int ld = loopfold_add_operation(loop, "ld", 1, 0);
  const int mul = loopfold_add_operation(loop, "mul", 1, 0);
  const int st = loopfold_add_operation(loop, "st", 1, 0);
  loopfold_set_value(loop, ld, vectors, 1);
  loopfold_set_value(loop, mul, vectors, 1);
  loopfold_allow_issue_slot(loop, ld, 0);
  loopfold_set_max_slot(loop, mul, 2);
  loopfold_set_min_slot(loop, st, -1);
  loopfold_set_home_stage(loop, ld, 0);
  loopfold_set_home_stage(loop, st, 1);
  loopfold_add_dependence(loop, ld, mul, 0, 0, LOOPFOLD_DATA);
  loopfold_set_forwarded_at(loop, loopfold_add_dependence(loop, mul, st, 4, 0, LOOPFOLD_DATA), 3);
  loopfold_add_follower(loop, loopfold_add_hazard(loop, "bank", &st, 1, LOOPFOLD_CYCLES), &ld, 1, 1,
                        1);
  const int second =
      loopfold_add_hazard(loop, nullptr, std::array{ld, mul}.data(), 2, LOOPFOLD_POSITIONS);
  loopfold_add_follower(loop, second, &st, 1, 2, 2);
  loopfold_add_follower(loop, second, std::array{ld, st}.data(), 2, 1, 2);
  return handle;
}

TEST(CApi, BuildsAnIssueOrder) {
  const ProblemHandle problem = loop_with_an_issue_order();
  const auto file = loopfold::testing::source_folder() / "tests/io/files/order.json";
  EXPECT_EQ(take(loopfold_problem_json(problem.get(), nullptr)),
            loopfold::read_document(file.string()).bytes);
  EXPECT_EQ(loopfold_add_follower(problem.get(), 2, nullptr, 0, 1, 1), LOOPFOLD_NONE);
  EXPECT_EQ(solve_error(problem.get()), "there is no hazard with index 2");
}

TEST(CApi, GivesAndTakesIssueSlots) {
  const ProblemHandle problem = loop_with_an_issue_order();
  const ResultHandle result(loopfold_solve(problem.get(), nullptr, nullptr));
  ASSERT_NE(result->issue_slots, nullptr);
  EXPECT_TRUE(loopfold_verify_ordered(problem.get(), result->schedule, 1, result->registers,
                                      result->issue_slots, nullptr));
  char* error = nullptr;
  EXPECT_FALSE(
      loopfold_verify_kernel(problem.get(), result->schedule, 1, result->registers, &error));
  EXPECT_EQ(take(error), "the schedule has 0 issue slots for 3 operations");

  const OptionsHandle options(loopfold_new_options());
  ASSERT_TRUE(loopfold_set_option(options.get(), "effort", "0", nullptr));
  ASSERT_TRUE(loopfold_set_ordered_hint(options.get(), problem.get(), result->schedule, 1,
                                        result->registers, result->issue_slots, nullptr));
  const ResultHandle hinted(loopfold_solve(problem.get(), options.get(), nullptr));
  ASSERT_NE(hinted->schedule, nullptr);
  EXPECT_EQ(hinted->schedule->ii, 2);
  EXPECT_EQ(ResultHandle(loopfold_solve(copy_loop().get(), nullptr, nullptr))->issue_slots,
            nullptr);
}

TEST(CApi, GivesAndTakesCopiesWithTheirRegisters) {
  const ProblemHandle problem = loop_with_every_rule();
  const OptionsHandle options(loopfold_new_options());
  ASSERT_TRUE(loopfold_set_option(options.get(), "unroll", "2", nullptr));
  const ResultHandle result(loopfold_solve(problem.get(), options.get(), nullptr));
  ASSERT_EQ(result->unroll, 2);
  ASSERT_EQ(result->schedule->operation_count, 6);
  for (const int first : {0, 3}) {
    EXPECT_EQ(result->registers[first][1], result->registers[first][0] + 1);
    EXPECT_EQ(result->registers[first + 1][0], result->registers[first][0]);
    EXPECT_EQ(result->registers[first + 2][0], LOOPFOLD_NONE);
  }
  EXPECT_TRUE(
      loopfold_verify_kernel(problem.get(), result->schedule, 2, result->registers, nullptr));
  char* error = nullptr;
  EXPECT_FALSE(loopfold_verify_kernel(problem.get(), result->schedule, 2, nullptr, &error));
  EXPECT_TRUE(contains(take(error), "assigns none"));
  EXPECT_TRUE(contains(
      take(loopfold_bound_json(problem.get(), "mii", LOOPFOLD_NONE, options.get(), nullptr)),
      "ii_lower_bound"));

  ASSERT_TRUE(loopfold_set_kernel_hint(options.get(), problem.get(), result->schedule, 2,
                                       result->registers, nullptr));
  loopfold_set_cancelled(options.get(), true);
  const ResultHandle hinted(loopfold_solve(problem.get(), options.get(), nullptr));
  ASSERT_NE(hinted->schedule, nullptr);
  EXPECT_EQ(hinted->schedule->ii, result->schedule->ii);
}

TEST(CApi, TheClockOptionAlsoServesReading) {
  const std::string text = R"({"operations": [{"name": "a", "delay_in": 2}]})";
  const OptionsHandle options(loopfold_new_options());
  ASSERT_TRUE(loopfold_set_option(options.get(), "clock-period", "1.5", nullptr));
  const ProblemHandle problem(
      loopfold_parse_problem(text.data(), text.size(), options.get(), nullptr));
  const ResultHandle result(loopfold_solve(problem.get(), nullptr, nullptr));
  EXPECT_EQ(result->status, LOOPFOLD_INFEASIBLE);
  EXPECT_EQ(result->registers, nullptr);
}

TEST(CApi, SolvesABuiltProblem) {
  const ProblemHandle problem = copy_loop();
  char stale = 0;
  char* error = &stale;
  const ResultHandle result(loopfold_solve(problem.get(), nullptr, &error));
  ASSERT_EQ(error, nullptr);
  EXPECT_EQ(result->status, LOOPFOLD_OPTIMAL);
  EXPECT_STREQ(result->reason, "");
  EXPECT_EQ(result->ii_lower_bound, 2);
  ASSERT_EQ(result->schedule->operation_count, 2);
  EXPECT_EQ(result->schedule->ii, 2);
  EXPECT_EQ(result->schedule->starts[1], 3);
  EXPECT_EQ(result->length, 4);
  EXPECT_EQ(result->objective_value, 4);
  EXPECT_EQ(result->objective_lower_bound, 4);
  EXPECT_EQ(result->stages, 2);
  EXPECT_EQ(result->max_live[0], 2);
  EXPECT_TRUE(loopfold_verify(problem.get(), result->schedule, nullptr));
  EXPECT_TRUE(
      contains(take(loopfold_result_json(problem.get(), result.get(), nullptr)), "optimal"));
  EXPECT_EQ(loopfold_version(), loopfold::version());
}

TEST(CApi, BuildsEveryPartOfTheModel) {
  const ProblemHandle handle(loopfold_new_problem("all"));
  loopfold_problem* problem = handle.get();
  EXPECT_EQ(loopfold_add_resource(problem, "a", 5), 0);
  EXPECT_EQ(loopfold_add_resource(problem, "b", 6), 1);
  EXPECT_EQ(loopfold_add_register_file(problem, "free", LOOPFOLD_NONE), 0);
  EXPECT_EQ(loopfold_add_register_file(problem, "few", 7), 1);
  EXPECT_EQ(loopfold_add_operation(problem, "x", 2, 3), 0);
  EXPECT_EQ(loopfold_add_operation(problem, "y", 1, 0), 1);
  EXPECT_EQ(loopfold_add_use(problem, 0, LOOPFOLD_NONE, 1, 2, 3, 4), 0);
  EXPECT_EQ(loopfold_add_alternative(problem, 1), 0);
  EXPECT_EQ(loopfold_add_alternative(problem, 1), 1);
  EXPECT_EQ(loopfold_add_use(problem, 1, 0, 0, 1, 0, 1), 0);
  EXPECT_EQ(loopfold_add_use(problem, 1, 1, 1, 1, 0, 1), 0);
  EXPECT_EQ(loopfold_add_dependence(problem, 1, 0, -2, 4, LOOPFOLD_ORDER), 0);
  loopfold_set_value(problem, 0, 1, 2);

  const loopfold::Problem expected{
      .name = "all",
      .resources = {{"a", 5}, {"b", 6}},
      .register_files = {{"free"}, {"few", 7}},
      .operations = {{"x", 2, 3, {{1, 2, 3, 4}}, {}, loopfold::Value{1, 2}},
                     {.name = "y", .alternatives = {{{.resource = 0}}, {{.resource = 1}}}}},
      .dependences = {{1, 0, -2, 4, loopfold::DependenceKind::order}}};
  EXPECT_EQ(loopfold::parse_problem(take(loopfold_problem_json(problem, nullptr))), expected);
  EXPECT_EQ(loopfold_operation_count(problem), 2);
  EXPECT_STREQ(loopfold_operation_name(problem, 1), "y");
  EXPECT_EQ(loopfold_operation_name(problem, 2), nullptr);
}

TEST(CApi, RemembersTheFirstFailedEdit) {
  const ProblemHandle problem = copy_loop();
  EXPECT_EQ(loopfold_add_use(problem.get(), 0, 4, 0, 1, 0, 1), LOOPFOLD_NONE);
  EXPECT_EQ(loopfold_add_resource(problem.get(), nullptr, 1), LOOPFOLD_NONE);
  EXPECT_EQ(solve_error(problem.get()), "there is no alternative with index 4");
}

TEST(CApi, RefusesAnInvalidProblem) {
  const ProblemHandle problem = copy_loop();
  loopfold_add_dependence(problem.get(), 0, 9, 1, 0, LOOPFOLD_DATA);
  EXPECT_TRUE(contains(solve_error(problem.get()), "9"));
  EXPECT_EQ(loopfold_problem_json(problem.get(), nullptr), nullptr);
}

TEST(CApi, RefusesTheResultOfAnotherProblem) {
  const ResultHandle result(loopfold_solve(copy_loop().get(), nullptr, nullptr));
  EXPECT_EQ(loopfold_result_json(hard_loop().get(), result.get(), nullptr), nullptr);
}

TEST(CApi, SurvivesNull) {
  EXPECT_EQ(solve_error(nullptr), "problem is NULL");
  EXPECT_EQ(loopfold_add_operation(nullptr, "x", 1, 0), LOOPFOLD_NONE);
  EXPECT_EQ(loopfold_operation_count(nullptr), 0);
  EXPECT_EQ(loopfold_read_problem(nullptr, nullptr, nullptr), nullptr);
  EXPECT_FALSE(loopfold_set_option(nullptr, "seed", "1", nullptr));
  const loopfold_schedule no_starts{2, 2, nullptr, nullptr};
  EXPECT_FALSE(loopfold_verify(copy_loop().get(), &no_starts, nullptr));
  loopfold_free_problem(nullptr);
  loopfold_free_options(nullptr);
  loopfold_free_result(nullptr);
}

TEST(CApi, ReadsInTheFormatAskedFor) {
  char* error = nullptr;
  EXPECT_EQ(loopfold_read_problem("no/such/loop.json", nullptr, &error), nullptr);
  EXPECT_TRUE(contains(take(error), "no/such/loop.json"));

  const std::string json = take(loopfold_problem_json(copy_loop().get(), nullptr));
  const OptionsHandle options(loopfold_new_options());
  const auto parse_as = [&](const char* format) {
    EXPECT_TRUE(loopfold_set_option(options.get(), "format", format, nullptr));
    return ProblemHandle(loopfold_parse_problem(json.data(), json.size(), options.get(), nullptr));
  };
  EXPECT_EQ(loopfold_operation_count(parse_as("json").get()), 2);
  EXPECT_EQ(parse_as("dzn"), nullptr);
}

TEST(CApi, SetsOptionsByName) {
  const OptionsHandle options(loopfold_new_options());
  char* error = nullptr;
  EXPECT_FALSE(loopfold_set_option(options.get(), "threads", "many", &error));
  EXPECT_TRUE(contains(take(error), "'many'"));
  ASSERT_TRUE(loopfold_set_option(options.get(), "max-ii", "1", nullptr));
  const ResultHandle result(loopfold_solve(copy_loop().get(), options.get(), nullptr));
  EXPECT_EQ(result->status, LOOPFOLD_INFEASIBLE);
  EXPECT_EQ(result->schedule, nullptr);
  EXPECT_STRNE(result->reason, "");
}

TEST(CApi, NamesEveryBrokenRule) {
  const int64_t starts[] = {0, 2};
  const loopfold_schedule schedule{2, 2, starts, nullptr};
  char* error = nullptr;
  EXPECT_FALSE(loopfold_verify(copy_loop().get(), &schedule, &error));
  const std::string lines = take(error);
  EXPECT_EQ(std::ranges::count(lines, '\n'), 1) << lines;
  EXPECT_TRUE(contains(lines, "port"));
}

TEST(CApi, StartsFromTheHint) {
  const int64_t starts[] = {0, 7};
  const loopfold_schedule hint{2, 2, starts, nullptr};
  const OptionsHandle options(loopfold_new_options());
  ASSERT_TRUE(loopfold_set_hint(options.get(), &hint, nullptr));
  ASSERT_TRUE(loopfold_set_option(options.get(), "objective", "none", nullptr));
  const ResultHandle result(loopfold_solve(copy_loop().get(), options.get(), nullptr));
  EXPECT_EQ(result->schedule->starts[1], 7);
}

TEST(CApi, CancelsFromTheProgressCallback) {
  const OptionsHandle options(loopfold_new_options());
  ASSERT_TRUE(loopfold_set_option(options.get(), "time_limit", "inf", nullptr));
  const auto stop_at_first_schedule = [](const loopfold_progress* progress, void* context) {
    if (progress->ii != LOOPFOLD_NONE) {
      loopfold_set_cancelled(static_cast<loopfold_options*>(context), true);
    }
  };
  loopfold_set_progress(options.get(), stop_at_first_schedule, options.get());
  const ProblemHandle problem = hard_loop();
  const ResultHandle result(loopfold_solve(problem.get(), options.get(), nullptr));
  EXPECT_EQ(result->status, LOOPFOLD_FEASIBLE);
  EXPECT_TRUE(loopfold_verify(problem.get(), result->schedule, nullptr));
}

TEST(CApi, GivesStatisticsAndALogOnlyWhenAsked) {
  const ProblemHandle problem = copy_loop();
  EXPECT_EQ(ResultHandle(loopfold_solve(problem.get(), nullptr, nullptr))->statistics, nullptr);

  const OptionsHandle options(loopfold_new_options());
  ASSERT_TRUE(loopfold_set_option(options.get(), "stats", "true", nullptr));
  ASSERT_TRUE(loopfold_set_option(options.get(), "method", "ims", nullptr));
  std::string log;
  loopfold_set_log(
      options.get(), [](const char* line, void* text) { *static_cast<std::string*>(text) += line; },
      &log);
  const ResultHandle result(loopfold_solve(problem.get(), options.get(), nullptr));
  EXPECT_EQ(result->statistics->iis_tried, 1);
  EXPECT_FALSE(result->rests_on_floating_point);
  EXPECT_TRUE(contains(log, "ims: II 2: a schedule")) << log;

  const std::string bound =
      take(loopfold_bound_json(problem.get(), "packing", 1, options.get(), nullptr));
  EXPECT_TRUE(contains(bound, R"("feasible": false)") && contains(bound, "statistics")) << bound;
}

TEST(CApi, SetsALateLatency) {
  const ProblemHandle problem = copy_loop();
  loopfold_set_late(problem.get(), 0, 12, 10);
  EXPECT_TRUE(contains(take(loopfold_problem_json(problem.get(), nullptr)),
                       R"("late": {"latency": 12, "percent": 10})"));
  loopfold_set_late(problem.get(), 1, 12, 10);
  EXPECT_EQ(solve_error(problem.get()), "there is no dependence with index 1");
}

TEST(CApi, ExplainsAResultOrSolvesFirst) {
  const ProblemHandle problem = copy_loop();
  const ResultHandle result(loopfold_solve(problem.get(), nullptr, nullptr));
  const std::string text =
      take(loopfold_explanation_text(problem.get(), result.get(), nullptr, nullptr));
  EXPECT_TRUE(contains(text, "one more `port` gives II 1")) << text;
  const std::string json =
      take(loopfold_explanation_json(problem.get(), nullptr, nullptr, nullptr));
  EXPECT_TRUE(contains(json, R"("kind": "resource")")) << json;

  char* error = nullptr;
  EXPECT_EQ(loopfold_explanation_text(loop_with_every_rule().get(), result.get(), nullptr, &error),
            nullptr);
  EXPECT_NE(take(error), "(null)");
}

TEST(CApi, KeepsTheReadersNotes) {
  const std::string text = "digraph { a -> a }";
  loopfold_problem* problem = loopfold_parse_problem(text.data(), text.size(), nullptr, nullptr);
  ASSERT_NE(loopfold_problem_note(problem, 1), nullptr);
  EXPECT_TRUE(std::string(loopfold_problem_note(problem, 1)).ends_with("distance 1: a -> a"));
  EXPECT_EQ(loopfold_problem_note(problem, 2), nullptr);
  loopfold_free_problem(problem);
}

TEST(CApi, LetsNoExceptionOut) {
  const OptionsHandle options(loopfold_new_options());
  loopfold_set_progress(
      options.get(),
      [](const loopfold_progress*, void*) { throw std::logic_error("from the host"); }, nullptr);
  EXPECT_EQ(solve_error(copy_loop().get(), options.get()), "from the host");
}

}  // namespace
