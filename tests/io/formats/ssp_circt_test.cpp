// What CIRCT prints, accepts and enforces.
#include <fmt/core.h>

#include "helpers.hpp"
#include "loopfold/verify.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

using Notes = std::vector<std::string>;

std::string fault_as_ssp(const std::string& name) {
  return write_problem(read_problem(sample_path("faults/" + name)), Format::ssp);
}

/// Three users of one port, and a fourth operation that waits for them.
Document three_loads(std::string_view kind, std::string_view delays = "") {
  return {"s", fmt::format(R"(ssp.instance of "{}" {{
    library {{ operator_type @two [latency<2>{}] }}
    resource {{ resource_type @port [limit<1>] }}
    graph {{
      %0 = operation<@two>() uses[@port]
      %1 = operation<@two>() uses[@port]
      %2 = operation<@two>() uses[@port]
      operation<@two>(%0, %1, %2)
    }}
  }})",
                           kind, delays)};
}

TEST(SspForCirct, DefinesValuesAboveTheirUses) {
  EXPECT_NE(fault_as_ssp("ssp_write_forward_use.json")
                .find("%v1 = operation<@latency1> @make()\n    operation<@latency1> @use(%v1)"),
            std::string::npos);
  EXPECT_NE(fault_as_ssp("ssp_write_carried_value.json").find("@add(%v0, @add [dist<1>])"),
            std::string::npos);
  const Problem circuit{.operations = {{"a", 0}, {"b", 0}}, .dependences = {{0, 1}, {1, 0}}};
  EXPECT_NE(write_problem(circuit, Format::ssp).find("@a(@b)\n    operation<@latency0> @b(%v0)"),
            std::string::npos);
}

TEST(SspForCirct, WritesOnlyTheSmallestDistanceOfAPair) {
  const std::string text = fault_as_ssp("ssp_write_parallel_order.json");
  EXPECT_NE(text.find("@a(@b [dist<1>])"), std::string::npos);
  EXPECT_EQ(least_ii(parse_problem(text)), 6);
}

TEST(SspForCirct, ReorderingKeepsTheOptimumAndTheSolution) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Problem problem = random_problem(seed, {.max_operations = 4});
    for (Operation& operation : problem.operations) {
      operation.uses.resize(std::min<std::size_t>(operation.uses.size(), 1));
      for (Use& use : operation.uses) {
        use.amount = 1;
      }
    }
    for (Dependence& dependence : problem.dependences) {
      dependence.latency = problem.operations[dependence.from].duration;
    }
    const Schedule best = enumerate(problem, Objective::none).schedule;
    const Document written{"", write_ssp(problem, best)};
    EXPECT_EQ(least_ii(parse_problem(written)), best.ii) << written.bytes;
    EXPECT_TRUE(verify(parse_problem(written), *carried_result(written)).ok()) << written.bytes;
  }
}

TEST(SspGeneric, ReadsAsTheCustomFormDoes) {
  const Document generic{"", sample("generic.mlir")};
  Problem custom = parse_problem(sample("loop.mlir"));
  EXPECT_EQ(parse_problem(generic), custom);
  EXPECT_EQ(parse_problem(edited(edited(generic.bytes, R"(0, "write")", "0, @write"),
                                 " name =", " sym_name =")),
            custom);
  EXPECT_EQ(carried_result(generic), carried_result({"", sample("loop.mlir")}));
  EXPECT_EQ(least_ii(read_problem(sample_path("faults/ssp_generic_form.mlir"))), 2);
  EXPECT_EQ(read_error({"s", edited(generic.bytes, "dependence<1 ", "dependence<2 ")}),
            "s:13:69: operand 2 is absent, or described out of order");
}

TEST(SspGeneric, TakesASolutionIntoItsText) {
  const std::string solved = sample("generic.mlir");
  std::string unsolved = edited(solved, "sspProperties = [#ssp.II<2>], ", "");
  for (const char* start : {"#ssp.t<0>, ", "#ssp.t<2>, ", "#ssp.t<3>, "}) {
    unsolved = edited(unsolved, start, "");
  }
  EXPECT_EQ(write_ssp({"", unsolved}, {}, {2, {0, 2, 3}}),
            edited(solved, R"(problemName = "ModuloProblem", sspProperties = [#ssp.II<2>])",
                   R"(sspProperties = [#ssp.II<2>], problemName = "ModuloProblem")"));
}

TEST(SspKinds, ATypeNamedThroughItsInstanceIsTheSameType) {
  const Problem problem = read_problem(sample_path("faults/ssp_qualified_own_library.mlir"));
  EXPECT_EQ(problem.resources.size(), 1U);
  EXPECT_EQ(least_ii(problem), 2);
}

TEST(SspKinds, ACyclicProblemHasNoLimits) {
  const Document document{"s", sample("faults/ssp_cyclic_ignores_limit.mlir")};
  EXPECT_TRUE(verify(parse_problem(document), *carried_result(document)).ok());
  EXPECT_EQ(notes_on(document),
            Notes{"s:4:35: 'limit' has no effect in a CyclicProblem, as in CIRCT"});
}

TEST(SspKinds, AcyclicProblemsGetTheirShortestSchedule) {
  for (const auto& [document, length] :
       {std::pair(three_loads("Problem"), 4),
        {three_loads("SharedOperatorsProblem"), 6},
        {three_loads("ChainingProblem", ", incDelay<0.0>, outDelay<0.0 : f32>"), 4}}) {
    const Problem problem = parse_problem(document);
    const Result result = solve(problem);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.length, length);
    const Document solved{"s", write_ssp(document, {}, *result.schedule)};
    EXPECT_EQ(solved.bytes.find("II<"), std::string::npos);
    EXPECT_TRUE(verify(problem, *carried_result(solved)).ok());
    EXPECT_EQ(parse_problem(Document{"s", write_problem(problem, Format::ssp)}), problem);
  }
}

TEST(SspKinds, AnAcyclicSolutionNeverWrapsAround) {
  const Document document = three_loads("SharedOperatorsProblem");
  const auto passes = [&](const std::vector<Time>& starts) {
    return verify(parse_problem(document),
                  *carried_result({"s", write_ssp(document, {}, {1, starts})}))
        .ok();
  };
  EXPECT_TRUE(passes({0, 8, 16, 100}));
  EXPECT_FALSE(passes({0, 8, 8, 100}));
}

TEST(SspKinds, NoDelayIsDroppedWithoutAWord) {
  EXPECT_EQ(notes_on(three_loads("ModuloProblem", ", incDelay<2.5>")),
            Notes{"s:2:47: 'incDelay' has no effect in a ModuloProblem, as in CIRCT"});
  EXPECT_NE(read_error({"s", sample("faults/ssp_chaining_cyclic.mlir")})
                .find("s:6:37: delays need a clock period"),
            std::string::npos);
  EXPECT_EQ(read_error(three_loads("ChainingProblem")),
            "s:2:29: operator type 'two' has no 'incDelay', which a ChainingProblem needs");
  EXPECT_EQ(read_error(three_loads("ModuloProblme")),
            "s:1:17: unknown problem kind 'ModuloProblme'; did you mean 'ModuloProblem'?");
}

}  // namespace
}  // namespace loopfold::testing
