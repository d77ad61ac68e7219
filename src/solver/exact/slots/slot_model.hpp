// The model for small IIs: a start per node, and a Boolean per task and slot.
#pragma once

#include <memory>

#include "solver/exact/model.hpp"

namespace loopfold::exact {

/// Null if the II or the windows are too large for it. The matrix must outlive the model.
std::unique_ptr<Model> make_slot_model(const Workload& workload, const DistanceMatrix& matrix,
                                       std::uint64_t seed, Budget& budget);

}  // namespace loopfold::exact
