#include "thesis/ilp/confirmation.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <optional>
#include <string_view>

#include "solver/driver/portfolio.hpp"
#include "solver/engines/exact/engine.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::ilp {
namespace {

void search_exactly(const Task& task, std::optional<Certificate> certificate) {
  if (certificate && certificate->kind != Certificate::Kind::packing) {
    certificate.reset();
  }
  const Loop loop(task.problem);
  std::vector<solving::Entry> table;
  table.push_back({"confirmation",
                   exact::make_engine(task, loop, certificate,
                                      std::make_shared<bounds::RegisterBounds>(task, loop),
                                      {.seed = task.options.seed}),
                   {100, 0, 100, 50}});
  solving::Portfolio search(task, loop, std::move(table));
  take_turns(search, task.budget);
}

}  // namespace

void confirm_claim(const Task& task, Time ii, Budget& budget) {
  Monitor& monitor = budget.monitor();
  const std::string_view claimant = monitor.step();
  monitor.begin("confirmation");
  Incumbent& incumbent = task.incumbent;
  assert(incumbent.next_open_ii(ii) == ii);
  const bool has_schedule = incumbent.ii() == ii;
  Problem problem = task.problem;
  problem.limits.min_ii = problem.limits.max_ii = ii;
  const Options options{.objective = has_schedule ? task.options.objective : Objective::none,
                        .seed = task.options.seed};
  const NormalForm form(problem);
  Incumbent at_ii(form, options, budget, ii);
  if (has_schedule) {
    at_ii.offer(*incumbent.schedule());
    at_ii.raise_objective_bound(ii, incumbent.objective_lower_bound(ii));
  }
  search_exactly({problem, options, budget, at_ii}, incumbent.certificate());

  if (const std::optional<Schedule> schedule = at_ii.schedule()) {
    incumbent.offer(*schedule);
    incumbent.raise_objective_bound(ii, at_ii.objective_lower_bound(ii));
  } else if (at_ii.status() == Status::infeasible) {
    incumbent.refute(ii, ii);
  }
  monitor.resume(claimant);
}

}  // namespace loopfold::ilp
