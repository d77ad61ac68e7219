#include "solver/core/values.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <ranges>
#include <utility>

namespace loopfold {

Wide LiveValue::cycles(const Schedule& schedule) const {
  Wide live = least_cycles;
  for (const Read& read : reads) {
    live = std::max(live,
                    schedule.starts[read.op] + Wide{read.distance} * schedule.ii - birth(schedule));
  }
  return live;
}

ValueTable::ValueTable(const Problem& problem) {
  if (problem.register_files.empty()) {
    return;
  }
  std::vector<int> first_value{0};
  first_value.reserve(problem.operations.size() + 1);
  values_.reserve(problem.operations.size());
  for (int op = 0; op < count(problem.operations); ++op) {
    for (const Value& result : results_of(problem.operations[op])) {
      const bool is_named = !problem.register_files[result.register_file].registers.empty();
      values_.push_back({op,
                         count(values_) - first_value.back(),
                         result.register_file,
                         result.size,
                         result.offset,
                         is_named ? 1 : 0,
                         {}});
    }
    first_value.push_back(count(values_));
  }
  const auto value_read = [&](const Dependence& arc) {
    const int value = first_value[arc.from] + arc.result;
    return arc.kind == DependenceKind::data && value < first_value[arc.from + 1] ? value : -1;
  };
  std::vector<int> first_read(values_.size() + 1);
  for (const Dependence& arc : problem.dependences) {
    if (const int value = value_read(arc); value >= 0) {
      ++first_read[value];
    }
  }
  std::partial_sum(first_read.begin(), first_read.end(), first_read.begin());
  reads_.resize(first_read.back());
  for (const Dependence& arc : problem.dependences | std::views::reverse) {
    if (const int value = value_read(arc); value >= 0) {
      reads_[--first_read[value]] = {arc.to, arc.distance, arc.latency};
    }
  }
  for (int value = 0; value < count(values_); ++value) {
    values_[value].reads = {reads_.data() + first_read[value],
                            reads_.data() + first_read[value + 1]};
  }
  std::erase_if(values_, [](const LiveValue& value) {
    return value.size == 0 || (value.reads.empty() && value.least_cycles == 0);
  });
}

int ValueTable::find(int writer, int result) const {
  const auto found = std::ranges::lower_bound(
      values_, std::pair(writer, result), {},
      [](const LiveValue& value) { return std::pair(value.writer, value.result); });
  assert(found != values_.end() && found->writer == writer && found->result == result);
  return static_cast<int>(found - values_.begin());
}

}  // namespace loopfold
