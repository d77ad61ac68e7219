// Straight-line code as a loop with one more operation, which writes its inputs and reads its
// outputs.
#pragma once

#include <fmt/core.h>

#include <map>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/core/random.hpp"

namespace loopfold::testing {

class Program {
 public:
  static constexpr int flags = -1;

  /// The first `inputs` registers are live before it. It has that many units as issue slots.
  Program(int width, int registers, int inputs) {
    problem_.issue_width = width;
    problem_.limits.max_stages = 1;
    problem_.add_register_file({.name = "x"});
    problem_.add_register_file({.name = "flags", .registers = {"nzcv"}});
    for (int index = 0; index < registers; ++index) {
      problem_.register_files[0].registers.push_back(fmt::format("x{}", index));
    }
    problem_.add_operation({.name = "boundary", .issue_slots = {0}});
    for (int index = 0; index < inputs; ++index) {
      problem_.operations[0].results.push_back({.allowed = {index}});
      latest_[index] = {0, index};
    }
  }

  /// The solver may rename what it writes.
  void add(const std::vector<int>& written, const std::vector<int>& read, Time latency) {
    const int op = problem_.add_operation({.name = fmt::format("i{}", latencies_.size())});
    latencies_.push_back(latency);
    problem_.add_dependence({0, op, 1, 0, DependenceKind::order});
    problem_.add_dependence({op, 0, 1, 1, DependenceKind::order});
    for (const int name : read) {
      const auto [writer, result] = latest_.at(name);
      problem_.add_dependence(
          {.from = writer, .to = op, .latency = latencies_[writer], .result = result});
    }
    for (const int name : written) {
      std::vector<Value>& results = problem_.operations[op].results;
      latest_[name] = {op, static_cast<int>(results.size())};
      results.push_back({name == flags ? 1 : 0});
    }
  }

  /// The first `outputs` registers are live after it, under their own names.
  [[nodiscard]] Problem finish(int outputs) const {
    Problem problem = problem_;
    for (int name = 0; name < outputs; ++name) {
      const auto [writer, result] = latest_.at(name);
      problem.operations[writer].results[result].allowed = {name};
      problem.add_dependence({.from = writer, .latency = 1, .distance = 1, .result = result});
    }
    return problem;
  }

 private:
  Problem problem_;
  std::vector<Time> latencies_{1};
  std::map<int, ResultOf> latest_;
};

/// Nearly all of its registers are live throughout.
inline Problem random_program(std::uint64_t seed, int size, int registers) {
  Random random(seed);
  Program program(2, registers, registers);
  for (int index = 0; index < size; ++index) {
    const int written = random.below(registers);
    program.add({written},
                {random.percent(70) ? written : random.below(registers), random.below(registers)},
                random.between(1, 4));
  }
  return program.finish(registers);
}

/// Independent chains of additions with carry. Each waits for a slow product that is written last.
inline Problem carry_chains(int chains, int length) {
  Program program(4, 24, 1);
  for (int chain = 0; chain < chains; ++chain) {
    program.add({1}, {0}, 5);
    program.add({2, Program::flags}, {1}, 1);
    for (int link = 1; link < length; ++link) {
      program.add({2, Program::flags}, {1, Program::flags}, 1);
    }
  }
  return program.finish(0);
}

}  // namespace loopfold::testing
