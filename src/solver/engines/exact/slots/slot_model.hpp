// The model for small IIs: a start per node, and a Boolean per task and slot.
#pragma once

#include <memory>

#include "solver/engines/exact/model.hpp"

namespace loopfold::exact {

/// Further variables and rules on top of a slot model. It is asked once the model has decided its
/// own variables.
class Extension {
 public:
  virtual ~Extension() = default;

  /// Comes first. False if its rules leave nothing within the matrix.
  virtual bool attach(const DistanceMatrix& matrix) = 0;
  /// `times` has, per node, its time plus `shift`, which is whole IIs.
  virtual void add_propagators(search::Solver& solver, search::Variables times, Time shift) = 0;
  virtual void add_clauses() = 0;
  [[nodiscard]] virtual std::optional<search::Literal> next() const = 0;
  /// `times` are the guide's starts as the matrix sees them.
  virtual void prefer(const Schedule& guide, const std::vector<Time>& times) const = 0;
};

/// Null if the II or the windows are too large for it. The matrix must outlive the model.
std::unique_ptr<Model> make_slot_model(const Workload& workload, const DistanceMatrix& matrix,
                                       std::uint64_t seed, Budget& budget,
                                       Extension* extension = nullptr);

}  // namespace loopfold::exact
