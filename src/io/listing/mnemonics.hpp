// What well-known mnemonics do that their operands do not show. A machine file overrides all of it.
// Each function takes an opcode in any case, with or without a suffix such as `.i32`.
#pragma once

#include <optional>
#include <string_view>

namespace loopfold::listing {

/// Whether the word, in any case, is in a list of lower-case words that spaces part.
bool is_one_of(std::string_view word, std::string_view list);

/// `cmp a, b` writes flags, and none of its operands.
bool only_sets_flags(std::string_view opcode, int operands);
bool needs_flags(std::string_view opcode);
bool is_condition(std::string_view word);

/// How many of the operands are results.
int usual_results(std::string_view opcode, int operands);
/// `fmla a, b, c` and the two-address `add a, b` read `a` too.
bool usually_accumulates(std::string_view opcode, int operands);
std::optional<int> usual_bytes(std::string_view opcode);

}  // namespace loopfold::listing
