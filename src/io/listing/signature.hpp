// Which of an instruction's operands it reads and which it writes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/listing/machine.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

enum class Access { read, written, updated };

struct Signature {
  std::string opcode = {};  ///< As written, without a numbering suffix.
  const InstructionClass* form = nullptr;
  std::vector<Access> accesses = {};  ///< One per operand.
  std::optional<int> address = {};    ///< Which operand.
  int bytes = 0;                      ///< Of the access to memory. 0: unknown.
};

/// Completes the operands whose meaning depends on the instruction: `v0.s[1]` becomes a lane, and
/// `[p], #4` steps `p`. Fails where the operands do not suit the class.
Signature signature_of(const io::Source& source, const Machine& machine, const Views& views,
                       Signature known, syntax::Statement& statement);

/// The registers that a name or a list stands for.
std::vector<const syntax::Word*> registers_of(const syntax::Operand& operand);

}  // namespace loopfold::listing
