#include "io/listing/body.hpp"

#include <cassert>
#include <utility>

#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

Instruction copy_of(Instruction instruction, int copy, int factor, int size) {
  const auto follow = [&](Term& value) {
    if (value.writer != no_writer) {
      const int iteration = copy - value.distance;
      value.writer += size * static_cast<int>(floor_mod(iteration, factor));
      value.distance = iteration < 0 ? 1 : 0;
    }
  };
  std::ranges::for_each(instruction.reads, follow);
  for (Write& write : instruction.writes) {
    follow(write.previous);
  }
  for (Fragment& fragment : instruction.text) {
    fragment.constant = saturate(fragment.constant + Wide{fragment.factor} * copy);
    fragment.factor = saturating_product(fragment.factor, factor);
  }
  instruction.address = {};
  instruction.lists.clear();
  return instruction;
}

}  // namespace

Term Body::next_write(int op, int reg) const {
  const std::vector<int>& writers = registers[reg].writers;
  assert(std::ranges::binary_search(writers, op));
  const auto later = std::ranges::upper_bound(writers, op);
  return later == writers.end() ? Term{reg, 1, writers.front(), 1} : Term{reg, 1, *later, 0};
}

bool Body::is_always_in_place(int reg) const {
  return std::ranges::all_of(registers[reg].writers,
                             [&](int op) { return instructions[op].write_of(reg).is_in_place; });
}

std::vector<bool> live_in_registers(const Body& body) {
  std::vector<bool> is_live_in(body.registers.size());
  for (const Instruction& instruction : body.instructions) {
    for (const Term& read : instruction.reads) {
      if (read.distance > 0) {
        is_live_in[read.reg] = true;
      }
    }
    for (const Write& write : instruction.writes) {
      if (write.is_conditional && write.previous.distance > 0) {
        is_live_in[write.reg] = true;
      }
    }
  }
  return is_live_in;
}

Body unrolled(const Body& body, int factor) {
  assert(factor >= 1);
  const int size = count(body.instructions);
  Body whole{.registers = body.registers,
             .counter = body.counter,
             .words = body.words,
             .has_real_registers = body.has_real_registers};
  for (Register& entry : whole.registers) {
    entry.writers.clear();
  }
  for (int op = 0; op < size * factor; ++op) {
    whole.instructions.push_back(copy_of(body.instructions[op % size], op / size, factor, size));
    for (const Write& write : whole.instructions.back().writes) {
      whole.registers[write.reg].writers.push_back(op);
    }
  }
  return whole;
}

}  // namespace loopfold::listing
