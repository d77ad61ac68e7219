#include "solver/core/values.hpp"

#include <numeric>

#include "solver/core/arithmetic.hpp"

namespace loopfold {

ValueTable::ValueTable(const Problem& problem) {
  if (problem.register_files.empty()) {
    return;
  }
  const auto is_read = [&](const Dependence& dependence) {
    const auto& result = problem.operations[dependence.from].result;
    return dependence.kind == DependenceKind::data && result && result->size > 0;
  };
  std::vector<int> first(problem.operations.size() + 1);
  for (const Dependence& dependence : problem.dependences) {
    first[dependence.from] += is_read(dependence) ? 1 : 0;
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  reads_.resize(first.back());
  for (int index = count(problem.dependences) - 1; index >= 0; --index) {
    if (const Dependence& dependence = problem.dependences[index]; is_read(dependence)) {
      reads_[--first[dependence.from]] = {dependence.to, dependence.distance, dependence.latency};
    }
  }
  values_.reserve(problem.operations.size());
  for (int op = 0; op < count(problem.operations); ++op) {
    if (first[op] < first[op + 1]) {
      const Value& result = *problem.operations[op].result;
      values_.push_back({op, result.register_file, result.size,
                         std::span(reads_).subspan(first[op], first[op + 1] - first[op])});
    }
  }
}

}  // namespace loopfold
