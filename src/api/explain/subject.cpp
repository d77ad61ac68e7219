#include "api/explain/subject.hpp"

#include <cassert>
#include <set>
#include <utility>

#include "api/explain/changes.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/restated.hpp"

namespace loopfold::explaining {
namespace {

/// Copy `c` of element `i` is element `c * size + i`.
void fold_indices(std::vector<int>& indices, int size) {
  std::set<int> seen;
  std::vector<int> originals;
  for (const int index : indices) {
    if (seen.insert(index % size).second) {
      originals.push_back(index % size);
    }
  }
  indices = std::move(originals);
}

int original_index(const Problem& problem, const Change& rule) {
  switch (rule.kind) {
    case Change::Kind::clock_period:
    case Change::Kind::assignment:
    case Change::Kind::issue_width:
    case Change::Kind::hazard:
      return rule.index;
    case Change::Kind::same_stage:
      return rule.index % count(problem.same_stage);
    case Change::Kind::register_group:
      return rule.index % count(problem.register_groups);
    case Change::Kind::in_place:
      return rule.index % count(problem.dependences);
    default:
      return rule.index % count(problem.operations);
  }
}

}  // namespace

Subject::Subject(Problem problem, const Result& result)
    : original(std::move(problem)), factor(model::unroll_factor(result)) {
  assert(factor >= 1);
  original.limits = result.limits;
  if (result.clock_period) {
    original.clock_period = result.clock_period;
  }
}

Problem Subject::kernel(const std::vector<Change>& changes) const {
  Problem problem = changed(original, changes);
  if (factor == 1) {
    return problem;
  }
  Problem whole = unroll(problem, factor);
  whole.limits = problem.limits;
  return whole;
}

std::vector<Reason> Subject::folded(std::vector<Reason> reasons) const {
  for (Reason& reason : reasons) {
    fold_indices(reason.operations, count(original.operations));
    fold_indices(reason.dependences, count(original.dependences));
    for (Change& rule : reason.rules) {
      rule.index = original_index(original, rule);
    }
  }
  return reasons;
}

}  // namespace loopfold::explaining
