// CIRCT's chaining problems: their delays, and the starts within a cycle of their solutions.
#include "helpers.hpp"
#include "loopfold/verify.hpp"

namespace loopfold::testing {
namespace {

std::string three_adders() { return sample("faults/ssp_chaining_cyclic.mlir"); }

std::string chaining_solution(const std::string& text, const std::vector<Time>& starts) {
  return write_ssp({"s", text}, {.clock_period = 5}, {2, starts});
}

TEST(SspChaining, DelaysAreReadToThreeDecimalsAsMlirPrintsThem) {
  const auto delay_in = [](std::string_view literal) {
    const std::string text = edited(three_adders(), "<2.0>", "<" + std::string(literal) + ">");
    return parse_problem(Document{"s", text}, {.clock_period = 5}).operations[0].delay_in;
  };
  EXPECT_EQ(delay_in("2.125000e+00 : f32"), 2.125);
  EXPECT_EQ(delay_in("0.100000001 : f32"), 0.1);
  EXPECT_EQ(error_of([&] { delay_in("2.0005"); }),
            "s:6:46: incDelay must have at most three decimals, not 2.0005");
  EXPECT_EQ(error_of([&] { delay_in("1.0e30"); }),
            "s:6:46: incDelay must be at most 1000000000, not 1e+30");
}

TEST(SspChaining, WhatCirctRefusesGetsANote) {
  for (const std::string& text : {edited(three_adders(), "outDelay<2.0>", "outDelay<1.0>"),
                                  edited(three_adders(), "@b(%0)", "@b(%0 [dist<1>])")}) {
    const std::vector<std::string> notes = notes_on({"s", text}, {.clock_period = 5});
    ASSERT_EQ(notes.size(), 1U);
    EXPECT_NE(notes[0].find("CIRCT refuses"), std::string::npos);
  }
}

TEST(SspChaining, ASolutionGetsItsStartsWithinTheCycle) {
  const std::string solved = chaining_solution(three_adders(), {0, 0, 1, 1});
  for (const char* part : {"[dist<1>]) [t<0>, z<0.0>]", "@b(%0) [t<0>, z<2.0>]",
                           "@c(%1) [t<1>, z<0.0>]", "@last(%2) [t<1>, z<2.0>]"}) {
    EXPECT_NE(solved.find(part), std::string::npos) << solved;
  }
  const ReadOptions options{.clock_period = 5};
  EXPECT_TRUE(verify(parse_problem(solved, options), *carried_result({"s", solved}, options)).ok());
}

TEST(SspChaining, StartsAreSumsInSinglePrecisionAsCirctChecksThem) {
  static_assert(1.1F + 1.1F + 1.1F > 3.3F);
  const std::string solved =
      chaining_solution(edited(three_adders(), "<2.0>", "<1.1>"), {0, 0, 0, 0});
  EXPECT_NE(solved.find("z<3.3000002>"), std::string::npos) << solved;
  EXPECT_TRUE(carried_result({"s", solved}, {.clock_period = 3.3}));
}

TEST(SspChaining, AWrongStartWithinTheCycleIsAFailedCheck) {
  const std::string solved = chaining_solution(three_adders(), {0, 0, 1, 1});
  const std::vector<BadEdit> edits = {
      {"(%0) [t<0>, z<2.0>", "(%0) [t<0>, z<1.9>", "its operand from 'a' arrives at 2"},
      {"(%0) [t<0>, z<2.0>", "(%0) [t<0>, z<3.1>", "'b' misses the clock period of 5"},
      {"(%0) [t<0>, z<2.0>", "(%0) [t<0>", "no start within its cycle"}};
  for (const BadEdit& edit : edits) {
    const std::string error = error_of(
        [&] { carried_result({"s", edited(solved, edit.from, edit.to)}, {.clock_period = 5}); });
    EXPECT_TRUE(error.starts_with("mismatch: s:12:5: ")) << error;
    EXPECT_NE(error.find(edit.message), std::string::npos) << error;
  }
}

}  // namespace
}  // namespace loopfold::testing
