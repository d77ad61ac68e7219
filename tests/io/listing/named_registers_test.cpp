// The problems that listings become on machines with named registers, offsets and a clock.
#include <algorithm>
#include <string>
#include <vector>

#include "io/formats/helpers.hpp"
#include "loopfold/listing.hpp"
#include "loopfold/views.hpp"

namespace loopfold::testing {
namespace {

using RegisterNames = std::vector<std::string>;

const char* const named_machine = R"({
  "register_files": [{"name": "g", "registers": ["x0", "x1", "x2", "x3"]},
                     {"name": "v", "registers": ["v0", "v1", "v2", "v3", "v8", "v9"]},
                     {"name": "p", "capacity": 2}],
  "views": "aarch64",
  "classes": [
    {"name": "add"},
    {"name": "cmplt", "register_file": "p"},
    {"name": "mul", "latency": 3, "offset": 2},
    {"name": "fmla", "latency": 3, "offset": 2, "register_file": "v"},
    {"name": "load", "opcodes": ["ldr", "ld2"], "kind": "load", "latency": 4, "register_file": "v"},
    {"name": "store", "opcodes": ["str", "st2"], "kind": "store"}]})";

class NamedRegisters : public ::testing::Test {
 protected:
  Listing listing(const std::string& text, const std::string& machine = named_machine) const {
    return parse_listing(text, folder.write("machine.json", machine));
  }
  std::string refusal(const std::string& text, const std::string& machine = named_machine) const {
    return error_of([&] { listing(text, machine); });
  }

  ScratchFolder folder;
};

/// Empty if any register will do.
RegisterNames allowed_for(const Problem& problem, int op, int result = 0) {
  const Value& value = results_of(problem.operations[op])[result];
  RegisterNames names;
  for (const int index : value.allowed) {
    names.push_back(problem.register_files[value.register_file].registers[index]);
  }
  return names;
}

bool has_dependence(const Problem& problem, const Dependence& wanted) {
  return std::ranges::count(problem.dependences, wanted) > 0;
}

TEST_F(NamedRegisters, ConstantsLeaveTheFile) {
  const Problem problem = listing("add t = x1, k\nstr t, y[i]").problem;
  EXPECT_EQ(problem.register_files[0].registers, (RegisterNames{"x2", "x3"}));
  EXPECT_EQ(allowed_for(problem, 0), RegisterNames{});
}

TEST_F(NamedRegisters, TheLastWriteOfAMachineRegisterIsPinnedUnlessLiveOutFreesIt) {
  const std::string text = "add w1, x0, #1\nadd x1, x1, x0\nadd x2, x1, x0\nstr x2, y[i]\n";
  const Problem pinned = listing(text).problem;
  EXPECT_EQ(allowed_for(pinned, 0), (RegisterNames{"x1", "x3"}));
  EXPECT_EQ(allowed_for(pinned, 1), RegisterNames{"x1"});
  EXPECT_EQ(allowed_for(pinned, 2), RegisterNames{"x2"});

  const Problem freed = listing(".live_out x2\n" + text).problem;
  EXPECT_EQ(allowed_for(freed, 1), (RegisterNames{"x1", "x3"}));
  EXPECT_EQ(allowed_for(freed, 2), RegisterNames{"x2"});
  EXPECT_EQ(allowed_for(listing(".live_out\n" + text).problem, 2), RegisterNames{});
}

TEST_F(NamedRegisters, AccumulatorsAndSteppedPointersAreInPlace) {
  const Problem problem = listing("ldr q1, [x0], #16\nfmla v0.4s, v1.4s, v1.4s").problem;
  ASSERT_EQ(problem.operations[0].results.size(), 2U);
  EXPECT_EQ(allowed_for(problem, 0, 1), RegisterNames{"x0"});
  EXPECT_TRUE(has_dependence(problem, {0, 0, 1, 1, DependenceKind::data, {}, 1, 1}));
  EXPECT_TRUE(has_dependence(problem, {1, 1, 3, 1, DependenceKind::data, {}, 0, 0}));
  EXPECT_EQ(problem.operations[1].result.value().offset, 0);
}

TEST_F(NamedRegisters, AListStaysConsecutiveAndCrossesNoGap) {
  const Problem problem =
      listing(".live_out\nld2 {v1.4s, v2.4s}, [x0]\nst2 {v1.4s, v2.4s}, [x1]").problem;
  const RegisterGroup pair{{{0, 0}, {0, 1}}, {{0, 1}, {1, 2}, {2, 3}, {4, 5}}};
  EXPECT_EQ(problem.register_groups, (std::vector{pair, pair}));

  const Problem beside_constant =
      listing(".live_out\nldr q2, [x0]\nst2 {v1.4s, v2.4s}, [x1]").problem;
  EXPECT_EQ(allowed_for(beside_constant, 0), RegisterNames{"v2"});

  const Problem carried = listing("st2 {a, b}, [x1]\nfmla b += v1, v1\nfmla a += v1, v1").problem;
  EXPECT_EQ(allowed_for(carried, 2), RegisterNames{"v2"});
  EXPECT_EQ(allowed_for(carried, 1), RegisterNames{"v3"});
}

TEST_F(NamedRegisters, AnUnreadResultHoldsItsRegisterUntilItArrives) {
  const Problem problem = listing("ldr t, a[i]\nldr t, b[i]\nstr t, c[i]").problem;
  EXPECT_TRUE(has_dependence(problem, {0, 1, 4}));
}

TEST_F(NamedRegisters, WhatCannotBeAssignedKeepsItsName) {
  const Listing loop = listing("ldr t, [x9]\ncmplt less = t, x9\n(less) add x9, x9, #4");
  EXPECT_TRUE(results_of(loop.problem.operations[1]).empty());
  EXPECT_EQ(loop.problem.register_files[2].capacity, 1);
  const std::string code = emit(loop, {.ii = 6, .starts = {0, 4, 5}, .registers = {{4}, {}, {}}});
  EXPECT_NE(code.find("{ cmplt less = v8, x9 }\n  5  { (less) add x9, x9, #4 }"), std::string::npos)
      << code;
}

TEST_F(NamedRegisters, RefusesWhatNoAssignmentServes) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"add s += a, b, c, d", "'g' has no register left for 'd'"},
      {"add t = a, b, c, d", ":1:1: 'g' has no register left for 't'"},
      {"add t = x0\ncmplt t = x0", ":2:1: 't' is written in both 'g' and 'p'"},
      {".live_out u\nadd t = x0", ":1:11: no instruction has the register 'u'"},
      {"ld2 {a, b, c, d, e}, [x0]", ":1:1: no consecutive registers are free for this list"},
      {".index x1\nadd t = x0", "the counter 'x1' is one of the machine's registers"}};
  for (const auto& [text, message] : cases) {
    EXPECT_NE(refusal(text).find(message), std::string::npos) << refusal(text);
  }
}

TEST_F(NamedRegisters, RefusesBadMachines) {
  const std::vector<BadEdit> edits = {
      {R"("x3")", R"("w0")", "the machine's registers 'x0' and 'w0' are one and the same"},
      {R"("x3")", R"("x#")", "machine.json:2:68: '#' stands for a number only in 'views'"},
      {R"("x3")", R"("3")", "'3' is not a register's name"},
      {R"("offset": 2})", R"("offset": 3})", "'offset' must be below the latency 3"},
      {R"("store"})", R"("store", "offset": 1})",
       "'offset' does not apply to a class of kind 'store'"},
      {R"("add"})", R"("add", "latency": 0})", "must be at least 1"},
      {R"("add"})", R"("add", "delay_in": 1})", "'delay_in' needs a 'clock_period'"},
      {R"("views")", R"("clock_period": 0.0005, "views")", "clock_period must be at least 0.001"}};
  for (const auto& [from, to, message] : edits) {
    const std::string error = refusal("add t = x0", edited(named_machine, from, to));
    EXPECT_NE(error.find(message), std::string::npos) << error;
  }
}

TEST_F(NamedRegisters, AClockLetsInstructionsChain) {
  const std::string machine = R"({"clock_period": 5, "classes": [
    {"name": "add", "latency": 0, "delay_in": 2, "delay_out": 2.125},
    {"name": "mul", "latency": 2, "offset": 1}]})";
  const Listing loop = listing("add a = k, k\nadd b = a, k\nadd c = b, k\nmul d = c, k", machine);
  EXPECT_EQ(loop.problem.clock_period, 5);
  EXPECT_EQ(loop.problem.operations[1].delay_out, 2.125);
  EXPECT_EQ(loop.problem.operations[3].result.value().offset, 1);
  const Schedule schedule = solve(loop.problem).schedule.value();
  EXPECT_EQ(schedule.starts[2], 1);
  EXPECT_NE(error_of([&] { emit(loop, schedule); }).find("'add.a' has latency 0"),
            std::string::npos);
}

}  // namespace
}  // namespace loopfold::testing
