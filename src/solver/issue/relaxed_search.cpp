#include "solver/issue/relaxed_search.hpp"

#include "solver/portfolio/automatic.hpp"

namespace loopfold::issue {
namespace {

// A call counts the usable registers itself.
Problem as_stated(Problem problem, Time ii) {
  for (RegisterFile& file : problem.register_files) {
    file.capacity = file.registers.empty() ? file.capacity : std::nullopt;
  }
  if (ii > 0) {
    problem.limits.min_ii = problem.limits.max_ii = ii;
  }
  return problem;
}

}  // namespace

RelaxedSearch::RelaxedSearch(const Relaxation& relaxation, const Options& options, Time ii,
                             Objective objective, std::uint64_t seed)
    : problem_(as_stated(relaxation.problem, ii)),
      options_{.objective = objective, .threads = options.threads, .seed = seed},
      call_(problem_, options_) {}

void RelaxedSearch::take_turn(Budget& budget, std::int64_t ticks) {
  if (incumbent().closed()) {
    return;
  }
  options_.effort = ceil_div(ticks, Budget::ticks_per_effort);
  Budget part = budget.part(ticks);
  solving::run_automatic({call_.task().problem, options_, part, incumbent()}, call_.loop());
  // The next turn begins anew, and should not take the same steps.
  options_.seed += options_.threads;
}

}  // namespace loopfold::issue
