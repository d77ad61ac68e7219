// A problem with an issue order, compiled for issuing its operations one after another.
//
// The kernel repeats for ever, so each operation has a *copy* in every iteration. One more node,
// the *kernel start*, takes no position and begins a cycle. Stage rules are arcs to and from it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/lower/order.hpp"

namespace loopfold::reordering {

/// Copy `i` of a node issues after copy `i - distance` of `from`.
struct Predecessor {
  int from = 0;
  int distance = 0;
  int latency = 0;
  int forwarded_at = 0;  ///< 0 without a forwarding path.
};

/// The cycles since the latest copy of `from` lie between these.
struct Spacing {
  int from = 0;
  Time least = 0;
  Time most = infinity;
};

/// The loads of all resources in one cycle are packed into words, with a guard bit above each.
struct Claim {
  int cell = 0;  ///< The cycle's offset times the words per cycle, plus the word.
  std::uint64_t amounts = 0;
  std::uint64_t biased = 0;  ///< Adding this sets a guard bit exactly where a capacity is passed.
  std::uint64_t guards = 0;
};

struct Mode {
  int alternative = 0;
  std::vector<Claim> claims;
};

struct HazardRole {
  int hazard = 0;
  int follower = 0;  ///< -1 for the operation that opens it.

  bool operator==(const HazardRole&) const = default;
};

/// Copy `i` of `op` reads the value of iteration `i - distance`.
struct Reader {
  int op = 0;
  int distance = 0;
};

/// A value takes room in its register file. If it can have only one register, or shares its
/// register with others that a loop could overlap it with, it takes that too. Each of those is a
/// *pool*.
struct CountedValue {
  int file = 0;
  int own_register = -1;
  std::int64_t size = 0;
  int spare = 0;                ///< Registers that its file had better have free.
  std::vector<Reader> readers;  ///< Each operation once.
};

struct Operand {
  int value = 0;
  int distance = 0;
};

struct Node {
  unsigned slots = 1;
  int positions = 1;  ///< That it takes.
  int reach = 1;      ///< From this many cycles after it, it holds nothing up.
  /// Whether it may pay to let its first issue slot pass, so that a reader meets its forwarding
  /// path.
  bool may_hold_back = false;
  bool has_rare_rules = false;  ///< Forwarding, spacings or hazards.
  std::vector<Predecessor> predecessors;
  std::vector<Mode> modes;  ///< The one that others want least comes first.
  std::vector<Spacing> spacings;
  std::vector<HazardRole> roles;
  std::vector<Operand> reads;
  std::vector<int> writes;
  /// Operations that hand values on in a file of one register, as a carry chain does, share a
  /// number. Otherwise -1.
  int chain = -1;
  std::int64_t ticks = 0;        ///< What issuing it is charged.
  std::int64_t first_stage = 0;  ///< In the order as written.
};

struct Code {
  const issue::Order& order;
  std::vector<Node> nodes = {};
  std::vector<CountedValue> values = {};
  std::vector<std::int64_t> pool_capacities = {};
  int words_per_cycle = 1;  ///< A power of two, like the next.
  int table_cycles = 1;     ///< No table is longer.
  int longest_reach = 1;
  /// Above every reach, so that only the latest copy of a node can hold another up.
  Time least_ii = 2;

  [[nodiscard]] int size() const { return count(nodes); }
  [[nodiscard]] int kernel_start() const { return size() - 1; }
};

/// Absent if its numbers are too large, or its stage rules leave the written order no stages.
std::optional<Code> compile(const issue::Order& order, Budget& budget);

}  // namespace loopfold::reordering
