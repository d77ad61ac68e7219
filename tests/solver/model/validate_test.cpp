#include "solver/model/validate.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::model {
namespace {

class Validate : public ::testing::Test {
 protected:
  /// Sets one member for the length of the call.
  template <typename Member, typename Bad>
  std::string error_with(Member& member, Bad bad) {
    const Member good = member;
    member = std::move(bad);
    std::string message = "valid";
    try {
      validate(problem);
    } catch (const Error& error) {
      message = error.what();
    }
    member = good;
    return message;
  }

  Problem problem = {.resources = {{"mem"}, {"alu"}},
                     .register_files = {{"gpr"}, {"fpr"}},
                     .operations = {{.name = "load", .uses = {{0}}, .result = Value{}},
                                    {.name = "add", .alternatives = {{{1}}, {}}}},
                     .dependences = {{0, 1, -3}}};
  Operation& load = problem.operations[0];
  Operation& add = problem.operations[1];
  Dependence& dependence = problem.dependences[0];
};

TEST_F(Validate, AcceptsTheEdgesOfEachRange) {
  EXPECT_NO_THROW(validate(Problem{}));
  EXPECT_EQ(error_with(problem.resources[0].capacity, 0), "valid");
  EXPECT_EQ(error_with(load.uses[0].amount, 0), "valid");
  EXPECT_EQ(error_with(load.duration, 0), "valid");
  EXPECT_EQ(error_with(load.result->size, 0), "valid");
  EXPECT_EQ(error_with(dependence.latency, max_magnitude), "valid");
  EXPECT_EQ(error_with(dependence.latency, -max_magnitude), "valid");
  EXPECT_EQ(error_with(problem.limits, Limits{max_time, 1, 1, 0}), "valid");
  EXPECT_EQ(error_with(add.name, "mem"), "valid");
}

TEST_F(Validate, RefusesEmptyAndDuplicateNames) {
  EXPECT_EQ(error_with(add.name, ""), "operation at index 1: the name is empty");
  EXPECT_EQ(error_with(add.name, "load"), "operation 'load': duplicate name");
  EXPECT_EQ(error_with(problem.resources[1].name, "mem"), "resource 'mem': duplicate name");
  EXPECT_EQ(error_with(problem.register_files[1].name, "gpr"),
            "register file 'gpr': duplicate name");
}

TEST_F(Validate, RefusesBadIndices) {
  EXPECT_EQ(error_with(load.uses[0].resource, 2),
            "operation 'load': resource is index 2, outside a list of 2");
  EXPECT_EQ(error_with(add.alternatives[0][0].resource, -1),
            "operation 'add': resource is index -1, outside a list of 2");
  EXPECT_EQ(error_with(load.result->register_file, 2),
            "operation 'load': register_file is index 2, outside a list of 2");
  EXPECT_EQ(error_with(dependence.from, -1),
            "dependence at index 0: from is index -1, outside a list of 2");
  EXPECT_EQ(error_with(dependence.to, 2),
            "dependence at index 0: to is index 2, outside a list of 2");
}

TEST_F(Validate, RefusesNumbersOutOfRange) {
  EXPECT_EQ(error_with(problem.resources[1].capacity, -1),
            "resource 'alu': capacity must be at least 0, not -1");
  EXPECT_EQ(error_with(problem.register_files[0].capacity, -1),
            "register file 'gpr': capacity must be at least 0, not -1");
  EXPECT_EQ(error_with(load.duration, -1), "operation 'load': duration must be at least 0, not -1");
  EXPECT_EQ(error_with(load.weight, -1), "operation 'load': weight must be at least 0, not -1");
  EXPECT_EQ(error_with(load.result->size, -1), "operation 'load': size must be at least 0, not -1");
  Use& use = load.uses[0];
  EXPECT_EQ(error_with(use.amount, -1), "operation 'load': amount must be at least 0, not -1");
  EXPECT_EQ(error_with(use.offset, -1), "operation 'load': offset must be at least 0, not -1");
  EXPECT_EQ(error_with(use.cycles, 0), "operation 'load': cycles must be at least 1, not 0");
  EXPECT_EQ(error_with(dependence.distance, -1),
            "dependence 'load' -> 'add': distance must be at least 0, not -1");
  EXPECT_EQ(error_with(dependence.latency, max_magnitude + 1),
            "dependence 'load' -> 'add': latency must be at most 1000000000, not 1000000001");
}

TEST_F(Validate, RefusesLimitsOutOfRange) {
  Limits& limits = problem.limits;
  EXPECT_EQ(error_with(limits.min_ii, 0), "limits: min_ii must be at least 1, not 0");
  EXPECT_EQ(error_with(limits.max_ii, 0), "limits: max_ii must be at least 1, not 0");
  EXPECT_EQ(error_with(limits.max_stages, 0), "limits: max_stages must be at least 1, not 0");
  EXPECT_EQ(error_with(limits.max_length, -1), "limits: max_length must be at least 0, not -1");
  EXPECT_NE(error_with(limits.max_ii, max_time + 1), "valid");
}

TEST_F(Validate, RefusesMalformedResultsAndStages) {
  EXPECT_EQ(error_with(load.results, std::vector<Value>(1)),
            "operation 'load': it has both 'result' and 'results'");
  EXPECT_EQ(error_with(load.result->offset, -1),
            "operation 'load': offset must be at least 0, not -1");
  EXPECT_EQ(error_with(dependence.result, 1),
            "dependence 'load' -> 'add': result refers to result 1 of 'load', which has 1");
  EXPECT_EQ(error_with(add.max_stage, -1), "operation 'add': max_stage must be at least 0, not -1");
  EXPECT_EQ(error_with(problem.same_stage, std::vector<std::vector<int>>{{0}, {1, 2}}),
            "same_stage list at index 1: operation is index 2, outside a list of 2");
  add.min_stage = 3;
  EXPECT_EQ(error_with(add.max_stage, 1), "valid");
}

TEST_F(Validate, RefusesMalformedRegisterRules) {
  using Groups = std::vector<RegisterGroup>;
  const auto expect_error = [](const std::string& message, std::string_view part) {
    EXPECT_NE(message.find(part), std::string::npos) << message;
  };
  add.result = Value{};
  expect_error(error_with(load.result->allowed, std::vector{0}), "allowed needs named registers");
  expect_error(error_with(dependence.in_place, 0), "in_place needs named registers");
  expect_error(error_with(problem.register_groups, Groups{{{{0}}}}), "needs named registers");
  RegisterFile& file = problem.register_files[0];
  file.registers = {"x", "y"};
  expect_error(error_with(file.capacity, 3), "capacity is 3, but the file names 2 registers");
  expect_error(error_with(file.registers[1], "x"), "duplicate register 'x'");
  expect_error(error_with(load.result->size, 0), "size must be 1, not 0");
  expect_error(error_with(load.result->allowed, std::vector{2}), "allowed is index 2");
  expect_error(error_with(problem.register_groups, Groups{{{{0}, {1}}, {{0, 1}, {0}}}}),
               "register group at index 0: a row has 1 registers for 2 values");
  expect_error(error_with(problem.register_groups, Groups{{{{0}}, {{2}}}}), "allowed is index 2");
  expect_error(error_with(problem.register_groups, Groups{{{{1, 1}}}}), "result 1 of 'add'");
  EXPECT_EQ(error_with(problem.register_groups, Groups{{{{0}, {1}}}}), "valid");
  dependence.in_place = 0;
  EXPECT_EQ(error_with(file.capacity, 2), "valid");
  expect_error(error_with(dependence.in_place, 1), "result 1 of 'add', which has 1");
  expect_error(error_with(dependence.kind, DependenceKind::order), "needs a 'data' dependence");
  expect_error(error_with(add.result->register_file, 1), "two register files, 'gpr' and 'fpr'");
}

TEST_F(Validate, RefusesMalformedDelays) {
  EXPECT_TRUE(error_with(add.delay_out, 1).starts_with("operation 'add': delay_out needs a clock"));
  EXPECT_EQ(error_with(problem.clock_period, 0),
            "the problem: clock_period must be at least 0.001, not 0");
  problem.clock_period = 0.3;
  EXPECT_EQ(error_with(add.delay_in, 999.999), "valid");
  EXPECT_EQ(error_with(add.delay_in, -1), "operation 'add': delay_in must be at least 0, not -1");
  EXPECT_EQ(error_with(add.delay_in, 0.0005),
            "operation 'add': delay_in must have at most three decimals, not 0.0005");
  EXPECT_NE(error_with(add.delay_in, std::nan("")), "valid");
}

TEST_F(Validate, TellsReadersTheFirstElementAtFault) {
  add.weight = -1;
  dependence.distance = -1;
  const Fault fault = find_fault(problem).value();
  EXPECT_EQ(fault.part, Fault::Part::operation);
  EXPECT_EQ(fault.index, 1);
  EXPECT_EQ(fault.key, "weight");
}

}  // namespace
}  // namespace loopfold::model
