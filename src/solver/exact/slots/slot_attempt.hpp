// The model for small IIs: a start per node, and a Boolean per holder and slot.
#pragma once

#include <memory>

#include "solver/exact/attempt.hpp"

namespace loopfold::exact {

/// Null if the II or the windows are too large for it. The network must outlive the attempt.
std::unique_ptr<Attempt> make_slot_attempt(const Machine& machine, const Network& network,
                                           std::uint64_t seed, Budget& budget);

}  // namespace loopfold::exact
