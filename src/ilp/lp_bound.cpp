#include "ilp/lp_bound.hpp"

#include "ilp/formulation.hpp"
#include "ilp/refusal.hpp"
#include "lp/relaxation.hpp"
#include "lp/simplex.hpp"

namespace loopfold::ilp {

Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget) {
  return [&problem, &options, &budget](Time ii) -> Relaxed {
    // The windows are not narrowed, which would raise the value above the published model's.
    const ModelSpec spec = whole_model(problem, options, ii);
    require_tractable(problem, spec, Purpose::relax);
    const ScheduleModel model(problem, spec, Encoding::step);
    lp::Simplex simplex(model.program());
    return lp::solve_relaxation(model.program(), simplex, budget);
  };
}

}  // namespace loopfold::ilp
