// MLIR's generic form, in which every operation is spelled alike:
//   "name"(operands) <{attributes}> ({ region }) {attributes} : (types) -> types loc(...)
#pragma once

#include <functional>
#include <vector>

#include "io/formats/ssp_tokens.hpp"

namespace loopfold::io::ssp {

/// What any operation of the dialect may say.
struct GenericOperation {
  Name symbol = {};
  Name problem_kind = {};
  Name type = {};
  std::vector<Name> uses = {};
  std::vector<Operand> operands = {};
  Properties properties = {};
};

/// Reads all that follows the operation's name. `region` starts behind the region's opening brace
/// and takes the closing one. It is empty for an operation that has none.
GenericOperation parse_generic(Tokens& tokens, const std::function<void()>& region = {});

}  // namespace loopfold::io::ssp
