// The orders that the search starts from.
#pragma once

#include <optional>

#include "solver/engines/reordering/sequence.hpp"

namespace loopfold::reordering {

/// That of the problem's operations, as far as the dependences allow. Absent if they have a
/// circuit.
std::optional<KernelOrder> written_order(const Code& code);

/// Merges the streams of operations that write one register file, so that each is spread over the
/// whole kernel, in its own order. The result may not fit the registers.
KernelOrder interleave(const Code& code, const KernelOrder& written);

}  // namespace loopfold::reordering
