#include "api/solve/methods.hpp"

#include "loopfold/error.hpp"
#include "solver/heuristics/ims.hpp"
#include "solver/portfolio/automatic.hpp"
#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/hybrid.hpp"
#include "thesis/ilp/ilp_method.hpp"
#include "thesis/ilp/lns.hpp"
#include "thesis/lagrangian/heuristic.hpp"

namespace loopfold::solving {

void run_method(const Task& task, const graph::Digraph& graph) {
  switch (task.options.method) {
    case Method::automatic:
      task.budget.monitor().begin("auto");
      run_automatic(task, graph);
      return;
    case Method::ims:
      task.budget.monitor().begin("ims");
      heuristics::run_ims(task, graph);
      return;
    case Method::ilp:
      ilp::run_ilp(task);
      return;
    case Method::dsp:
      decomposition::run_dsp(task);
      return;
    case Method::hybrid:
      ilp::run_hybrid(task);
      return;
    case Method::lagrangian:
      lagrangian::run_lagrangian(task);
      return;
    case Method::lns:
      ilp::run_lns(task);
      return;
  }
  throw Error("unknown method");
}

}  // namespace loopfold::solving
