#include "solve/methods.hpp"

#include "heuristics/ims.hpp"
#include "loopfold/error.hpp"

namespace loopfold::solving {

void run_method(const Task& task, const graph::Digraph& graph) {
  switch (task.options.method) {
    case Method::automatic:
    case Method::ims:
      heuristics::run_ims(task, graph);
      return;

    default:
      throw Error("unknown method");
  }
}

}  // namespace loopfold::solving
