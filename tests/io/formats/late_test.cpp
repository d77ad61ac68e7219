#include <string>

#include "helpers.hpp"

namespace loopfold::testing {
namespace {

const std::string late_loop = R"({"operations": [{"name": "a"}, {"name": "b"}],
"dependences": [{"from": "a", "to": "b", "latency": 1, "late": {"latency": 12, "percent": 10}}]})";

TEST(LateLatency, RoundTripsAsJson) {
  const Problem problem = parse_problem(late_loop);
  EXPECT_EQ(problem.dependences[0].late, (Late{12, 10}));
  EXPECT_EQ(parse_problem(write_problem(problem, Format::json)), problem);
}

TEST(LateLatency, AFaultHasItsPlace) {
  const auto error = [](std::string_view from, std::string_view to) {
    return read_error({"f.json", edited(late_loop, from, to)});
  };
  EXPECT_EQ(error("10}", "101}"), "f.json:2:91: 'percent' must be at most 100, not 101");
  EXPECT_EQ(error(R"(, "percent": 10)", ""),
            "f.json:2:64: this object needs a value for 'percent'");
}

TEST(LateLatency, NoWriterLosesItInSilence) {
  const Problem problem = parse_problem(late_loop);
  for (const Format format : {Format::dzn, Format::ssp}) {
    EXPECT_TRUE(error_of([&] {
                  write_problem(problem, format);
                }).ends_with("would lose its late latencies (operation 'a')"));
  }
  EXPECT_NE(write_problem(problem, Format::dot).find("1 (12 in 10%)"), std::string::npos);
}

}  // namespace
}  // namespace loopfold::testing
