#include "api/solve/thesis.hpp"
#include "loopfold/error.hpp"
#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/colgen_bound.hpp"
#include "thesis/ilp/hybrid.hpp"
#include "thesis/ilp/ilp_method.hpp"
#include "thesis/ilp/lns.hpp"
#include "thesis/ilp/lp_bound.hpp"
#include "thesis/ilp/published_colgen.hpp"
#include "thesis/ilp/published_methods.hpp"
#include "thesis/lagrangian/dual.hpp"
#include "thesis/lagrangian/heuristic.hpp"
#include "thesis/lagrangian/published_dual.hpp"

namespace loopfold::solving {

void require_thesis(std::string_view /*method*/, std::string_view /*instead*/) {}

void run_thesis_method(const Task& task) {
  const bool published = task.options.published;
  switch (task.options.method) {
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
    case Method::automatic:
    case Method::ims:
      break;
  }
  throw Error("unknown method");
}

Relaxation thesis_relaxation(BoundMethod method, const Task& task) {
  switch (method) {
    case BoundMethod::lp:
      return ilp::lp_relaxation(task.problem, task.options, task.budget);
    case BoundMethod::colgen:
      return (task.options.published ? ilp::published_colgen_relaxation : ilp::colgen_relaxation)(
          task.problem, task.options, task.budget);
    case BoundMethod::lagrangian:
      return [&task](Time ii) {
        const auto solve_dual =
            task.options.published ? lagrangian::solve_published_dual : lagrangian::solve_dual;
        return solve_dual(task.problem, ii, task.options.objective, task.budget).relaxed;
      };
    case BoundMethod::mii:
    case BoundMethod::packing:
      break;
  }
  throw Error("unknown bound method");
}

}  // namespace loopfold::solving
