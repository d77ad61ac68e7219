// Several results, named registers, stage rules and chaining in C.
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "api/c/editing.hpp"
#include "api/c/handles.hpp"

using namespace loopfold;
using namespace loopfold::c;

int loopfold_add_result(loopfold_problem* problem, int operation, int register_file, int64_t size,
                        int64_t offset) {
  return edit_operation(problem, operation, [&](Operation& writer) {
    if (writer.result) {
      writer.results.push_back(*std::exchange(writer.result, std::nullopt));
    }
    return append(writer.results, Value{register_file, size, offset});
  });
}

void loopfold_set_result_read(loopfold_problem* problem, int dependence, int result) {
  edit(problem, [&](Problem& target) {
    element_at(target.dependences, dependence, "dependence").result = result;
    return dependence;
  });
}

int loopfold_add_register(loopfold_problem* problem, int register_file, const char* name) {
  return edit(problem, [&](Problem& target) {
    return append(element_at(target.register_files, register_file, "register file").registers,
                  std::string(required(name, "a register's name")));
  });
}

void loopfold_allow_register(loopfold_problem* problem, int operation, int result,
                             int register_index) {
  edit_operation(problem, operation, [&](Operation& writer) {
    Value& value = writer.result && result == 0 ? *writer.result
                                                : element_at(writer.results, result, "result");
    return append(value.allowed, register_index);
  });
}

void loopfold_set_in_place(loopfold_problem* problem, int dependence, int result_or_none) {
  edit(problem, [&](Problem& target) {
    element_at(target.dependences, dependence, "dependence").in_place = unless_none(result_or_none);
    return dependence;
  });
}

int loopfold_add_register_group(loopfold_problem* problem, const int* operations,
                                const int* results, int count) {
  return edit(problem, [&](Problem& target) {
    RegisterGroup group;
    for (const int operation : list_of(operations, count, "operations")) {
      group.values.push_back({operation, results != nullptr ? results[group.values.size()] : 0});
    }
    return append(target.register_groups, std::move(group));
  });
}

int loopfold_add_group_row(loopfold_problem* problem, int group, const int* registers, int count) {
  return edit(problem, [&](Problem& target) {
    return append(element_at(target.register_groups, group, "register group").allowed,
                  list_of(registers, count, "registers"));
  });
}

void loopfold_set_stages(loopfold_problem* problem, int operation, int64_t least_or_none,
                         int64_t most_or_none) {
  edit_operation(problem, operation, [&](Operation& bounded) {
    bounded.min_stage = unless_none(least_or_none);
    bounded.max_stage = unless_none(most_or_none);
    return operation;
  });
}

int loopfold_add_same_stage(loopfold_problem* problem, const int* operations, int count) {
  return edit(problem, [&](Problem& target) {
    return append(target.same_stage, list_of(operations, count, "operations"));
  });
}

void loopfold_set_clock_period(loopfold_problem* problem, double period_or_none) {
  edit(problem, [&](Problem& target) {
    target.clock_period = unless_none(period_or_none);
    return 0;
  });
}

void loopfold_set_delays(loopfold_problem* problem, int operation, double delay_in,
                         double delay_out) {
  edit_operation(problem, operation, [&](Operation& delayed) {
    delayed.delay_in = delay_in;
    delayed.delay_out = delay_out;
    return operation;
  });
}

int loopfold_result_count(const loopfold_problem* problem, int operation) {
  if (operation < 0 || operation >= loopfold_operation_count(problem)) {
    return 0;
  }
  return static_cast<int>(results_of(problem->problem.operations[operation]).size());
}

const char* loopfold_register_name(const loopfold_problem* problem, int operation, int result,
                                   int register_index) {
  if (result < 0 || result >= loopfold_result_count(problem, operation)) {
    return nullptr;
  }
  const std::vector<RegisterFile>& files = problem->problem.register_files;
  const int file = results_of(problem->problem.operations[operation])[result].register_file;
  if (file < 0 || file >= std::ssize(files) || register_index < 0 ||
      register_index >= std::ssize(files[file].registers)) {
    return nullptr;
  }
  return files[file].registers[register_index].c_str();
}
