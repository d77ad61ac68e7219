#include "solver/model/validate.hpp"

#include <gtest/gtest.h>

#include <string>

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
    member = bad;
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
