// A listing's instructions, with every register that is read traced to the instruction that wrote
// it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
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

struct Write {
  int reg = 0;
  Time latency = 1;
  int file = 0;
  Term previous = {};  ///< The value that it replaces.
  /// It cannot be renamed apart from that value, as with `p++`, an accumulator or flags.
  bool is_in_place = false;
  bool is_conditional = false;            ///< That value may survive it.
  bool is_result = false;                 ///< It is part of the operation's `result`.
  std::optional<std::int64_t> step = {};  ///< The constant that it adds to that value.
};

/// `array[terms + constant]`, or some place in the array if it is not linear.
struct Address {
  std::string array = {};  ///< Empty: anywhere.
  std::vector<Term> terms = {};
  std::int64_t constant = 0;
  bool is_linear = false;
  int span = 1;  ///< How many of the array's indices the access covers.
};

/// Part of an instruction's text, and what `emit` puts after it.
struct Fragment {
  enum class Gap { none, read, write, offset };

  std::string text = {};
  Gap gap = Gap::none;
  int index = 0;  ///< Of the read or write whose register takes a suffix here.
  /// An offset is `constant + factor * iteration`, with the iteration relative to the counter.
  std::int64_t constant = 0;
  std::int64_t factor = 0;
};

struct Instruction {
  Role role = Role::compute;
  Time latency = 1;
  int bundle = 0;
  std::vector<Term> reads = {};    ///< Of registers, never of the counter.
  std::vector<Write> writes = {};  ///< In the order of their registers.
  Address address = {};            ///< Of a load or store.
  std::vector<Fragment> text = {};

  [[nodiscard]] int write_index(int reg) const {
    return static_cast<int>(std::ranges::lower_bound(writes, reg, {}, &Write::reg) -
                            writes.begin());
  }
  [[nodiscard]] const Write& write_of(int reg) const { return writes[write_index(reg)]; }
};

struct Register {
  std::vector<std::string> names = {};  ///< The views that the listing uses, the widest first.
  std::vector<int> writers = {};        ///< In order.
  int file = 0;                         ///< Where it is if it is reserved.
  bool is_implicit = false;             ///< Some opcode uses it without naming it.
  /// It is taken throughout: a constant, or a pointer that only steps.
  bool is_reserved = false;
};

struct Body {
  std::vector<Register> registers = {};
  std::string counter = {};          ///< Empty where a register has the counter's name.
  std::set<std::string> words = {};  ///< The arrays, labels and symbols.
  std::vector<Instruction> instructions = {};

  [[nodiscard]] const Write& write_of(const Term& term) const {
    return instructions[term.writer].write_of(term.reg);
  }
};

}  // namespace loopfold::listing
