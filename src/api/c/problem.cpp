// Building and reading problems in C.
#include <new>
#include <vector>

#include "api/c/editing.hpp"
#include "api/c/handles.hpp"

namespace loopfold::c {
namespace {

/// A handle to the problem that `read` returns, which keeps the reader's notes.
template <typename Read>
loopfold_problem* read_handle(const loopfold_options* options, Read read) {
  std::vector<std::string> notes;
  ReadOptions reading = options != nullptr ? options->reading : ReadOptions{};
  reading.on_note = [&notes](const std::string& note) { notes.push_back(note); };
  Problem problem = read(reading);
  return new loopfold_problem{.problem = std::move(problem), .notes = std::move(notes)};
}

}  // namespace
}  // namespace loopfold::c

using namespace loopfold;
using namespace loopfold::c;

loopfold_problem* loopfold_new_problem(const char* name) {
  return guarded(nullptr, [&] {
    return new loopfold_problem{.problem = {.name = name != nullptr ? name : ""}};
  });
}

loopfold_problem* loopfold_read_problem(const char* path, const loopfold_options* options,
                                        char** error) {
  return guarded(error, [&] {
    return read_handle(options, [&](const ReadOptions& reading) {
      return read_problem(required(path, "path"), reading);
    });
  });
}

loopfold_problem* loopfold_parse_problem(const char* text, size_t size,
                                         const loopfold_options* options, char** error) {
  return guarded(error, [&] {
    const std::string_view view(required(text, "text"), size);
    return read_handle(options,
                       [&](const ReadOptions& reading) { return parse_problem(view, reading); });
  });
}

void loopfold_free_problem(loopfold_problem* problem) { delete problem; }

const char* loopfold_problem_note(const loopfold_problem* problem, size_t index) {
  return problem != nullptr && index < problem->notes.size() ? problem->notes[index].c_str()
                                                             : nullptr;
}

int loopfold_add_resource(loopfold_problem* problem, const char* name, int64_t capacity) {
  return edit(problem, [&](Problem& target) {
    return target.add_resource({required(name, "a resource's name"), capacity});
  });
}

int loopfold_add_register_file(loopfold_problem* problem, const char* name,
                               int64_t capacity_or_none) {
  return edit(problem, [&](Problem& target) {
    RegisterFile file{required(name, "a register file's name")};
    if (capacity_or_none != LOOPFOLD_NONE) {
      file.capacity = capacity_or_none;
    }
    return target.add_register_file(std::move(file));
  });
}

int loopfold_add_operation(loopfold_problem* problem, const char* name, int64_t duration,
                           int64_t weight) {
  return edit(problem, [&](Problem& target) {
    return target.add_operation({required(name, "an operation's name"), duration, weight});
  });
}

int loopfold_add_alternative(loopfold_problem* problem, int operation) {
  return edit(problem, [&](Problem& target) {
    return append(element_at(target.operations, operation, "operation").alternatives, {});
  });
}

int loopfold_add_use(loopfold_problem* problem, int operation, int alternative, int resource,
                     int64_t amount, int64_t offset, int64_t cycles) {
  return edit(problem, [&](Problem& target) {
    Operation& user = element_at(target.operations, operation, "operation");
    std::vector<Use>& uses = alternative == LOOPFOLD_NONE
                                 ? user.uses
                                 : element_at(user.alternatives, alternative, "alternative");
    return append(uses, Use{resource, amount, offset, cycles});
  });
}

int loopfold_add_dependence(loopfold_problem* problem, int from, int to, int64_t latency,
                            int64_t distance, loopfold_dependence_kind kind) {
  return edit(problem, [&](Problem& target) {
    return target.add_dependence(
        {from, to, latency, distance,
         kind == LOOPFOLD_DATA ? DependenceKind::data : DependenceKind::order});
  });
}

void loopfold_set_value(loopfold_problem* problem, int operation, int register_file, int64_t size) {
  edit(problem, [&](Problem& target) {
    Operation& writer = element_at(target.operations, operation, "operation");
    writer.results.clear();
    writer.result = Value{register_file, size};
    return operation;
  });
}

void loopfold_set_late(loopfold_problem* problem, int dependence, int64_t latency,
                       int64_t percent) {
  edit(problem, [&](Problem& target) {
    element_at(target.dependences, dependence, "dependence").late = Late{latency, percent};
    return dependence;
  });
}

int loopfold_operation_count(const loopfold_problem* problem) {
  return problem != nullptr ? static_cast<int>(problem->problem.operations.size()) : 0;
}

const char* loopfold_operation_name(const loopfold_problem* problem, int operation) {
  if (operation < 0 || operation >= loopfold_operation_count(problem)) {
    return nullptr;
  }
  return problem->problem.operations[operation].name.c_str();
}

char* loopfold_problem_json(const loopfold_problem* problem, char** error) {
  return guarded(error,
                 [&] { return copy_string(write_problem(problem_of(problem), Format::json)); });
}
