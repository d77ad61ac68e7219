// The issue order in C.
#include "api/c/editing.hpp"
#include "api/c/handles.hpp"

using namespace loopfold;
using namespace loopfold::c;

static_assert(LOOPFOLD_CYCLES == static_cast<int>(GapUnit::cycles) &&
              LOOPFOLD_POSITIONS == static_cast<int>(GapUnit::positions));

void loopfold_set_issue_width(loopfold_problem* problem, int width_or_none) {
  edit(problem, [&](Problem& target) {
    target.issue_width = unless_none(width_or_none);
    return 0;
  });
}

void loopfold_allow_issue_slot(loopfold_problem* problem, int operation, int issue_slot) {
  edit_operation(problem, operation,
                 [&](Operation& issued) { return append(issued.issue_slots, issue_slot); });
}

void loopfold_set_min_slot(loopfold_problem* problem, int operation, int64_t slot) {
  edit_operation(problem, operation, [&](Operation& bounded) {
    bounded.min_slot = slot;
    return operation;
  });
}

void loopfold_set_max_slot(loopfold_problem* problem, int operation, int64_t slot) {
  edit_operation(problem, operation, [&](Operation& bounded) {
    bounded.max_slot = slot;
    return operation;
  });
}

void loopfold_set_home_stage(loopfold_problem* problem, int operation, int64_t stage_or_none) {
  edit_operation(problem, operation, [&](Operation& placed) {
    placed.home_stage = unless_none(stage_or_none);
    return operation;
  });
}

void loopfold_set_forwarded_at(loopfold_problem* problem, int dependence,
                               int64_t positions_or_none) {
  edit(problem, [&](Problem& target) {
    element_at(target.dependences, dependence, "dependence").forwarded_at =
        unless_none(positions_or_none);
    return dependence;
  });
}

int loopfold_add_hazard(loopfold_problem* problem, const char* name, const int* operations,
                        int count, loopfold_gap_unit unit) {
  return edit(problem, [&](Problem& target) {
    return append(target.hazards, Hazard{.name = name != nullptr ? name : "",
                                         .operations = list_of(operations, count, "operations"),
                                         .unit = static_cast<GapUnit>(unit)});
  });
}

int loopfold_add_follower(loopfold_problem* problem, int hazard, const int* operations, int count,
                          int64_t min_gap, int64_t max_gap) {
  return edit(problem, [&](Problem& target) {
    return append(element_at(target.hazards, hazard, "hazard").followed_by,
                  Follower{list_of(operations, count, "operations"), min_gap, max_gap});
  });
}
