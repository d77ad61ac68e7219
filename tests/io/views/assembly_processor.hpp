// Runs assembly in the style of AArch64, with predicates, `+=`, `*p++` and an implicit accumulator.
#pragma once

#include "processor.hpp"

namespace loopfold::testing {

/// Memory is one range of bytes. `x10`, `x12` and `x13` start close together, and `x11` far away.
class AssemblyProcessor : public Processor {
 public:
  AssemblyProcessor();

  Effect evaluate(const std::string& instruction) override;
  std::string identity(const std::string& name) const override;

 private:
  std::uint64_t value_of(const std::string& operand);
  std::uint64_t address_of(const Texts& operands, std::size_t at, int bytes, Effect& effect);
  void access_memory(const Texts& operands, Effect& effect);
  void compute(const Texts& operands, bool accumulates, Effect& effect);
};

}  // namespace loopfold::testing
