#include "io/formats/helpers.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

void expect_part(const std::string& text, std::string_view part) {
  EXPECT_NE(text.find(part), std::string::npos) << part << "\n" << text;
}

TEST(DotWriter, ShowsUsesLatenciesAndDistances) {
  const std::string dot =
      write_problem(read_problem(sample_path("version1.problem.json")), Format::dot);
  for (
      const char* part :
      {R"(digraph "blend" {)", R"(n0 [label="fetch\n2 port", )",
       R"(n1 [label="mix\nfast or slow @0..1", )", R"(n2 [label="put\nport @1", )",
       R"(n0 -> n1 [label="2", latency=2, distance=0];)",
       R"(n2 -> n0 [label="-1, distance 2", constraint=false, latency=-1, distance=2, kind=order, style=dashed];)"}) {
    expect_part(dot, part);
  }
}

TEST(DotWriter, NamesStayTextAndReadBack) {
  const Problem problem{
      .name = "a\\", .resources = {{"\\\""}}, .operations = {{"\"]; \\N &lt;\n"}}};
  const std::string dot = write_problem(problem, Format::dot);
  expect_part(dot, R"(digraph "a\\" {)");
  expect_part(dot, R"(n0 [label="\"]; \\N &amp;lt;\\x0a", )");
  EXPECT_EQ(parse_problem(dot), problem);
}

TEST(DotWriter, StaysWithinWhatGraphvizAndSvgTake) {
  const std::string run(4096, 'a');
  const Problem problem{.operations = {{run + "\"" + run}, {"\uFFFF"}}};
  const std::string dot = write_problem(problem, Format::dot);
  expect_part(dot, run + "\\\n\\\"" + run.substr(1) + "\\\na\", ");
  expect_part(dot, R"("\\uffff")");
  EXPECT_EQ(parse_problem(dot), problem);
}

TEST(DotWriter, EveryFeatureReadsBackWithoutANote) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem = random_problem(seed, all_rules);
    const Document written{"", write_problem(problem, Format::dot)};
    ASSERT_EQ(parse_problem(written), problem) << written.bytes;
    ASSERT_TRUE(notes_on(written).empty()) << written.bytes;
  }
}

}  // namespace
}  // namespace loopfold::testing
