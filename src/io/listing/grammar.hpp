// The grammar below the line:
//   statement = [predicate] opcode [operands ("=" | "+=" | "-=")] [operands]
//             | [predicate] name ("+=" | "-=") operand
//   operand   = name | immediate | address | shift | "{" names "}"
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "io/listing/cursor.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing::syntax {

/// Stops at the first token that cannot belong to the statement.
Statement parse_statement(Cursor& cursor);

/// Goes on from what `operand` has so far: nothing, an array's name or an offset.
void parse_bracketed_address(Cursor& cursor, Operand& operand);
/// `*p`, `*p++`, `*--p`, `*+p[2]`, `*p++(8)`.
void parse_pointer_address(Cursor& cursor, Operand& operand);

/// Integer arithmetic, with the precedence of the GNU assembler. Absent if it is no whole number or
/// holds a symbol. With `symbols` null, it may hold none.
std::optional<std::int64_t> parse_expression(Cursor& cursor, std::vector<Word>* symbols);
bool sees_operator(Cursor& cursor);

/// `lsl` and its like, which need an amount.
bool is_shift(std::string_view word);
/// `sxtw` and its like, which may have one.
bool is_extension(std::string_view word);

}  // namespace loopfold::listing::syntax
