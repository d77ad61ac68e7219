// Validates the members of a problem that belong to its issue order.
#pragma once

#include <optional>

#include "solver/model/validate.hpp"

namespace loopfold::model {

/// The first fault, with the cause alone as its message. The other members must be valid.
std::optional<Fault> find_order_fault(const Problem& problem);

}  // namespace loopfold::model
