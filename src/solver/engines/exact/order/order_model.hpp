// The model for any II, whose size does not depend on it: the search decides in which order the
// uses and lifetimes lie around the kernel, and longest paths give the times.
#pragma once

#include <memory>

#include "solver/engines/exact/model.hpp"

namespace loopfold::exact {

/// Null if there are too many pairs to order. The matrix must outlive the model.
std::unique_ptr<Model> make_order_model(const Workload& workload, const DistanceMatrix& matrix,
                                        Budget& budget);

}  // namespace loopfold::exact
