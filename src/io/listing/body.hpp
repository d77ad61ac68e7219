// A listing's instructions, with every register that is read traced to the instruction that wrote
// it.
#pragma once

#include <algorithm>
#include <cstddef>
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
  bool is_result = false;                 ///< It is one of the operation's results, or part of one.
  int result = 0;                         ///< Which of them.
  Time offset = 0;                        ///< Cycles for which it leaves the register alone.
  bool has_delay_out = false;             ///< It settles only within the cycle of its latency.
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
  int index = 0;  ///< Of the read or write whose register is renamed here.
  /// An offset is `constant + factor * iteration`, with the iteration relative to the counter.
  std::int64_t constant = 0;
  std::int64_t factor = 0;
  std::size_t name_size = 0;  ///< The text ends in that register's name, which is this long.
};

struct Instruction {
  Role role = Role::compute;
  Time latency = 1;
  int bundle = 0;
  std::vector<Term> reads = {};    ///< Of registers, never of the counter.
  std::vector<Write> writes = {};  ///< In the order of their registers.
  Address address = {};            ///< Of a load or store.
  std::vector<Fragment> text = {};
  /// The values in each operand such as `{v0.4s, v1.4s}`. The instruction may be their writer.
  std::vector<std::vector<Term>> lists = {};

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

  // The rest is for a machine that names its registers.
  bool is_assigned = false;  ///< The schedule gives each of its values a register.
  bool is_view = false;      ///< Its names take the number of that register, as `q1` becomes `q7`.
  std::string home = {};     ///< The register that holds it before or after the loop, if any does.
};

struct Body {
  std::vector<Register> registers = {};
  std::string counter = {};          ///< Empty where a register has the counter's name.
  std::set<std::string> words = {};  ///< The arrays, labels, symbols and the machine's registers.
  std::vector<Instruction> instructions = {};
  bool has_real_registers = false;  ///< The machine names registers, so none may be invented.

  [[nodiscard]] const Write& write_of(const Term& term) const {
    return instructions[term.writer].write_of(term.reg);
  }
  /// The write that follows this instruction's in the same register, and how much later.
  [[nodiscard]] Term next_write(int op, int reg) const;
  [[nodiscard]] bool is_always_in_place(int reg) const;
};

/// By register: whether the loop needs what it held before the first iteration.
std::vector<bool> live_in_registers(const Body& body);

/// The instructions of `loopfold::unroll(problem, factor)`, without their addresses and lists,
/// which only dependences are made from. An offset's iteration then counts the whole body.
Body unrolled(const Body& body, int factor);

}  // namespace loopfold::listing
