#include "api/solve/methods.hpp"

#include <cassert>

#include "loopfold/error.hpp"
#include "solver/heuristics/ims.hpp"
#include "solver/portfolio/automatic.hpp"
#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/hybrid.hpp"
#include "thesis/ilp/ilp_method.hpp"
#include "thesis/ilp/lns.hpp"
#include "thesis/ilp/published_methods.hpp"
#include "thesis/lagrangian/heuristic.hpp"

namespace loopfold::solving {

void run_method(const Task& task, const Loop& loop) {
  assert(!task.incumbent.closed() && !task.problem.operations.empty());
  const bool published = task.options.published;
  switch (task.options.method) {
    case Method::automatic:
      task.budget.monitor().begin("auto");
      run_automatic(task, loop);
      return;
    case Method::ims:
      task.budget.monitor().begin("ims");
      heuristics::run_ims(task, loop.graph);
      return;
    case Method::ilp:
      (published ? ilp::run_published_ilp : ilp::run_ilp)(task);
      return;
    case Method::dsp:
      (published ? decomposition::run_published_dsp : decomposition::run_dsp)(task);
      return;
    case Method::hybrid:
      (published ? ilp::run_published_hybrid : ilp::run_hybrid)(task);
      return;
    case Method::lagrangian:
      (published ? lagrangian::run_published_lagrangian : lagrangian::run_lagrangian)(task);
      return;
    case Method::lns:
      ilp::run_lns(task);
      return;
  }
  throw Error("unknown method");
}

}  // namespace loopfold::solving
