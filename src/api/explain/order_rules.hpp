// The part of `rules.hpp` that is about the issue order, issue slots, slot bounds and hazards.
#pragma once

#include <string>
#include <vector>

#include "loopfold/explain.hpp"

namespace loopfold::explaining {

inline bool is_order_rule(const Change& rule) { return rule.kind >= Change::Kind::issue_width; }

/// Whether lifting the issue order lifts this rule too. Register names go with it, since values
/// that share a register within one cycle cannot do so without an order.
bool falls_with_order(const Change& rule);

void add_order_rules(const Problem& problem, std::vector<Change>& rules);

/// In any of its lists, each once.
std::vector<int> operations_in(const Hazard& hazard);

/// A lifted hazard stays behind empty, until `tidy_hazards` removes it.
void change_order_rule(Problem& problem, const Change& change);

/// Removes negative operations from the lists, and the hazards that then cannot occur.
void tidy_hazards(Problem& problem);

/// `operations` names those that the rule is about.
std::string order_rule_name(const Problem& problem, const Change& rule,
                            const std::string& operations);

}  // namespace loopfold::explaining
