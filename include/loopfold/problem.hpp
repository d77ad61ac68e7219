#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/export.h"

namespace loopfold {

/// A number of cycles, or a point in time.
using Time = std::int64_t;

struct Resource {
  std::string name;
  std::int64_t capacity = 1;

  bool operator==(const Resource&) const = default;
};

struct RegisterFile {
  std::string name;
  std::optional<std::int64_t> capacity = {};  ///< Absent: unlimited.

  bool operator==(const RegisterFile&) const = default;
};

/// Holds `amount` of a resource in the cycles `start + offset` to `start + offset + cycles - 1`.
struct Use {
  int resource = 0;  ///< Index into `Problem::resources`.
  std::int64_t amount = 1;
  Time offset = 0;
  Time cycles = 1;

  bool operator==(const Use&) const = default;
};

/// What an operation writes. It is live from the operation's start to its last `data` reader's.
struct Value {
  int register_file = 0;  ///< Index into `Problem::register_files`.
  std::int64_t size = 1;

  bool operator==(const Value&) const = default;
};

struct Operation {
  std::string name;
  Time duration = 1;        ///< Counts for the length only.
  std::int64_t weight = 0;  ///< Counts for `Objective::weighted` only.
  std::vector<Use> uses = {};
  std::vector<std::vector<Use>> alternatives = {};  ///< Exactly one is held besides `uses`.
  std::optional<Value> result = {};

  bool operator==(const Operation&) const = default;
};

enum class DependenceKind { data, order };

/// In `percent` of the iterations the value takes `latency` cycles, as on a cache miss.
struct Late {
  Time latency = 0;
  std::int64_t percent = 0;

  bool operator==(const Late&) const = default;
};

/// `start[from] + latency <= start[to] + distance * II`.
struct Dependence {
  int from = 0;  ///< Index into `Problem::operations`, like `to`.
  int to = 0;
  Time latency = 0;
  std::int64_t distance = 0;
  DependenceKind kind = DependenceKind::data;
  std::optional<Late> late = {};  ///< Binds no schedule; counts for `Objective::stalls` only.

  bool operator==(const Dependence&) const = default;
};

/// An absent limit does not limit.
struct Limits {
  std::optional<Time> min_ii = {};
  std::optional<Time> max_ii = {};
  std::optional<std::int64_t> max_stages = {};
  std::optional<Time> max_length = {};

  bool operator==(const Limits&) const = default;
};

/// A loop body and its machine, as plain data. Each `add` returns the new element's index.
struct Problem {
  std::string name = {};
  std::vector<Resource> resources = {};
  std::vector<RegisterFile> register_files = {};
  std::vector<Operation> operations = {};
  std::vector<Dependence> dependences = {};
  Limits limits = {};

  int add_resource(Resource resource) { return add(resources, std::move(resource)); }
  int add_register_file(RegisterFile file) { return add(register_files, std::move(file)); }
  int add_operation(Operation operation) { return add(operations, std::move(operation)); }
  int add_dependence(Dependence dependence) { return add(dependences, dependence); }

  bool operator==(const Problem&) const = default;

 private:
  template <typename Element>
  static int add(std::vector<Element>& list, Element element) {
    list.push_back(std::move(element));
    return static_cast<int>(list.size()) - 1;
  }
};

/// Throws `Error` on the first empty or duplicate name, bad index or number out of range.
LOOPFOLD_API void validate(const Problem& problem);

}  // namespace loopfold
