// The issue order in the text view and in emitted code.
#include <gtest/gtest.h>

#include <string>

#include "loopfold/error.hpp"
#include "loopfold/io.hpp"
#include "loopfold/listing.hpp"
#include "loopfold/text.hpp"
#include "loopfold/views.hpp"
#include "support/paths.hpp"

namespace loopfold {
namespace {

/// `late` comes first in the problem, and after `early` in their cycle.
Problem ordered_trio() {
  return {.register_files = {{.name = "v", .registers = {"v0"}}},
          .operations = {{.name = "late", .result = Value{}}, {"early"}, {"last"}},
          .dependences = {{0, 2, 3}},
          .issue_width = 2};
}

Schedule trio_schedule() {
  return {.ii = 4, .starts = {0, 4, 3}, .registers = {{0}, {}, {}}, .issue_slots = {1, 0, 1}};
}

TEST(OrderedViews, TheTextHasATableOfIssueSlots) {
  Result result{.status = Status::feasible, .schedule = trio_schedule()};
  const std::string text = to_text(ordered_trio(), result);
  EXPECT_NE(text.find(R"(
  slot | issue 0  | issue 1
  -----+----------+--------
  0    | early[1] | late[0]
  1-2  |          |
  3    |          | last[0]
  -----+----------+--------
  busy | 25%      | 50%

  op[s] starts in stage s)"),
            std::string::npos)
      << text;
  EXPECT_NE(text.find("v0   | late(0.1-3.0)\n"), std::string::npos) << text;
  result.schedule->issue_slots[0] = 2;
  EXPECT_THROW(to_text(ordered_trio(), result), Error);
}

TEST(OrderedViews, ABundleIsInIssueOrder) {
  const std::string code = emit(ordered_trio(), trio_schedule());
  for (const char* bundle : {"0  { - | late[i] -> v0 }\n", "0  { early[i] | late[i+1] -> v0 }\n",
                             "3  { - | last[i+1] }\n"}) {
    EXPECT_NE(code.find(bundle), std::string::npos) << code;
  }
  const std::string json = emit(ordered_trio(), trio_schedule(), {.format = EmitFormat::json});
  EXPECT_NE(json.find(R"("issue_slot": 0, "text": "early[i]"}, {"operation": "late")"),
            std::string::npos)
      << json;
}

TEST(OrderedViews, AWidthOfOneNeedsNoIssueSlots) {
  const Problem problem{.operations = {{"a"}, {"b"}}, .issue_width = 1};
  const Schedule schedule{2, {1, 0}};
  EXPECT_NE(emit(problem, schedule).find("1  { a[i] }\n"), std::string::npos);
  EXPECT_NE(to_text(problem, Result{.schedule = schedule}).find("1    | a[0]\n"),
            std::string::npos);
}

TEST(OrderedViews, AListingRefusesAnIssueOrder) {
  Listing listing = read_listing((testing::source_folder() / "examples/iir.loop").string());
  listing.problem.issue_width = 2;
  try {
    emit(listing, {});
    FAIL();
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find("cannot show an issue order"), std::string::npos);
  }
}

}  // namespace
}  // namespace loopfold
