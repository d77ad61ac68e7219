#include "helpers.hpp"
#include "loopfold/verify.hpp"

namespace loopfold::testing {
namespace {

Problem ssp_sample() {
  return {.name = "running_sum",
          .resources = {{"port", 1}},
          .operations = {{"read", 2, 0, {{0}}}, {"%1", 1}, {"write", 2, 0, {{0}}}},
          .dependences = {
              {2, 0, 2, 3, DependenceKind::order}, {0, 1, 2, 0}, {1, 1, 1, 1}, {1, 2, 1, 0}}};
}

TEST(Ssp, ReadsTheProblemAndItsSolution) {
  const Document document{"", sample("loop.mlir")};
  EXPECT_EQ(parse_problem(document), ssp_sample());
  const auto result = carried_result(document);
  EXPECT_EQ(result->schedule, (Schedule{2, {0, 2, 3}, {0, 0, 0}}));
  EXPECT_TRUE(verify(ssp_sample(), *result).ok());
}

TEST(Ssp, ChoosesAmongInstances) {
  const Document document{"s.mlir", sample("several.mlir")};
  std::vector<std::string> names;
  for (const Instance& instance : parse_instances(document)) {
    names.push_back(instance.name);
  }
  EXPECT_EQ(names, (std::vector<std::string>{"old style", "chained", "instance"}));
  EXPECT_EQ(read_error(document),
            "s.mlir: the file holds 3 instances; choose one with --instance: 'old style', "
            "'chained' and 'instance'");
  EXPECT_EQ(read_error(document, {.instance = "chaind"}),
            "s.mlir: unknown instance 'chaind'; did you mean 'chained'?");
  EXPECT_EQ(read_error(document, {.instance = "@chained"}),
            "s.mlir:22:37: delays need a clock period, which SSP does not hold; give "
            "--clock-period");
  EXPECT_EQ(parse_problem(document, {.instance = "instance"}).operations,
            (std::vector<Operation>{{"a\"b", 9}}));
}

TEST(Ssp, HonoursLimitsOnOperatorTypesAndSharedLibraries) {
  const Problem expected{
      .name = "old style",
      .resources = {{"load", 2}, {"shared::divide", 1}},
      .operations = {{"%pair", 2, 0, {{0}}}, {"%x", 7, 0, {{1}}}, {"op2", 2, 0, {{0}}}},
      .dependences = {{1, 0, 7, 1}, {0, 1, 2, 0}, {1, 2, 7, 0}}};
  EXPECT_EQ(parse_problem(sample("several.mlir"), {.instance = "old style"}), expected);
}

TEST(Ssp, WritesASolutionIntoTheOriginalText) {
  const std::string text = sample("loop.mlir");
  EXPECT_EQ(write_ssp({"", text}, {}, {10, {0, 2, 13}}),
            edited(edited(text, "II<2>", "II<10>"), "[t<3>", "[t<13>"));

  const Document unsolved{"", sample("several.mlir")};
  const ReadOptions options{.instance = "old style"};
  EXPECT_EQ(carried_result(unsolved, options), std::nullopt);
  std::string expected = edited(unsolved.bytes, "\"ModuloProblem\"", "\"ModuloProblem\" [II<9>]");
  expected = edited(edited(expected, ") {tag", ") [t<0>] {tag"), "[]", "[t<2>]");
  EXPECT_EQ(write_ssp(unsolved, options, {9, {0, 2, 9}}), edited(expected, ",)", ",) [t<9>]"));
}

TEST(Ssp, WritesAProblemFromAnotherFormat) {
  Problem problem = ssp_sample();
  problem.dependences[2].kind = DependenceKind::order;  // As every carried dependence comes back.
  problem.name = "a \"loop\"";
  problem.resources[0].name = "1 порт\\";
  problem.operations[2].name = "%v0\n";
  const Schedule schedule{2, {0, 2, 3}, {0, 0, 0}};
  const Document written{"", write_ssp({"", write_problem(problem, Format::json)}, {}, schedule)};
  EXPECT_EQ(parse_problem(written), problem);
  EXPECT_EQ(carried_result(written)->schedule, schedule);
  EXPECT_EQ(carried_result({"", write_problem(problem, Format::ssp)}), std::nullopt);
}

TEST(Ssp, RefusesToLoseInformation) {
  Problem problem = ssp_sample();
  problem.operations[0].uses = {{0, 2, 0, 3}};
  problem.dependences[3].latency = 5;
  EXPECT_EQ(error_of([&] { write_problem(problem, Format::ssp); }),
            "writing 'running_sum' as SSP would lose its uses of several cycles (operation "
            "'read'); amounts other than 1 (operation 'read'); latencies that differ from their "
            "source's duration (operation '%1')");
}

TEST(Ssp, PartOfASolutionIsAMismatch) {
  const auto error_without = [](std::string_view part) {
    return error_of([&] { carried_result({"s", edited(sample("loop.mlir"), part, "")}); });
  };
  EXPECT_EQ(error_without("[II<2>]"),
            "mismatch: s:2:1: the solution has no initiation interval [II<n>]");
  EXPECT_EQ(error_without("[t<2>]"),
            "mismatch: s:13:5: the solution gives this operation no start [t<n>]");
}

TEST(Ssp, ErrorsGiveThePlaceAndTheCause) {
  const std::vector<BadEdit> edits = {
      {"<@add>", "<@addd>", "13:20: unknown operator type 'addd'; did you mean 'add'?"},
      {"<@add>", "<>", "13:20: the operation has no operator type"},
      {"@add [latency<1>]", "@add", "13:20: operator type 'add' has no latency"},
      {"[@adder]", "[@port, @port]", "13:56: resource 'port' is used twice"},
      {"(%1)", "(%12)", "14:31: unknown value '%12'; did you mean '%1'?"},
      {"(@write", "(@wirte", "12:35: unknown operation 'wirte'; did you mean 'write'?"},
      {"@read", "@write", "14:24: duplicate operation 'write', first declared at s.mlir:12:29"},
      {"dist<3>", "dist<-3>", "12:48: dist must be at least 0, not -3"},
      {"limit<1>", "limt<1>", "8:26: unknown property 'limt'; did you mean 'limit'?"},
      {"limit<1>", "limit<1>, limit<2>", "8:36: duplicate property 'limit'"},
      {"Problem\"", "Problem", "2:30: this string is never closed"},
      {"@read", "@\"\\FF\"", "12:29: the name '\\xff' is not valid Unicode"},
      {"  }\n}", "  }",
       "16:1: expected 'library', 'resource', 'graph' or '}', found the end of "
       "the file"},
      {"ssp.instance", "func.func", "2:1: expected 'ssp.instance', found 'func.func'"},
  };
  for (const auto& [from, to, message] : edits) {
    EXPECT_EQ(read_error({"s.mlir", edited(sample("loop.mlir"), from, to)}),
              "s.mlir:" + std::string(message));
  }
}

TEST(Ssp, FindsSharedTypesThroughModules) {
  const std::string text = R"(
    ssp.library @lib {
      operator_type @t [latency<1>, limit<1>, incDelay<2.5>, outDelay<2.5>]
      operator_type @unused [latency<1>, limit<1>]
    }
    module @m {
      ssp.library @lib { operator_type @t [latency<2>, limit<2>] }
      ssp.instance @inner of "ModuloProblem" {
        graph { operation<@lib::@t>() operation<@m::@lib::@t>() }
      }
    }
    module { ssp.library @lib { operator_type @t [latency<3>] } }
    ssp.instance @outer of "ModuloProblem" {
      graph { operation<@lib::@t>() operation<@m::@lib::@t>() }
    })";
  EXPECT_EQ(parse_problem(text, {.instance = "outer"}),
            (Problem{.name = "outer",
                     .resources = {{"lib::t", 1}, {"m::lib::t", 2}},
                     .operations = {{"op0", 1, 0, {{0}}}, {"op1", 2, 0, {{1}}}}}));
  EXPECT_EQ(parse_problem(text, {.instance = "inner"}),
            (Problem{.name = "inner",
                     .resources = {{"lib::t", 2}},
                     .operations = {{"op0", 2, 0, {{0}}}, {"op1", 2, 0, {{0}}}}}));
  EXPECT_EQ(read_error({"s", edited(text, "@unused", "@t")}),
            "s:4:21: duplicate type 'lib::t', first declared at s:3:21");
}

TEST(Ssp, InstancesParsedTogetherReadAsEachDoesAlone) {
  const Document document{"s.mlir", sample("several.mlir")};
  const std::vector<Instance> instances = parse_instances(Document(document));
  ASSERT_EQ(instances.size(), 3U);
  for (const Instance& instance : {instances[0], instances[2]}) {
    EXPECT_EQ(instance.problem(), parse_problem(document, {.instance = instance.name}));
    EXPECT_EQ(instance.carried_result(), carried_result(document, {.instance = instance.name}));
  }
  EXPECT_EQ(error_of(instances[1].problem), read_error(document, {.instance = "chained"}));
  EXPECT_TRUE(parse_instances({"a.json", "{}"}).empty());
}

TEST(Ssp, AlwaysWritesAResourceBlock) {
  EXPECT_EQ(write_problem({}, Format::ssp),
            "ssp.instance of \"CyclicProblem\" {\n  library {\n  }\n  resource {\n  }\n  graph {\n "
            " }\n}\n");
}

}  // namespace
}  // namespace loopfold::testing
