// Listings as people type them.
#include <fmt/core.h>

#include <algorithm>

#include "io/formats/helpers.hpp"
#include "loopfold/listing.hpp"
#include "loopfold/views.hpp"

namespace loopfold::testing {
namespace {

using Texts = std::vector<std::string>;

std::string assembly_machine() { return sample_path("assembly.json"); }

/// Each as "from>to latency/distance", sorted.
Texts arcs(std::string_view text, const std::string& machine = "st200") {
  Texts lines;
  for (const Dependence& one : parse_listing(text, machine).problem.dependences) {
    lines.push_back(fmt::format("{}>{} {}/{}", one.from, one.to, one.latency, one.distance));
  }
  std::ranges::sort(lines);
  return lines;
}

Time ii_of(std::string_view text, const std::string& machine = "st200") {
  return least_ii(parse_listing(text, machine).problem);
}

Listing fault(const std::string& name) {
  return read_listing(sample_path("faults/listing_" + name));
}

std::string one_iteration(const Listing& listing) {
  return emit(listing, *solve(listing.problem).schedule, {.trip_count = 1});
}

TEST(Assembly, LoopsThatWereMisreadGetTheirIi) {
  for (const auto& [name, ii] : {std::pair("bundle_reads_old_values.loop", 2),
                                 {"destination_first.s", 4},
                                 {"mixed_widths.loop", 7},
                                 {"register_views.loop", 9},
                                 {"semicolon_drops_code.loop", 3}}) {
    EXPECT_EQ(least_ii(fault(name).problem), ii) << name;
  }
}

TEST(Assembly, SteppingLoadsKeepTheirOrderAndTheirPointer) {
  for (const char* name : {"post_increment.loop", "pre_increment.loop"}) {
    const std::string code = one_iteration(fault(name));
    EXPECT_LT(code.find("ldw a"), code.find("ldw b")) << code;
    EXPECT_NE(code.find("Live out: a, p, b, c and d."), std::string::npos) << code;
  }
  EXPECT_EQ(arcs("ldw a = [p], #4\n mul b = a, p"), (Texts{"0>0 1/1", "0>1 3/0", "1>0 0/1"}));
}

TEST(Assembly, EveryFormOfStepGivesExactDistances) {
  // The store goes two words ahead of where the load has just read.
  for (const char* load : {"ldw v, [p], #4", "ldw v = [p], 4", "ldw v, *p++", "ldw v, [p++]",
                           "ldw v, *p++(4)", "ldw v, [p]\n p += 4", "ldw v, (p)\n add p, #(8/2)"}) {
    const Texts found = arcs(fmt::format(".array a = p\n {}\n stw k, [p, #4]", load));
    EXPECT_EQ(std::ranges::count_if(found, [](const auto& arc) { return arc.ends_with(">0 1/2"); }),
              1)
        << load;
  }
  for (const char* load : {"ldw v, [p, #4]!", "ldw v, [++p]", "ldw v, *++p", "ldw v, *++p[1]"}) {
    EXPECT_EQ(arcs(fmt::format(".array a = p\n {}\n stw k, *+p[3]", load)),
              (Texts{"0>0 1/1", "0>1 1/0", "1>0 0/1", "1>0 1/3"}))
        << load;
  }
}

TEST(Assembly, OperandsComeBackAsTyped) {
  EXPECT_NE(one_iteration(fault("shift_is_comment.loop")).find("add x0 = x0, x2, lsl #3"),
            std::string::npos);
  for (const char* line :
       {"add x0, x1, w2, sxtw #2", "add x0, x1, w2, uxtw", "eor x0, x1, x2 << 3",
        "eor x0, x1, x2, ror x3", "mov x0, #(4*SIZE-1)", "add x0, x0, #:lo12:table",
        "ldr x0, [x1, x2, lsl #3]", "ldr x0, [sp, #OFFSET]", "ldr x0, (4*8)(x1)",
        "add x0, x1, (2*(8/4))", "ld2 {v0.s, v1.s}[1], [x1], x2", "csel x0, xzr, x1, ge",
        "[!x1] mov x0, x2", "@x1 mov x0, x2", "if (x1) mov x0, x2", "add z0.s, p0/m, z0.s, z1.s"}) {
    const std::string code = one_iteration(parse_listing(line, assembly_machine()));
    EXPECT_NE(code.find(fmt::format("{{ {} }}", line)), std::string::npos) << code;
  }
  EXPECT_NE(one_iteration(parse_listing("ld2 {v0.4s-v2.4s}, [x1]", assembly_machine()))
                .find("Live out: v0, v1 and v2."),
            std::string::npos);
}

TEST(Assembly, AccumulatingReadsTheDestination) {
  for (const char* text : {"mul s += a, b", "mul s -= a, b", "mul s, a"}) {
    EXPECT_EQ(arcs(text), Texts{"0>0 3/1"}) << text;
  }
  EXPECT_EQ(arcs("mul s, a, b"), Texts{});
  EXPECT_EQ(arcs("fmla v0.4s, v1.4s, v2.4s", sample_path("faults/arm_like.json")),
            Texts{"0>0 4/1"});
  EXPECT_EQ(arcs("macc x1, x2\n mfacc x3", assembly_machine()),
            (Texts{"0>0 2/1", "0>1 2/0", "1>0 0/1"}));
}

TEST(Assembly, APredicatedWriteOnlyHasToFinishAfterTheLastOne) {
  EXPECT_EQ(arcs("mul x = a, a\n cmplt p = a, b\n (p) mov x = b"), (Texts{"0>2 3/0", "1>2 1/0"}));
  EXPECT_EQ(arcs("(p) mul x = a, b"), Texts{"0>0 1/1"});
}

TEST(Assembly, FlagsAreOneRegisterThatIsNeverRenamed) {
  EXPECT_EQ(
      arcs("cmp x1, x2\n csel x3, x1, x2, lt\n subs x4, x5, #1\n b.ne top", assembly_machine()),
      (Texts{"0>1 1/0", "0>2 1/0", "1>2 0/0", "2>0 3/1", "2>3 3/0", "3>0 0/1"}));
}

TEST(Assembly, BundlesReadBeforeTheyWrite) {
  const Texts swap = {"0>1 1/1", "1>0 3/1"};
  for (const char* text :
       {"mov a = b || mul b = a, k", "mov a = b\n|| mul b = a, k", "mov a = b\n mul b = a, k ;;",
        "mov a, b\n mul b, a, k\n;; // cycle 0", ";;\nmov a = b\n mul b = a, k\n;;"}) {
    EXPECT_EQ(arcs(text), swap) << text;
  }
  EXPECT_EQ(arcs("stw a[i] = k || ldw v = a[i]"), Texts{"1>0 0/0"});
  EXPECT_EQ(arcs("br p, top || cmplt p = a, b"), Texts{"1>0 1/1"});
}

TEST(Assembly, DoubleSemicolonsStillOpenComments) {
  const Texts in_order = {"0>1 1/0", "1>0 3/1"};
  for (const char* text :
       {"mov a = b ;; copy it\n mul b = a, k ;; scale, then keep",
        ";;\n;; Title\n;;\nmov a = b\n mul b = a, k\n;;\n;; End\n;;",
        "mov a = b\n mul b = a, k\n;;;;;;;;", "mov a = b ;; load x[i]\n mul b = a, k"}) {
    EXPECT_EQ(arcs(text), in_order) << text;
    EXPECT_EQ(parse_listing(text, "st200").notes, Texts{}) << text;
  }
}

TEST(Assembly, ACommentThatReadsAsCodeGetsANote) {
  for (const char* comment :
       {"; mull s = s, x", "# mull s, s, x", "// (p) stw y[i] = x", "/* add a = b, c */",
        ";; mul2 s = s, x", ";; mull s = s x", "#4", ";; p += 4"}) {
    const Listing listing =
        parse_listing(Document{"a", fmt::format("ldw x = a[i] {}", comment)}, "st200");
    EXPECT_EQ(listing.problem.operations.size(), 1U);
    ASSERT_EQ(listing.notes.size(), 1U) << comment;
    EXPECT_TRUE(
        listing.notes[0].starts_with(fmt::format("a:1:14: '{}' is taken as a comment", comment)));
  }
  for (const char* name : {"fir.loop", "iir.loop", "stencil.loop", "scaled_sum.loop", "saxpy.s"}) {
    EXPECT_EQ(read_listing((source_folder() / "examples" / name).string()).notes, Texts{}) << name;
  }
}

TEST(Assembly, WidthsCountOnlyWhereIndicesAreBytes) {
  const std::string loop = "ldw x = buf[p]\n mul y = x, x\n stw buf[p+6] = y\n add p = p, 4\n";
  EXPECT_EQ(ii_of(loop), 2);
  EXPECT_EQ(ii_of(".array buf\n" + loop), 7);
  EXPECT_EQ(ii_of(edited(loop, "stw buf[p+6]", "stb buf[p+8]")), 4);
  EXPECT_EQ(ii_of(edited(loop, "stw buf[p+6]", "stb buf[p+3]")), 2);
  EXPECT_EQ(ii_of(".array buf\n" + edited(loop, "stw buf[p+6]", "st buf[p+1]")), 7)
      << "of unknown width";
}

TEST(Assembly, NamesThatOnlyLookLikeViewsStayApart) {
  EXPECT_EQ(arcs("ldw x0 = x[i]\n mul s0 = w0, k\n add d0 = q0, k"), Texts{});
  const Listing listing =
      parse_listing("ldr w0, [x1]\n add x2, x2, x0", sample_path("faults/arm_like.json"));
  ASSERT_EQ(listing.notes.size(), 1U);
  EXPECT_NE(listing.notes[0].find("'x0' and 'w0' are taken as two registers"), std::string::npos);
}

TEST(AssemblyMachine, ViewsHaveFilesAndMayBePartial) {
  const Problem saxpy = read_problem((source_folder() / "examples/saxpy.s").string());
  EXPECT_EQ(least_ii(saxpy), 2);
  EXPECT_EQ(saxpy.operations[0].result, (Value{1, 1}));
  EXPECT_EQ(saxpy.register_files[0].capacity, 28) << "three pointers are taken throughout";
  EXPECT_EQ(saxpy.register_files[1].capacity, 31);
  const ScratchFolder folder;
  const std::string machine = folder.write(
      "m.json",
      R"({"classes": [{"name": "mov", "latency": 2}], "views": [{"bytes": {"rax": 8, "eax": 4, "al": 1}, "partial": ["al"]}]})");
  EXPECT_EQ(arcs("mov eax, k\n mov b, RAX", machine), Texts{"0>1 2/0"});
  EXPECT_EQ(arcs("mov eax, k\n mov al, k", machine), Texts{"0>1 2/0"});
}

TEST(AssemblyMachine, ArraysHavePortsOfTheirOwn) {
  const ScratchFolder folder;
  const std::string machine =
      folder.write("m.json", R"({"resources": [{"name": "bank", "capacity": 1}],
    "classes": [{"name": "ld", "kind": "load"}], "ports_per_array": 1,
    "arrays": [{"name": "two", "ports": 2}, {"name": "x", "uses": [{"resource": "bank"}]}, {"name": "y", "uses": [{"resource": "bank"}]}]})");
  for (const auto& [first, second, ii] :
       {std::tuple("a", "a", 2), {"a", "b", 1}, {"two", "two", 1}, {"x", "y", 2}}) {
    EXPECT_EQ(ii_of(fmt::format("ld u = {}[i]\n ld v = {}[i+1]", first, second), machine), ii)
        << first;
  }
  EXPECT_EQ(parse_listing("ld u = [p]", machine).notes.size(), 1U);
}

TEST(AssemblyMachine, TheDestinationMayComeLast) {
  const ScratchFolder folder;
  const std::string machine = folder.write(
      "m.json",
      R"({"destination": "last", "classes": [{"name": "ldw.d1", "kind": "load", "latency": 5, "writeback_latency": 2}, {"name": "add"}]})");
  EXPECT_EQ(arcs("ADD #4, A1, A1", machine), Texts{"0>0 1/1"});
  EXPECT_EQ(arcs("LDW .D1 *A4++, A5\n|| [B0] ADD A5, A6, A7", machine),
            (Texts{"0>0 2/1", "0>1 5/1", "1>1 1/1"}));
}

TEST(Assembly, RefusesWhatItDoesNotUnderstand) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"add x0, x1, x2, lsl # 3", "1:17: 'lsl' needs an amount"},
      {"ldr x0, [x1++4]", "1:12: '++' and '--' step a register that is the whole index"},
      {"ldr x0, [x0], #8", "1:10: 'x0' is written twice"},
      {"ldr *x1++, x0", "1:1: 'ldr' has its result on the other side of its address"},
      {"str [x1] = x0, #8", "1:1: 'str' has a number after its value"},
      {"fmul x0, x1, #x0", "1:15: 'x0' changes in the loop"},
      {"add x0, x1, x2 || add x0, x2, x3", "1:23: 'x0' is written twice in one bundle"},
      {"|| add x0, x1, x2", "1:1: '||' joins an instruction to the one before it"},
      {"add x0, x1, x2 ||", "1:16: no instruction follows this '||'"},
      {"ldr {v3.4s-v1.4s}, [x1]", "1:12: a range runs upwards"},
      {"add x0, x1, 1b", "1:13: '1b' is not a number"},
      {".array a = x9\nldr x0, [x1]", "1:12: no address goes through 'x9'"},
      {"str x2, [x1], #8 || str x1, [x2], #8",
       "1:21: this instruction must follow another of its bundle"}};
  for (const auto& [text, message] : cases) {
    const std::string error =
        read_error({"a.s", text}, {.machine = sample_path("faults/arm_like.json")});
    EXPECT_TRUE(error.starts_with(std::string("a.s:") + message)) << text << "\n" << error;
  }
}

TEST(AssemblyMachine, RefusesWithPlaceAndCause) {
  const ScratchFolder folder;
  const std::vector<std::pair<const char*, const char*>> cases = {
      {R"("classes": [{"name": "cmp"}])", "'cmp' writes flags, which its class must name"},
      {R"("classes": [{"name": "cmp", "bytes": 4}])",
       "'bytes' does not apply to a class of kind 'compute'"},
      {R"("classes": [{"name": "cmp", "writes": ["a b"]}])", "'a b' is not a register's name"},
      {R"("classes": [], "views": "arch64")", "did you mean 'aarch64'?"},
      {R"("classes": [], "views": [{"bytes": {"x#": 8, "w": 4}}])", "all have one '#'"},
      {R"("classes": [], "views": [{"bytes": {"x#": 8}, "partial": ["w#"]}])",
       "'w#' is not one of the views"},
      {R"("classes": [], "arrays": [{"name": "a"}, {"name": "A"}])", "duplicate array 'A'"}};
  for (const auto& [members, message] : cases) {
    const std::string error = read_error(
        {"a.s", "cmp a, b"}, {.machine = folder.write("m.json", fmt::format("{{{}}}", members))});
    EXPECT_NE(error.find(message), std::string::npos) << members << "\n" << error;
  }
}

}  // namespace
}  // namespace loopfold::testing
