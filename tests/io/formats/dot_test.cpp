#include "helpers.hpp"

namespace loopfold::testing {
namespace {

TEST(Dot, ShowsUsesLatenciesAndDistances) {
  EXPECT_EQ(write_problem(read_problem(sample_path("version1.problem.json")), Format::dot),
            R"(digraph "blend" {
  node [shape=box];
  n0 [label="fetch\n2 port"];
  n1 [label="mix\nfast or slow @0..1"];
  n2 [label="put\nport @1"];
  n0 -> n1 [label="2"];
  n1 -> n2 [label="2"];
  n2 -> n0 [label="-1, distance 2", constraint=false, style=dashed];
}
)");
}

TEST(Dot, NamesStayText) {
  const Problem problem{.name = "a\\", .operations = {{"\"]; \\N &lt;\n"}}};
  EXPECT_EQ(write_problem(problem, Format::dot), R"(digraph "a\\" {
  node [shape=box];
  n0 [label="\"]; \\N &amp;lt;\\x0a"];
}
)");
}

TEST(Dot, StaysWithinWhatGraphvizAndSvgTake) {
  const std::string run(4096, 'a');
  const std::string dot =
      write_problem({.operations = {{run + "\"" + run}, {"\uFFFF"}}}, Format::dot);
  EXPECT_NE(dot.find(run + "\\\n\\\"" + run.substr(1) + "\\\na\"]"), std::string::npos);
  EXPECT_NE(dot.find(R"("\\uffff")"), std::string::npos);
}

}  // namespace
}  // namespace loopfold::testing
