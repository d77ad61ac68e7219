// The starts within a cycle, `z`, that a solution of CIRCT's chaining problems has besides `t`.
#pragma once

#include <string>
#include <vector>

#include "io/formats/ssp_syntax.hpp"
#include "loopfold/result.hpp"

namespace loopfold::io::ssp {

/// The earliest of each operation, as MLIR spells a real number.
std::vector<std::string> starts_within_cycle(const Problem& problem, const Schedule& schedule);

/// Throws `MismatchError` on one that is absent, is before an operand arrives, or is too late for
/// the clock.
void check_starts_within_cycle(const Source& source, const Instance& instance,
                               const Problem& problem, const Schedule& schedule);

}  // namespace loopfold::io::ssp
