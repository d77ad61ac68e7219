// The stage, clock, register and issue rules, as elements that a core can do without.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "loopfold/explain.hpp"

namespace loopfold::explaining {

/// `results_of`, to change them.
inline std::span<Value> values_of(Operation& operation) {
  return operation.result ? std::span(&*operation.result, 1) : std::span(operation.results);
}

/// Every such rule of the problem, as the change that lifts it.
std::vector<Change> rules_of(const Problem& problem);

/// The operations that a rule is about. None for the clock, the issue order and a whole file.
std::vector<int> operations_of(const Problem& problem, const Change& rule);

/// Lifts a rule, or moves a stage bound or the clock. A list or group stays behind empty, so that
/// the indices of further changes hold, until `tidy_rules` removes it.
void change_rule(Problem& problem, const Change& change);

/// Removes what lifted rules leave without meaning, which makes the problem valid again. That
/// includes the negative operations in groups and hazards.
void tidy_rules(Problem& problem);

/// "max_stage 0 of `test`", "the clock period 2.5".
std::string rule_name(const Problem& problem, const Change& rule);

/// "max_stage 1 for `test`", "lifting the clock period 2.5".
std::string describe_rule_change(const Problem& problem, const Change& change);

}  // namespace loopfold::explaining
