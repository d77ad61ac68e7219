#include "solve/methods.hpp"

#include "heuristics/ims.hpp"
#include "ilp/ilp_method.hpp"
#include "loopfold/error.hpp"

namespace loopfold::solving {

void run_method(const Task& task, const graph::Digraph& graph) {
  switch (task.options.method) {
    case Method::automatic:
    case Method::ims:
      heuristics::run_ims(task, graph);
      return;
    case Method::ilp:
      ilp::run_ilp(task);
      return;

    default:
      throw Error("unknown method");
  }
}

}  // namespace loopfold::solving
