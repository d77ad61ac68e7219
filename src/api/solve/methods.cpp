#include "api/solve/methods.hpp"

#include <cassert>

#include "api/solve/thesis.hpp"
#include "solver/heuristics/ims.hpp"
#include "solver/portfolio/automatic.hpp"

namespace loopfold::solving {

void run_method(const Task& task, const Loop& loop) {
  assert(!task.incumbent.closed() && !task.problem.operations.empty());
  if (task.options.method == Method::automatic) {
    task.budget.monitor().begin("auto");
    run_automatic(task, loop);
  } else if (task.options.method == Method::ims) {
    task.budget.monitor().begin("ims");
    heuristics::run_ims(task, loop.graph);
  } else {
    run_thesis_method(task);
  }
}

}  // namespace loopfold::solving
