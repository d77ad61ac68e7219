#include "helpers.hpp"

namespace loopfold::testing {
namespace {

Problem graphml_sample() {
  const Use port{.resource = 0, .cycles = 2};
  return {.resources = {{"port", 1}},
          .operations = {{"read", 3, 0, {port}}, {"sum", 1}, {"write", 3, 0, {port}}},
          .dependences = {{0, 1, 4, 0}, {1, 2, 1, 0}, {2, 0, 3, 2, DependenceKind::order}}};
}

ReadOptions sample_resources() { return {.resources = sample_path("loop_RM.xml")}; }

TEST(Graphml, ReadsTheSample) {
  EXPECT_EQ(parse_problem(sample("loop.graphml"), sample_resources()), graphml_sample());
}

TEST(Graphml, ReadsKeysDefaultsAndGroupsAsEditorsWriteThem) {
  EXPECT_EQ(parse_problem(R"(<?xml version='1.0' encoding='utf-8'?>
    <!DOCTYPE graphml SYSTEM "graphml.dtd">
    <g:graphml xmlns:g="urn:graphml" xmlns:y="urn:editor">
      <g:key id="d0" for="node" attr.name="uses_resource"><g:default>port</g:default></g:key>
      <g:key id="d1" for="edge" attr.name="latency" attr.type="double"/>
      <g:key id="d2" for="edge" attr.name="distance"><g:default>2</g:default></g:key>
      <g:key id="d3" for="all" attr.name="deptype"><g:default><![CDATA[data]]></g:default></g:key>
      <g:key id="d4" for="node" yfiles.type="nodegraphics"/>
      <g:key id="d5" for="edge" attr.name="delay"><g:default>0</g:default></g:key>
      <g:graph edgedefault="directed">
        <g:edge source="read" target="sum">
          <g:data key="d1"> 1.0 </g:data><g:data key="d2">0</g:data>
        </g:edge>
        <g:node id="modsched_info"/>
        <g:node id="read"><g:data key="d0"/><g:data key="d4"><y:Shape>x</y:Shape></g:data></g:node>
        <g:node id="group"><g:graph>
          <g:node id="sum"><g:data key="d0">add<!-- split -->er</g:data></g:node>
        </g:graph></g:node>
        <g:node id="write"/>
        <g:edge source="sum" target="write"><g:data key="d2">0</g:data></g:edge>
        <g:edge source="write" target="read"><g:data key="d3">PRECEDENCE</g:data></g:edge>
      </g:graph>
    </g:graphml>)",
                          sample_resources()),
            graphml_sample());
}

TEST(Graphml, TakesKeysInAnyCaseAndOtherDataBesideTheFieldItResembles) {
  const std::string text = edited(sample("loop.graphml"), R"(<data key="distance">)",
                                  R"(<data key="instance">u1</data><data key="Distance">)");
  EXPECT_EQ(parse_problem(text, sample_resources()), graphml_sample());
}

TEST(Graphml, FindsTheResourceFileBesideTheGraph) {
  const ScratchFolder folder;
  const std::string types = edited(sample("loop_RM.xml"), "-1", "inf");
  for (const auto& [graph, resources] : {std::pair{"a.graphml", "a_RM.xml"},
                                         {"b.200MHz.graphml", "bRM.xml"},
                                         {"C.GRAPHML", "C_RM.XML"},
                                         {"d", "d_RM.xml"}}) {
    folder.write(resources, types);
    EXPECT_EQ(read_problem(folder.write(graph, sample("loop.graphml"))).operations,
              graphml_sample().operations);
  }
  EXPECT_EQ(read_error({"e.graphml", sample("loop.graphml")}),
            "e.graphml: found no resource file 'e_RM.xml' or 'eRM.xml' beside the graph; name it "
            "with --resources");
  EXPECT_EQ(read_error({"-", sample("loop.graphml")}),
            "<stdin>: GraphML needs its resource file; name it with --resources");
  EXPECT_EQ(read_error({"a_RM.xml", types}),
            "a_RM.xml:2:1: not a GraphML graph: the root element is <ModelInformation>");
}

TEST(Graphml, ErrorsGiveThePlaceAndTheCause) {
  const std::vector<BadEdit> edits = {
      {">adder<", ">addr<", "5:20: unknown resource type 'addr'; did you mean 'adder'?"},
      {R"(<data key="uses_resource">adder</data>)", "", "5:5: node 'sum' has no 'uses_resource'"},
      {R"(id="write")", R"(id="read")", "6:5: duplicate node 'read', first declared at g:4:5"},
      {R"(target="sum")", R"(target="sun")", "7:5: unknown node 'sun'; did you mean 'sum'?"},
      {R"(target="sum")", "", "7:5: <edge> needs the attribute 'target'"},
      {R"(target="sum")", R"(source="sum")", "7:5: duplicate attribute 'source'"},
      {">2<", ">-2<", "10:7: distance must be at least 0, not -2"},
      {R"("distance")", R"("distnace")", "10:7: unknown key 'distnace'; did you mean 'distance'?"},
      {R"("distance")", R"("dist")", "10:7: unknown key 'dist'; did you mean 'distance'?"},
      {R"(target="write")", R"(target="write" distance="1")",
       R"(8:5: 'distance' is data, not an attribute; write <data key="distance">)"},
      {"Precedence", "Anti",
       "11:7: unknown deptype 'Anti'; expected one of 'Data' and 'Precedence'"},
      {"1</data>", R"(1</data><data key="latency">2</data>)",
       "7:64: 'delay' and 'latency' are two names for one value, but they differ"},
      {R"("directed")", R"("undirected")",
       "7:5: the edge is undirected, and a dependence needs a direction"},
      {"</graph>", "</graph><graph/>", "13:11: a second <graph>; a file may hold only one loop"},
      {">2<", "><int>2</int><",
       "10:28: the value of 'distance' must be the text of <data>, not another element"},
      {">2<", ">2<b>0</b><",
       "10:29: the value of 'distance' must be the text of <data>, not another element"},
      {">2<", R"( value="2"><)",
       "10:7: the value of 'distance' must be the text of <data>, not an attribute"},
      {">2<", ">2&#0;0<", "10:29: invalid XML: '&#0;' is not a character"},
      {">2<", ">&#x100000032;<", "10:28: invalid XML: '&#x100000032;' is not a character"},
      {R"(id="sum")", R"(id="sum&#x0;2")", "5:18: invalid XML: '&#x0;' is not a character"},
      {"</graph>", "<Edge/></graph>",
       "13:3: in <graph>: unknown element 'Edge'; did you mean 'edge'?"},
      {R"(<data key="distance">2</data>)", "<distance>2</distance>",
       "10:7: in <edge>: unknown element 'distance'; expected one of 'data' and 'desc'"},
      {"</graph>", "", "14:3: invalid XML: start-end tags mismatch"},
      {"<graphml>", R"(<!DOCTYPE g [<!ENTITY e SYSTEM "loop_RM.xml">]><graphml>&e;)",
       "2:14: XML entities are never expanded; write their text out"},
  };
  for (const auto& [from, to, message] : edits) {
    EXPECT_EQ(read_error({"g", edited(sample("loop.graphml"), from, to)}, sample_resources()),
              "g:" + std::string(message));
  }
}

TEST(Graphml, ErrorsInTheResourceFileNameThatFile) {
  const ScratchFolder folder;
  const std::vector<BadEdit> edits = {
      {R"(limit="1")", R"(limit="one")", ":4:5: limit must be a whole number, not 'one'"},
      {R"(latency="3")", "", ":4:5: <Resource> needs the attribute 'latency'"},
      {"blockingTime", "blockingtime",
       ":4:5: unknown attribute 'blockingtime'; did you mean 'blockingTime'?"},
      {"<Resource ", "<Resorce ", ":4:5: unknown element 'Resorce'; did you mean 'Resource'?"},
      {"Resources>", "Things>", ":2:1: not a resource file: it has no <Resources>"},
  };
  for (const auto& [from, to, message] : edits) {
    const std::string path = folder.write("r.xml", edited(sample("loop_RM.xml"), from, to));
    EXPECT_EQ(read_error({"g", sample("loop.graphml")}, {.resources = path}),
              path + std::string(message));
  }
}

TEST(Graphml, TakesResourcesInAnyCaseAndNoValueForAbsent) {
  EXPECT_EQ(least_ii(read_problem(sample_path("faults/lowercase_resource.graphml"))), 2);
  EXPECT_NE(error_of([] {
              read_problem(sample_path("faults/nested_value.graphml"));
            }).find("the value of 'delay' must be the text of <data>"),
            std::string::npos);
  EXPECT_EQ(parse_problem(edited(sample("loop.graphml"), ">2<", ">&#50;<!-- &#0; --><"),
                          sample_resources()),
            graphml_sample());
}

}  // namespace
}  // namespace loopfold::testing
