// A listing's instructions, with every register that is read traced to the instruction that wrote
// it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/listing/machine.hpp"

namespace loopfold::listing {

/// In place of an instruction: the loop does not write the register.
inline constexpr int no_writer = -1;
/// In place of a register: the number of the iteration, which no instruction maintains.
inline constexpr int loop_counter = -1;

/// `factor` times a register, as `writer` left it `distance` iterations ago.
struct Term {
  int reg = loop_counter;
  std::int64_t factor = 1;
  int writer = no_writer;
  int distance = 0;
};

/// A register or the counter (one term), a number or label (`text` alone), or the address
/// `text[terms + constant]`, where `text` is the array and may be empty.
struct Operand {
  bool is_address = false;
  std::string text = {};
  std::vector<Term> terms = {};
  std::int64_t constant = 0;
};

struct Instruction {
  std::string opcode = {};  ///< As written, without a numbering suffix.
  Role role = Role::compute;
  Time latency = 1;
  std::vector<int> results = {};  ///< Registers.
  std::vector<Operand> operands = {};
  bool assigns_memory = false;  ///< Written as `opcode address = operands`.
};

struct Body {
  std::vector<std::string> registers = {};
  std::vector<int> last_writers = {};  ///< One per register.
  std::string counter = {};            ///< Empty where a register has the counter's name.
  std::vector<Instruction> instructions = {};
};

}  // namespace loopfold::listing
