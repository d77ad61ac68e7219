// The model for any II, whose size does not depend on it: the search decides in which order the
// uses and lifetimes lie around the kernel, and longest paths give the times.
#pragma once

#include <memory>

#include "solver/exact/attempt.hpp"

namespace loopfold::exact {

/// Null if there are too many pairs to order. The network must outlive the attempt.
std::unique_ptr<Attempt> make_order_attempt(const Machine& machine, const Network& network,
                                            Budget& budget);

}  // namespace loopfold::exact
