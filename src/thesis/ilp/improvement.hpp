// What the methods that improve a schedule by integer programs have in common.
#pragma once

#include "solver/core/method.hpp"
#include "thesis/ilp/solve_model.hpp"

namespace loopfold::ilp {

/// The task's problem, with the weights of a packing certificate as one more resource. Every
/// schedule keeps it, and it shows the linear relaxation how little fits in one slot.
Problem with_packing_resource(const Task& task);

/// Offers the model's schedule, if it has one, and its compactions. True if the incumbent took any.
bool offer_solution(const Task& task, const ModelResult& result);

/// Whether there is a schedule, budget left, and room above the quick bound on its objective.
bool may_lower_objective(const Task& task);

}  // namespace loopfold::ilp
