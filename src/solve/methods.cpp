#include "solve/methods.hpp"

#include "heuristics/dsp.hpp"
#include "heuristics/ims.hpp"
#include "ilp/hybrid.hpp"
#include "ilp/ilp_method.hpp"
#include "ilp/lns.hpp"
#include "lagrangian/heuristic.hpp"
#include "loopfold/error.hpp"
#include "solve/automatic.hpp"

namespace loopfold::solving {

void run_method(const Task& task, const graph::Digraph& graph) {
  switch (task.options.method) {
    case Method::automatic:
      run_automatic(task, graph);
      return;
    case Method::ims:
      heuristics::run_ims(task, graph);
      return;
    case Method::ilp:
      ilp::run_ilp(task);
      return;
    case Method::dsp:
      heuristics::run_dsp(task);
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
