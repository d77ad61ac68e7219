#pragma once

#include <cstdint>
#include <optional>
#include <span>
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
  /// With these names the file has that capacity, and each of its values gets one of them, the same
  /// in every iteration.
  std::vector<std::string> registers = {};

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

/// What an operation writes. It is live from the operation's start plus `offset` to its last `data`
/// reader's start, and for at least one cycle if its file has named registers.
struct Value {
  int register_file = 0;  ///< Index into `Problem::register_files`.
  std::int64_t size = 1;
  Time offset = 0;
  std::vector<int> allowed = {};  ///< Indices into its file's `registers`. Empty: any of them.

  bool operator==(const Value&) const = default;
};

struct Operation {
  std::string name;
  Time duration = 1;        ///< Counts for the length only.
  std::int64_t weight = 0;  ///< Counts for `Objective::weighted` only.
  std::vector<Use> uses = {};
  std::vector<std::vector<Use>> alternatives = {};  ///< Exactly one is held besides `uses`.
  std::optional<Value> result = {};                 ///< The short form of `results` with one value.
  std::vector<Value> results = {};                  ///< Empty if `result` is set.
  std::optional<std::int64_t> min_stage = {};       ///< Bounds on `start / II`, rounded down.
  std::optional<std::int64_t> max_stage = {};
  /// Combinational delays before and after it, in the unit of `Problem::clock_period`.
  double delay_in = 0;
  double delay_out = 0;

  // The rest needs `Problem::issue_width`.
  std::vector<int> issue_slots = {};  ///< Those that it may take, from 0. Empty: any of them.
  /// Bounds on its slot of the kernel, `start mod II`. A negative one counts back from the II, so
  /// -1 is the last slot.
  std::optional<Time> min_slot = {};
  std::optional<Time> max_slot = {};
  std::optional<std::int64_t> home_stage = {};  ///< Counts for `Objective::overlap` only.

  bool operator==(const Operation&) const = default;
};

/// What the operation writes, in whichever form it was given.
inline std::span<const Value> results_of(const Operation& operation) {
  return operation.result ? std::span(&*operation.result, 1) : std::span(operation.results);
}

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
  std::optional<Late> late = {};     ///< Binds no schedule; counts for `Objective::stalls` only.
  int result = 0;                    ///< Which result of `from` a `data` dependence reads.
  std::optional<int> in_place = {};  ///< This result of `to` gets the register of the value read.
  /// A forwarding path: the dependence is also kept if `to` issues exactly this many positions
  /// after `from`. It needs `Problem::issue_width`.
  std::optional<Time> forwarded_at = {};

  bool operator==(const Dependence&) const = default;
};

/// One result of one operation.
struct ResultOf {
  int operation = 0;
  int result = 0;

  bool operator==(const ResultOf&) const = default;
};

/// The registers of `values`, in order, are one of the `allowed` rows.
struct RegisterGroup {
  std::vector<ResultOf> values = {};
  /// Each row has, for each value, an index into its file's `registers`.
  std::vector<std::vector<int>> allowed = {};

  bool operator==(const RegisterGroup&) const = default;
};

/// One of `operations`, of any iteration, issues from `min_gap` to `max_gap` after the operation
/// that opens a hazard.
struct Follower {
  std::vector<int> operations = {};
  Time min_gap = 1;
  Time max_gap = 1;

  bool operator==(const Follower&) const = default;
};

enum class GapUnit { cycles, positions };

/// A forbidden pattern: one of `operations` issues, and every follower comes true.
struct Hazard {
  std::string name = {};
  std::vector<int> operations = {};
  std::vector<Follower> followed_by = {};
  GapUnit unit = GapUnit::cycles;

  bool operator==(const Hazard&) const = default;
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
  /// The operations of one list share a stage. With this, a stage or slot bound or a home stage,
  /// it matters where the kernel begins: starts are at least 0, but the earliest need not be 0,
  /// `max_stages` counts from cycle 0, and the length from the earliest start.
  std::vector<std::vector<int>> same_stage = {};
  std::vector<RegisterGroup> register_groups = {};
  /// No chain of delays within one cycle may be longer. It and the delays have at most three
  /// decimals.
  std::optional<double> clock_period = {};
  /// The machine issues in order, and each operation takes one of this many issue slots of its
  /// cycle. Its *position* is `start * issue_width + issue slot`. A dependence of latency 0 then
  /// needs `to` at a later position than `from`, and values are live from position to position.
  std::optional<int> issue_width = {};
  std::vector<Hazard> hazards = {};  ///< They need `issue_width`.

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

/// The loop with `factor` iterations as one body. Copy `c` of operation `i` is operation
/// `c * size + i` and is named `NAME#c`. The limits on the II are multiplied by the factor; every
/// other rule holds for each copy, or for the whole body, as it stands. A factor of 1 changes
/// nothing.
LOOPFOLD_API Problem unroll(const Problem& problem, int factor);

/// The problem that a call with these two options is about: under that clock, if one is given, and
/// then unrolled.
LOOPFOLD_API Problem restate(Problem problem, std::optional<double> clock_period, int factor);

}  // namespace loopfold
