#include <fmt/core.h>

#include "io/formats/helpers.hpp"
#include "solver/core/random.hpp"
#include "solver/graph/components.hpp"

namespace loopfold::testing {
namespace {

using Lines = std::vector<std::string>;

/// Each as "from>to latency/distance".
Lines edges_of(std::string_view text, const std::string& machine = "") {
  const Problem problem = parse_problem(text, {.machine = machine});
  Lines lines;
  for (const Dependence& edge : problem.dependences) {
    lines.push_back(fmt::format("{}>{} {}/{}", problem.operations[edge.from].name,
                                problem.operations[edge.to].name, edge.latency, edge.distance));
  }
  return lines;
}

TEST(DotReader, ACgraGraphNeedsNoMachineAndSaysWhatItAssumes) {
  const Document document{"g", sample("faults/cgra_sum.dot")};
  EXPECT_EQ(edges_of(document.bytes), (Lines{"step>step 1/1", "step>fetch 1/0", "fetch>acc 1/0",
                                             "acc>acc 1/1", "acc>out 1/0"}));
  EXPECT_EQ(least_ii(parse_problem(document)), 1);
  const Lines notes = notes_on(document);
  ASSERT_EQ(notes.size(), 2U);
  EXPECT_NE(notes[0].find("latencies are 1"), std::string::npos);
  EXPECT_TRUE(notes[1].ends_with("distance 1: step -> step, acc -> acc")) << notes[1];
}

TEST(DotReader, TheMachineGivesLatenciesAndResources) {
  const Document horner = read_document((source_folder() / "examples/horner.dot").string());
  EXPECT_EQ(least_ii(parse_problem(horner, {.machine = "st200"})), 4);
  EXPECT_EQ(notes_on(horner, {.machine = "st200"}), Lines{});
  EXPECT_EQ(least_ii(parse_problem("digraph { node [opcode=ldw] a b c }", {.machine = "st200"})),
            3);
  const ScratchFolder folder;
  const std::string machine = folder.write(
      "m.json", R"({"classes": [{"name": "load", "kind": "load"}], "ports_per_array": 1})");
  EXPECT_EQ(least_ii(parse_problem("digraph { node [opcode=load, array=x] a b c [array=y] }",
                                   {.machine = machine})),
            2);
}

TEST(DotReader, FindsTheOpcodeInALabelOrAName) {
  for (const char* node :
       {"m [label=MUL]", "m [label=\"(3) mul\\nadd\"]", "m [label=\"{mul_7|x}\"]",
        "m [opcode=mul label=add]", "mul12", "MUL_2 [label=\"\\N\"]", "m [opcode=add latency=3]"}) {
    EXPECT_EQ(parse_problem(fmt::format("digraph {{ {} }}", node), {.machine = "st200"})
                  .operations[0]
                  .duration,
              3)
        << node;
  }
}

TEST(DotReader, TakesTheWholeGrammar) {
  const Problem problem = parse_problem(sample("grammar.dot"), {.machine = "st200"});
  EXPECT_EQ(problem.name, "all parts");
  Lines nodes;
  for (const Operation& operation : problem.operations) {
    nodes.push_back(fmt::format("{} {}", operation.name, operation.duration));
  }
  EXPECT_EQ(nodes, (Lines{"a 1", "-1.5 3", "x 3", "y\"z 3", "c 3", "größe 3"}));
  EXPECT_EQ(edges_of(sample("grammar.dot"), "st200"),
            (Lines{"x>x 3/2", "x>a 7/0", "y\"z>a 7/0", "a>-1.5 7/0", "a>c 2/0"}));
  EXPECT_EQ(edges_of("digraph { a->b a->b a->b [key=k] a->b [key=k latency=4] }"),
            (Lines{"a>b 1/0", "a>b 1/0", "a>b 4/0"}));
}

TEST(DotReader, CarriesTheEdgesThatEnterAPhiOrCloseACircuit) {
  EXPECT_EQ(edges_of("digraph { a->b->c->a }"), (Lines{"a>b 1/0", "b>c 1/0", "c>a 1/1"}));
  EXPECT_EQ(edges_of("digraph { a->b [distance=2] b->a }"), (Lines{"a>b 1/2", "b>a 1/0"}));
  EXPECT_EQ(edges_of("digraph { a->b b->a [distance=0] }"), (Lines{"a>b 1/1", "b>a 1/0"}));
  EXPECT_EQ(edges_of("digraph { x->phi1->x }"), (Lines{"x>phi1 1/1", "phi1>x 1/0"}));
  EXPECT_EQ(edges_of("digraph { phi1 phi2 phi1->x->phi2->y->phi1 }"),
            (Lines{"phi1>x 1/0", "x>phi2 1/1", "phi2>y 1/0", "y>phi1 1/1"}));
  EXPECT_EQ(edges_of("digraph { phi1->x->phi2->y->phi1 }"),
            (Lines{"phi1>x 1/0", "x>phi2 1/0", "phi2>y 1/0", "y>phi1 1/1"}))
      << "phi2 joins two branches";
}

TEST(DotReader, LeavesNoCircuitWithoutADistance) {
  Random random(1);
  for (int round = 0; round < 300; ++round) {
    std::string text = "digraph { 0 1 2 3 4 5 ";
    std::vector<bool> is_fixed;
    for (int edge = 0; edge < 10; ++edge) {
      const int from = random.below(6);
      const int to = random.below(6);
      is_fixed.push_back((round % 2 == 0 ? from < to : from > to) && random.percent(60));
      text += fmt::format("{} -> {} {} ", from, to, is_fixed.back() ? "[distance=0]" : "");
    }
    std::vector<Dependence> within;
    const Problem problem = parse_problem(text + "}");
    for (int edge = 0; edge < 10; ++edge) {
      if (problem.dependences[edge].distance == 0) {
        within.push_back(problem.dependences[edge]);
      } else {
        ASSERT_FALSE(is_fixed[edge]) << text;
      }
    }
    const auto components = graph::strong_components(graph::Digraph(6, within));
    for (const Dependence& edge : within) {
      ASSERT_NE(components.of[edge.from], components.of[edge.to]) << text;
    }
  }
}

TEST(DotReader, NotesWhatItDoesNotTakeAsWritten) {
  const Document document{
      "g", "digraph { a->b [style=invis] a->c [dir=back] b->c [label=2] b->d [delay=1] }"};
  EXPECT_EQ(edges_of(document.bytes), (Lines{"c>a 1/0", "b>c 1/0", "b>d 1/0"}));
  const Lines notes = notes_on(document);
  ASSERT_EQ(notes.size(), 5U);
  EXPECT_TRUE(notes[1].starts_with("g:1:11: invisible edges"));
  EXPECT_TRUE(notes[2].starts_with("g:1:30: an edge with dir=back"));
  EXPECT_TRUE(notes[3].starts_with("g:1:46: edge labels such as '2'"));
  EXPECT_TRUE(notes[4].starts_with("g:1:73: 'delay' is not read"));
}

TEST(DotReader, ErrorsGiveThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"graph { a -- b }", "1:1: the graph is undirected"},
      {"digraph { a -- b }", "1:13: '--' has no direction"},
      {"digraph { add -> }", "1:18: expected a node, found '}'"},
      {"digraph { add", "1:14: expected a node, an attribute or '}', found the end of the file"},
      {"digraph { \"a }", "1:11: this string is never closed"},
      {"digraph { 1a }", "1:11: '1a' needs double quotes"},
      {"digraph {} digraph {}", "1:12: a second graph"},
      {"digraph { add->add [distnace=1] }",
       "1:21: unknown attribute 'distnace'; did you mean 'distance'?"},
      {"digraph { add->add [lat=1] }", "1:21: unknown attribute 'lat'; did you mean 'latency'?"},
      {"digraph { add->add [distance=-1] }", "1:30: distance must be at least 0, not -1"},
      {"digraph { add->add [latency=1.5] }", "1:29: latency must be a whole number, not '1.5'"},
      {"digraph { a [opcode=mull2] }",
       "1:21: on machine 'st200': unknown opcode 'mull2'; did you mean 'mull'?"},
      {"digraph { a [loopfold=\"{}\"] }", "1:23: in the attribute loopfold:1:1: "},
      {"digraph " + std::string(100, '{'), "1:74: nested deeper than the limit of 64 levels"},
      {"digraph { edge [latency=" + std::string(5000, '0') + "] }",
       "1:25: the value is longer than the limit of 4096 bytes"}};
  for (const auto& [text, message] : cases) {
    const std::string error = read_error({"g.dot", text}, {.machine = "st200"});
    EXPECT_TRUE(error.starts_with("g.dot:" + message)) << text << "\n" << error;
  }
}

TEST(DotReader, ReadsEveryEncodingAndALongCircuit) {
  std::string utf16 = "\xFF\xFE";
  for (const char c : std::string_view("digraph {\r\n caf\xE9 -> b\r\n}")) {
    utf16.append(1, c).push_back('\0');
  }
  EXPECT_EQ(edges_of(utf16), Lines{"café>b 1/0"});
  EXPECT_EQ(edges_of("digraph { caf\xE9 -> b }"), Lines{"café>b 1/0"});
  std::string circuit = "digraph { ";
  for (int node = 0; node < 100'000; ++node) {
    circuit += fmt::format("{}->", node);
  }
  EXPECT_EQ(edges_of(circuit + "0 }").back(), "99999>0 1/1");
}

}  // namespace
}  // namespace loopfold::testing
