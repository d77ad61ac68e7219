#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <optional>

#include "loopfold/integer_program.hpp"
#include "thesis/ilp/helpers.hpp"

namespace loopfold::ilp {
namespace {

/// Runs the program named by the parameter on exported files.
class OutsideSolver : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    std::filesystem::create_directories(folder_);
    if (!run("command -v " + GetParam())) {
      GTEST_SKIP() << GetParam() << " is not installed";
    }
  }

  void TearDown() override { std::filesystem::remove_all(folder_); }

  /// Absent if the solver finds the program infeasible.
  std::optional<double> optimum(const std::string& text, ProgramFormat format) {
    const bool is_lp = format == ProgramFormat::lp;
    const std::string file = is_lp ? "model.lp" : "model.mps";
    std::ofstream(folder_ / file) << text;
    std::filesystem::remove(folder_ / "answer");
    const bool is_cbc = GetParam() == "cbc";
    EXPECT_TRUE(run(is_cbc ? "cbc " + file + " preprocess off solve solution answer"
                           : (is_lp ? "glpsol --lp " : "glpsol --freemps ") + file + " -o answer"));
    EXPECT_EQ(read("log").find("###"), std::string::npos) << read("log");  // CBC's complaints.
    const std::string answer = read("answer");
    if (answer.find(is_cbc ? "nfeasible - " : "INTEGER EMPTY") != std::string::npos) {
      return std::nullopt;
    }
    EXPECT_TRUE(mentions(answer, is_cbc ? "Optimal" : "INTEGER OPTIMAL")) << read("log") << text;
    const std::string label = is_cbc ? "objective value " : "objective = ";
    return std::stod(answer.substr(answer.find(label) + label.size()));
  }

 private:
  [[nodiscard]] bool run(const std::string& command) const {
    const std::string line = "cd '" + folder_.string() + "' && " + command + " >log 2>&1";
    return std::system(line.c_str()) == 0;  // NOLINT(bugprone-command-processor)
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::ifstream file(folder_ / name);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("loopfold-export-" + std::to_string(getpid()));
};

TEST_P(OutsideSolver, FindsTheValueOfEnumeration) {
  int infeasible = 0;
  for (int seed = 0; seed < 48; ++seed) {
    Sample sample(seed, 4);
    sample.problem.limits.min_ii = sample.problem.limits.max_ii = std::nullopt;
    const Time ii = 2 + seed % 3;
    const ProgramFormat format = seed / 8 % 2 == 0 ? ProgramFormat::lp : ProgramFormat::mps;
    const std::string text =
        write_integer_program(sample.problem, ii, format, sample.with(formulations[seed / 2 % 4]));
    const auto expected = testing::enumerate(sample.problem, sample.options.objective, ii);
    const std::optional<double> value = optimum(text, format);
    ASSERT_EQ(value.has_value(), expected.feasible()) << text << sample.describe();
    ASSERT_NEAR(value.value_or(0), value ? expected.objective_value : 0, 1e-6) << text;
    infeasible += value ? 0 : 1;
  }
  EXPECT_GT(infeasible, 0);
  EXPECT_LT(infeasible, 36);
}

TEST_P(OutsideSolver, ReadsAnyNames) {
  const std::vector<std::string> names = {"a b",
                                          "a+b",
                                          "a_b_1",
                                          "end",
                                          "x\nEnd\n",
                                          "\\é: <= 1",
                                          std::string(300, 'n'),
                                          std::string(301, 'n')};
  Problem problem = chain(8, 1);
  problem.dependences.pop_back();  // Two operations may finish last, which adds an end.
  problem.name = "one\nENDATA";
  problem.resources[0].name = "* unit";
  for (int op = 0; op < 8; ++op) {
    problem.operations[op].name = names[op];
  }
  for (const ProgramFormat format : {ProgramFormat::lp, ProgramFormat::mps}) {
    EXPECT_EQ(optimum(write_integer_program(problem, 8, format), format), 8);
  }
}

INSTANTIATE_TEST_SUITE_P(Export, OutsideSolver, ::testing::Values("cbc", "glpsol"),
                         [](const auto& test) { return test.param; });

TEST(Export, WritesThePublishedRowsWithReadableNames) {
  const Options options{.formulation = Formulation::decomp, .limits = {.max_stages = 2}};
  EXPECT_EQ(write_integer_program(chain(2, 1), 2, ProgramFormat::lp, options),
            R"(\ loop at II 2: formulation decomp, objective length
\ y_OP_S = 1: OP starts at S + 2 * k_OP
Minimize
 objective: + length
Subject To
 once_op0: + y_op0_0 + y_op0_1 = 1
 once_op1: + y_op1_0 + y_op1_1 = 1
 dep0_op0_op1: - y_op0_1 - 2 k_op0 + y_op1_1 + 2 k_op1 >= 1
 use_unit_0: + y_op0_0 + y_op1_0 <= 1
 use_unit_1: + y_op0_1 + y_op1_1 <= 1
 define_length: - y_op1_1 - 2 k_op1 + length = 1
Bounds
 0 <= y_op0_0 <= 1
 0 <= y_op0_1 <= 1
 0 <= k_op0 <= 1
 0 <= y_op1_0 <= 1
 0 <= y_op1_1 <= 1
 0 <= k_op1 <= 1
 1 <= length <= 4
Generals
 y_op0_0 y_op0_1 k_op0 y_op1_0 y_op1_1 k_op1 length
End
)");
}

TEST(Export, RefusesByName) {
  const auto error = [](const Problem& problem, Time ii, const Options& options = {}) {
    return error_of([&] { write_integer_program(problem, ii, ProgramFormat::mps, options); });
  };
  Problem choice = chain(2, 1);
  choice.operations[0].alternatives = {{}, {}};
  EXPECT_TRUE(mentions(error(choice, 2), "alternatives"));
  EXPECT_TRUE(mentions(error(chain(2, 1), 2, {.objective = Objective::registers}), "registers"));
  EXPECT_TRUE(mentions(error(chain(2, 1), 30'000), "too large"));
  EXPECT_TRUE(mentions(error(chain(2, 1), 1'000'000'000'000'000'000), "too large"));
  EXPECT_TRUE(mentions(error(chain(2, 1), 0), "the II is 0"));
  EXPECT_TRUE(mentions(error(chain(2, 1), 5, {.limits = {.max_ii = 4}}), "from 1 to 4"));
  EXPECT_TRUE(mentions(error({}, 1), "no operations"));
}

}  // namespace
}  // namespace loopfold::ilp
