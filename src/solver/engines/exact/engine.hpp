// The exact search. It leaves out the rules that seldom bind until a schedule breaks one.
#pragma once

#include <memory>
#include <optional>

#include "solver/bounds/registers/register_bounds.hpp"
#include "solver/engines/engine.hpp"
#include "solver/engines/exact/subproblem_solver.hpp"

namespace loopfold::exact {

/// The weights of `packing`, as it is at the first attempt, become one more resource.
std::unique_ptr<Engine> make_engine(const Task& task, const Loop& loop,
                                    const std::optional<Certificate>& packing,
                                    std::shared_ptr<bounds::RegisterBounds> registers,
                                    const Tactics& tactics);

}  // namespace loopfold::exact
