// A listing as it is written, before names mean anything. Every part knows its offset in the file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/source.hpp"
#include "io/listing/machine.hpp"

namespace loopfold::listing::syntax {

struct Word {
  std::string text = {};
  std::size_t offset = 0;
};

struct Term {
  Word name = {};
  std::int64_t factor = 1;
};

struct Operand {
  /// A list is `{v0.4s, v1.4s}`, and a shift is `lsl #3`.
  enum class Kind { name, number, address, list, shift };

  Kind kind = Kind::name;
  Word word = {};  ///< The name, the number as spelled, or the array, which may be empty.
  std::vector<Term> terms = {};               ///< The registers in an address, a list or a shift.
  std::optional<std::int64_t> constant = {};  ///< Absent for a name, a fraction or a symbol.
  Word typed = {};                            ///< All of its text.
  std::vector<Word> symbols = {};             ///< The assembler's constants, as in `#SIZE`.
  bool is_plain = true;                       ///< `word`, `terms` and `constant` say all of it.
  bool is_lane = false;

  bool is_linear = true;  ///< The address is the sum of its terms and its constant.
  bool may_have_post_index = false;
  bool writes_back = false;  ///< It steps the register of its first term.
  std::optional<std::int64_t> step = {};
  bool counts_accesses = false;  ///< `constant` and `step` count the access's width, not bytes.
};

/// `(p)`, `[!p]`, `@p` or `if (p)`.
struct Predicate {
  Word name = {};
  bool is_negated = false;
  Word typed = {};
};

struct Statement {
  std::optional<Word> label = {};  ///< On the same line.
  std::optional<Predicate> predicate = {};
  Word opcode = {};
  std::vector<Operand> operands = {};
  std::string assignment = {};  ///< `=`, `+=`, `-=` or nothing.
  int targets = 0;              ///< How many operands stand before the assignment.
  int bundle = 0;
};

struct Label {
  Word name = {};
  std::size_t statement = 0;  ///< The one that follows it.
};

/// `.array NAME = POINTER, ...`, whose indices count bytes. It may name no pointer.
struct Array {
  Word name = {};
  std::vector<Word> pointers = {};
};

struct File {
  std::optional<Word> name = {};  ///< The directives `.name`, `.machine` and `.index`.
  std::optional<Word> machine = {};
  std::optional<Word> index = {};
  std::vector<Array> arrays = {};
  std::vector<Label> labels = {};
  std::vector<Statement> statements = {};
  std::optional<std::vector<Word>> live_out = {};  ///< Absent without a `.live_out` line.
};

/// What the `.machine` line names.
std::optional<Word> machine_named_in(const io::Source& source);

/// The machine's opcodes tell instructions from prose, after `;;` and in comments.
File parse(const io::Source& source, const Machine& machine);

}  // namespace loopfold::listing::syntax
