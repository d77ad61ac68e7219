// The problem files in tests/cases, against the answers in their expected.csv.
#include <gtest/gtest.h>

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "support/enumerate.hpp"
#include "support/paths.hpp"
#include "support/table.hpp"

namespace loopfold::testing {
namespace {

std::filesystem::path cases_folder() { return source_folder() / "tests" / "cases"; }

/// As a row of the table has it: "optimal,4,6" or "infeasible,,".
std::string case_answer(Status status, Time ii, Time length) {
  return status == Status::optimal ? "optimal," + std::to_string(ii) + "," + std::to_string(length)
                                   : std::string(to_string(status)) + ",,";
}

template <typename Answer>
void expect_every_case(Answer answer) {
  for (auto& row : read_table(cases_folder() / "expected.csv")) {
    SCOPED_TRACE(row["file"] + ": " + row["point"]);
    EXPECT_EQ(answer(read_problem(cases_folder() / row["file"])),
              row["status"] + "," + row["ii"] + "," + row["length"]);
  }
}

TEST(Cases, TheDefaultMethodGivesTheExpectedAnswers) {
  expect_every_case([](const Problem& problem) {
    const Result result = solve(problem, {.effort = 1000});
    EXPECT_EQ(verify(problem, result).violations, std::vector<std::string>{});
    return case_answer(result.status, result.schedule ? result.schedule->ii : 0, result.length);
  });
}

TEST(Cases, EnumerationGivesTheExpectedAnswers) {
  expect_every_case([](const Problem& problem) {
    const Optimum optimum = enumerate(problem);
    return case_answer(optimum.status, optimum.ii, optimum.objective_value);
  });
}

TEST(Cases, EveryFileHasAnAnswer) {
  std::set<std::string> listed = {"expected.csv"};
  for (auto& row : read_table(cases_folder() / "expected.csv")) {
    listed.insert(row["file"]);
  }
  std::set<std::string> present;
  for (const auto& entry : std::filesystem::directory_iterator(cases_folder())) {
    present.insert(entry.path().filename());
  }
  EXPECT_EQ(listed, present);
}

}  // namespace
}  // namespace loopfold::testing
