#include "loopfold/listing.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "support/paths.hpp"

namespace loopfold {
namespace {

using Lines = std::vector<std::string>;

Problem on_st200(std::string_view text) { return parse_listing(text, "st200").problem; }

std::string example(const std::string& name) {
  return (testing::source_folder() / "examples" / name).string();
}

/// Each as "from>to latency/distance", sorted.
Lines edges(std::string_view text, DependenceKind kind) {
  Lines lines;
  for (const Dependence& dependence : on_st200(text).dependences) {
    if (dependence.kind == kind) {
      lines.push_back(fmt::format("{}>{} {}/{}", dependence.from, dependence.to, dependence.latency,
                                  dependence.distance));
    }
  }
  std::ranges::sort(lines);
  return lines;
}

Lines data_edges(std::string_view text) { return edges(text, DependenceKind::data); }
Lines memory_edges(std::string_view text) { return edges(text, DependenceKind::order); }

/// Whether a path has at least the latency and at most the distance of `wanted`.
bool implies(const Problem& problem, const Dependence& wanted) {
  return std::ranges::any_of(problem.dependences, [&](const Dependence& step) {
    const Dependence rest{step.to, wanted.to, wanted.latency - step.latency,
                          wanted.distance - step.distance};
    return step.from == wanted.from && rest.distance >= 0 &&
           ((rest.from == rest.to && rest.latency <= 0) || implies(problem, rest));
  });
}

/// `places` says where each instruction of `part` stands in `whole`.
void expect_implied(const Problem& whole, const std::string& part, const std::vector<int>& places) {
  for (const auto& [from, to, latency, distance, kind, late, result, in_place, forwarded_at] :
       on_st200(part).dependences) {
    EXPECT_TRUE(implies(whole, {places[from], places[to], latency, distance})) << part;
  }
}

std::string refusal(std::string_view text, const std::string& machine = "st200") {
  try {
    parse_listing(Document{"a.loop", std::string(text)}, machine);
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

std::string machine_file(std::string_view json) {
  const std::string test = ::testing::UnitTest::GetInstance()->current_test_info()->name();
  const std::string path = ::testing::TempDir() + "loopfold_" + test + ".json";
  std::ofstream(path) << json;
  return path;
}

TEST(Listing, ReadsTheNearestWriteOrTheLastIterations) {
  EXPECT_EQ(data_edges("mul a = a, k\n add b = a, a\n add a = b, c\n mov c = a"),
            (Lines{"0>1 3/0", "1>2 1/0", "2>0 1/1", "2>3 1/0", "3>2 1/1"}));
}

TEST(Listing, ReadsRegistersInsideAddresses) {
  EXPECT_EQ(data_edges("ldw p = [p+4]\n ldw v = table[p]\n stw 8(p) = v"),
            (Lines{"0>0 3/1", "0>1 3/0", "0>2 3/0", "1>2 3/0"}));
}

TEST(Listing, NamedIndicesGiveExactDistances) {
  EXPECT_EQ(memory_edges("ldw v = a[i-2]\n stw a[i] = v"), Lines{"1>0 1/2"});
  EXPECT_EQ(memory_edges("ldw v = a[i+3]\n stw a[i] = v"), Lines{"0>1 0/3"});
  EXPECT_EQ(memory_edges("ldw v = a[i]\n stw a[i] = v"), Lines{"0>1 0/0"});
  EXPECT_EQ(memory_edges("ldw v = a[2*i-4]\n stw a[i*2] = v"), Lines{"1>0 1/2"});
  EXPECT_EQ(memory_edges("ldw v = a[k-i+1]\n stw a[-i+k] = v"), Lines{"1>0 1/1"});
  EXPECT_EQ(memory_edges(".index n\n ldw v = a[n-2]\n stw a[n] = v"), Lines{"1>0 1/2"});
}

TEST(Listing, AccessesThatNeverMeetAreIndependent) {
  EXPECT_EQ(memory_edges("ldw v = a[i]\n stw b[i] = v"), Lines{});
  EXPECT_EQ(memory_edges("ldw v = a[2*i+1]\n stw a[2*i] = v"), Lines{});
  // The store meets only its own next iteration.
  EXPECT_EQ(memory_edges("ldw v = a[0]\n stw a[1] = v"), Lines{"1>1 1/1"});
  EXPECT_EQ(memory_edges("ldw v = [p]\n ldw w = [q]"), Lines{});
}

TEST(Listing, ASteppedRegisterCountsLikeTheCounter) {
  EXPECT_EQ(memory_edges("ldw v = a[i-2]\n stw a[i] = v\n add i = i, 1"), Lines{"1>0 1/2"});
  EXPECT_EQ(memory_edges("ldw v = a[j]\n sub j = j, 2\n stw a[j-4] = v"), Lines{"2>0 1/3"});
}

TEST(Listing, OtherAccessesKeepTheirOrder) {
  for (const char* text :
       {"ldw v = [p]\n stw [q] = v", "ldw v = 0, p\n stw 0, q, v", "ldw v = a[i]\n stw [q] = v",
        "ldw v = a[i]\n stw a[v] = v", "ldw v = a[i]\n stw a[2*i] = v",
        "ldw v = a[i]\n stw a[i+k] = v", "ldw v = a[7]\n stw a[7] = v",
        "ldw v = a[j]\n stw a[j+1] = v\n mul j = j, 2"}) {
    EXPECT_EQ(memory_edges(text), (Lines{"0>1 0/0", "1>0 1/1"})) << text;
  }
}

TEST(Listing, UnknownStoresChainRatherThanMultiply) {
  std::string text;
  for (int pair = 0; pair < 500; ++pair) {
    text += "ldw v = [p]\n stw [q] = v\n";
  }
  EXPECT_EQ(memory_edges(text).size(), 1500U);
}

TEST(Listing, StoresToOneArrayChainRatherThanMultiply) {
  for (const auto& [pair, size] : {std::pair("ldw v = a[i]\n stw a[i] = v\n", 1498U),
                                   {"ldw v = a[3]\n stw a[3] = v\n", 1500U},
                                   {"ldw v = a[v]\n stw a[v] = v\n", 1500U}}) {
    std::string text;
    for (int copy = 0; copy < 500; ++copy) {
      text += pair;
    }
    EXPECT_EQ(memory_edges(text).size(), size) << pair;
  }
}

/// Every two instructions alone show the order that they need. The whole listing must imply it.
TEST(Listing, TheDependencesKeptImplyThoseOfEveryPair) {
  const Lines addresses = {"a[i]",     "a[i-1]",   "a[i+2]", "a[2*i]", "a[2*i-3]",
                           "a[2*i+1]", "a[2*i-4]", "a[1-i]", "a[-i]",  "a[0]",
                           "a[1]",     "a[v]",     "b[i]",   "b[v]",   "[v]"};
  const std::string start = "mul v = v, i\n";
  constexpr int size = 8;
  Random random(2);
  for (int round = 0; round < 200; ++round) {
    Lines lines = {start};
    std::string text = start;
    while (count(lines) < size) {
      const std::string& address = addresses[random.below(round % 2 == 0 ? 9 : count(addresses))];
      text += lines.emplace_back(random.below(2) == 0 ? "ldw w = " + address + "\n"
                                                      : "stw " + address + " = v\n");
    }
    const Problem whole = on_st200(text);
    for (int first = 1; first < size; ++first) {
      for (int second = first + 1; second < size; ++second) {
        expect_implied(whole, start + lines[first] + lines[second], {0, first, second});
      }
    }
  }
}

TEST(Listing, NamesOperations) {
  Lines names;
  for (const Operation& operation :
       on_st200("top:\n ldw v = x[i]\n first: add v = v, v\n ADD_3 w = v, 1\n mul v = v, w\n mul v "
                "= v, w\n stw y[i] = v\n goto top")
           .operations) {
    names.push_back(operation.name);
  }
  EXPECT_EQ(names, (Lines{"ldw.v", "first", "ADD_3", "mul.v", "mul.v_2", "stw.y", "goto"}));
}

TEST(Listing, WideConstantsTakeTheExtendedClass) {
  const Problem problem = on_st200(
      "add a = a, 255\n add b = b, -256\n add c = c, 0x100\n mul d = d, 0.5\n ldw e = [p+300]");
  std::vector<std::int64_t> widths;
  for (const Operation& operation : problem.operations) {
    widths.push_back(operation.uses.front().amount);
  }
  EXPECT_EQ(widths, (std::vector<std::int64_t>{1, 1, 2, 2, 2}));
}

TEST(Listing, SpellingsOfOneLoopAgree) {
  const Problem clean = on_st200("ldw v = a[i-2]\nadd v = v, 4\nstw a[i] = v\n");
  for (const char* text : {"\xEF\xBB\xBFldw v = a[i-2]\r\nadd v = v, 4\r\nstw a[i] = v",
                           "# one\n\tldw\tv=a[ i - 2 ] ; two\n/* three\n four */ add v = v, #4 // "
                           "five\n\nstw v, a[i] #6\n",
                           "ldw\u00A0v = a[i\u22122]\nadd v \uFF1D v\uFF0C 4\nstw a[i], v\n",
                           "ldw v = a[i-2] # caf\xE9\radd v = 4, v\rstw a[i] = v\r"}) {
    EXPECT_EQ(on_st200(text), clean) << text;
  }
  EXPECT_EQ(on_st200("ldw 値 = массив[i-2]\nadd 値 = 値, 4\nstw массив[i] = 値").dependences,
            clean.dependences);
}

TEST(Listing, LookAlikesAreSymbolsInCodeAndThemselvesInAName) {
  EXPECT_EQ(on_st200("ldw p = \uFF08p\uFF09\u200E\uFF03 note"), on_st200("ldw p = (p)"));
  EXPECT_EQ(on_st200(".name unrolled 4\u00D7\nnop").name, "unrolled 4\u00D7");
}

TEST(Listing, RefusesWithPlaceAndCause) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"# nothing", "a.loop: the listing has no instructions"},
      {"nop\n  mull2 a = b, c",
       "a.loop:2:3: on machine 'st200': unknown opcode 'mull2'; did you mean 'mull'?"},
      {"a = add b, c", "a.loop:1:1: the opcode comes first"},
      {"add a = b c", "a.loop:1:11: expected ',' or the end of the line but found 'c'"},
      {"add a = b,",
       "a.loop:1:11: expected a register, a number or an address but found the end of the line"},
      {"add a = b, 1x", "a.loop:1:12: '1x' is not a number"},
      {"ldw a = x[i-\uFF12]", "a.loop:1:13: expected a number in the digits 0 to 9"},
      {"add 1 = b, c", "cannot write to a number"},
      {"add a, a = b", "a.loop:1:8: 'a' is written twice"},
      {"add a = x[i], 1", "'add' is not a load or store"},
      {"ldw x[i] = a", "'ldw' is a load"},
      {"stw a = b", "'stw' is a store"},
      {"stw x[i] = y[i]", "takes one address"},
      {"ldw a = x[i", "a.loop:1:12: expected ']'"},
      {"ldw a = x[i][j]", "an address has one index"},
      {"ldw a = x[y[i]]", "an address has one index"},
      {"ldw a = x[i*i]", "an index is linear"},
      {"ldw a = x[i+0.5]", "needs a whole number"},
      {"ldw a = x[100000*100000*i]", "must be within 1000000000 of 0"},
      {"ldw a = x[n-1]", "a.loop:1:11: nothing changes the index 'n'"},
      {"ldw p = p[i]", "the loop writes 'p', so it names no array"},
      {"add g1 = G1, 1", "a.loop:1:10: 'G1' and 'g1' differ only in case"},
      {"br b, out\n nop", "only its last instruction can branch"},
      {"nop\n back: nop\n goto back", "only back to the first"},
      {"x: nop\n x: nop", "a.loop:2:2: duplicate"},
      {".machin st200", "did you mean '.machine'?"},
      {".name a\n.name b", "a.loop:2:1: .name is given twice"},
      {"nop /* open", "a.loop:1:5: this comment has no closing"}};
  for (const auto& [text, message] : cases) {
    EXPECT_NE(refusal(text).find(message), std::string::npos) << text << "\n" << refusal(text);
  }
  EXPECT_NE(refusal("nop", "").find("a listing needs a machine"), std::string::npos);
  EXPECT_NE(refusal(".machine st201\nnop", "").find("a.loop:1:10: machine 'st201'"),
            std::string::npos);
}

TEST(Listing, DamagedTextIsReadOrRefusedWithItsFile) {
  const std::string clean =
      "top: ldw v = a[2*i-1] # c\nadd j = j, #0x4\nstw -8(j) = v /* d */\nbr v, top\n";
  Random random(1);
  int accepted = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string text = clean;
    for (int edits = 0; edits < 2; ++edits) {
      text.replace(random.below(count(text)), random.below(3), 1,
                   clean[random.below(count(clean))]);
    }
    const std::string outcome = refusal(text);
    accepted += outcome == "accepted" ? 1 : 0;
    EXPECT_TRUE(outcome == "accepted" || outcome.starts_with("a.loop:")) << text << outcome;
  }
  EXPECT_GT(accepted, 50);
}

TEST(Machine, GivesClassesAlternativesAndRegisterFiles) {
  const Problem problem =
      parse_listing("div q, r = a, b\n cmplt f = q, r\n ADD s = s, q", example("machines/dsp.json"))
          .problem;
  EXPECT_EQ(problem.operations[0].uses,
            (std::vector<Use>{{.resource = 1}, {.resource = 3, .cycles = 6}}));
  EXPECT_EQ(problem.operations[0].duration, 8);
  EXPECT_EQ(problem.operations[0].result, (Value{0, 2}));
  EXPECT_EQ(problem.operations[1].result, (Value{1, 1}));
  EXPECT_EQ(problem.operations[2].alternatives.size(), 2U);
  EXPECT_EQ(problem.register_files[0].capacity, 30) << "a and b are taken throughout";
}

TEST(Machine, IsFoundBesideTheListingUnlessOneIsGiven) {
  const Document document{example("any.loop"), ".machine machines/dsp.json\nmul a = a, a"};
  EXPECT_EQ(parse_listing(document).problem.dependences[0].latency, 2);
  EXPECT_EQ(parse_listing(document, "ST200").problem.dependences[0].latency, 3);
}

TEST(Machine, RefusesWithPlaceAndCause) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {R"({"classes": [{"name": "add", "latncy": 1}]})",
       ".json:1:30: unknown key 'latncy'; did you mean 'latency'?"},
      {R"({"classes": [{"name": "add", "latency": 0}]})", "'latency' must be at least 1"},
      {R"({"classes": [{"name": "add", "uses": [{"resource": "alu"}]}]})",
       "unknown resource 'alu'"},
      {R"({"classes": [{"name": "add"}, {"name": "x", "opcodes": ["ADD"]}]})",
       "opcode 'add' is taken already"},
      {R"({"classes": [{"name": "add", "immediate_bits": 3}]})",
       "a.loop:1:1: a constant is too wide"},
      {R"({"register_files": [{"name": "r", "capacity": 0}], "classes": [{"name": "add"}]})",
       "but 'r' has only 0"},
      {R"({"version": 2, "novelty": 0})", "the file has version 2"},
      {R"({"operations": []})", "this is a problem file"}};
  for (const auto& [json, message] : cases) {
    const std::string path = machine_file(json);
    const std::string text = refusal("add a = b, 4", path);
    std::filesystem::remove(path);
    EXPECT_NE(text.find(message), std::string::npos) << json << "\n" << text;
  }
}

TEST(Examples, ScheduleAtTheirKnownIi) {
  for (const auto& [name, ii] :
       {std::pair("scaled_sum.loop", 2), {"fir.loop", 5}, {"iir.loop", 6}, {"stencil.loop", 2}}) {
    const Problem problem = read_problem(example(name));
    const Result result = solve(problem, {.objective = Objective::none});
    ASSERT_EQ(result.status, Status::optimal) << name;
    EXPECT_EQ(result.schedule->ii, ii) << name;
    EXPECT_TRUE(verify(problem, result).ok()) << name;
  }
}

}  // namespace
}  // namespace loopfold
