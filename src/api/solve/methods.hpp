#pragma once

#include <memory>

#include "solver/driver/call.hpp"
#include "solver/driver/turns.hpp"

namespace loopfold::solving {

/// Runs the method that the call's options name, to the end of its budget.
void run_method(Call& call);

/// The same in turns, for one of `shares` calls that share a budget.
std::unique_ptr<Search> start_method(Call& call, int shares);

}  // namespace loopfold::solving
