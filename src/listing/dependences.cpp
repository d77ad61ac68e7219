// An index that is linear in the counter, in registers that step by a constant and in registers
// that do not change is `stride * iteration + constant` plus a fixed unknown. Two such indices into
// one array with the same unknown meet at one exact distance, or never. Any other pair of accesses
// that may overlap keeps its order, within an iteration and from one to the next.
#include "listing/dependences.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/arithmetic.hpp"
#include "io/text.hpp"
#include "model/ranges.hpp"

namespace loopfold::listing {
namespace {

struct LinearIndex {
  std::map<int, std::int64_t> factors = {};  ///< By register: the unknown.
  Wide stride = 0;
  Wide constant = 0;
};

struct Access {
  int op = 0;
  bool writes = false;
  Time latency = 0;
  std::string_view array = {};  ///< Empty: it may touch any memory.
  std::optional<LinearIndex> index = {};
};

/// What `add r = r, 4` or `sub r = r, 4` adds in each iteration, if nothing else writes `r`.
std::optional<std::int64_t> step_of(const Body& body, int reg) {
  const int writer = body.last_writers[reg];
  const Instruction& instruction = body.instructions[writer];
  const std::string opcode = io::lower_case(instruction.opcode);
  const bool adds = opcode == "add" || opcode == "addi";
  if ((!adds && opcode != "sub" && opcode != "subi") || instruction.role != Role::compute ||
      instruction.operands.size() != 2 || instruction.results.size() != 1) {
    return std::nullopt;
  }
  const bool swapped = adds && instruction.operands[0].terms.empty();
  const Operand& self = instruction.operands[swapped ? 1 : 0];
  const Operand& amount = instruction.operands[swapped ? 0 : 1];
  if (self.terms.empty() || self.terms[0].writer != writer || !amount.terms.empty() ||
      amount.constant == 0 || std::abs(amount.constant) > model::max_magnitude) {
    return std::nullopt;
  }
  return adds ? amount.constant : -amount.constant;
}

std::optional<LinearIndex> linear_index(const Body& body, const Operand& address) {
  LinearIndex index{.constant = address.constant};
  for (const Term& term : address.terms) {
    index.factors[term.reg] += term.factor;
    if (term.reg == loop_counter) {
      index.stride += term.factor;
    } else if (term.writer != no_writer) {
      const auto step = step_of(body, term.reg);
      if (!step) {
        return std::nullopt;
      }
      const Wide stride = Wide{term.factor} * *step;
      index.stride += stride;
      index.constant += term.distance == 0 ? stride : 0;
    }
  }
  return index;
}

std::vector<Access> accesses_of(const Body& body) {
  std::vector<Access> accesses;
  for (int op = 0; op < count(body.instructions); ++op) {
    const Instruction& instruction = body.instructions[op];
    if (instruction.role != Role::load && instruction.role != Role::store) {
      continue;
    }
    Access access{op, instruction.role == Role::store, instruction.latency};
    const auto address = std::ranges::find_if(instruction.operands, &Operand::is_address);
    if (address != instruction.operands.end() && !address->text.empty()) {
      access.array = address->text;
      access.index = linear_index(body, *address);
    }
    accesses.push_back(std::move(access));
  }
  return accesses;
}

/// The fewest iterations after which `later` may touch what `earlier` did. They do not name
/// different arrays.
std::optional<std::int64_t> conflict_distance(const Access& earlier, const Access& later) {
  const std::int64_t nearest = later.op > earlier.op ? 0 : 1;
  if (!earlier.index || !later.index || earlier.index->factors != later.index->factors) {
    return nearest;
  }
  const Wide stride = earlier.index->stride;
  const Wide gap = earlier.index->constant - later.index->constant;
  if (stride == 0) {
    return gap == 0 ? std::optional(nearest) : std::nullopt;
  }
  if (gap % stride != 0 || gap / stride < nearest) {
    return std::nullopt;
  }
  return static_cast<std::int64_t>(std::min<Wide>(gap / stride, model::max_magnitude));
}

/// A load reads when it starts, and a store takes effect when its latency has passed.
Time memory_latency(const Access& earlier, const Access& later) {
  if (!earlier.writes) {
    return 0;
  }
  return later.writes ? std::max<Time>(1, earlier.latency - later.latency + 1) : earlier.latency;
}

/// The accesses to some part of memory, in order.
struct Rivals {
  std::vector<const Access*> all;
  std::vector<const Access*> stores;

  void add(const Access& access) {
    all.push_back(&access);
    if (access.writes) {
      stores.push_back(&access);
    }
  }
};

/// Goes round a loop of `size` instructions from `earlier`, less than `reach` of them far. A store
/// to unknown memory is ordered with everything behind it, so it ends the round. Returns how far
/// the round went.
int add_conflicts(const Access& earlier, const Rivals& rivals, int size, int reach,
                  std::vector<Dependence>& dependences) {
  const std::vector<const Access*>& list = earlier.writes ? rivals.all : rivals.stores;
  const auto next = std::ranges::upper_bound(list, earlier.op, {}, &Access::op) - list.begin();
  for (int step = 0; step < count(list); ++step) {
    const Access& later = *list[(next + step) % count(list)];
    const int ahead = later.op - earlier.op + (later.op > earlier.op ? 0 : size);
    if (ahead >= reach) {
      break;
    }
    if (const auto distance = conflict_distance(earlier, later)) {
      dependences.push_back(
          {earlier.op, later.op, memory_latency(earlier, later), *distance, DependenceKind::order});
    }
    if (later.writes && later.array.empty()) {
      return ahead;
    }
  }
  return reach;
}

}  // namespace

std::vector<Dependence> register_dependences(const Body& body) {
  std::vector<Dependence> dependences;
  for (int op = 0; op < count(body.instructions); ++op) {
    std::map<int, int> distances;  // By writer.
    for (const Operand& operand : body.instructions[op].operands) {
      for (const Term& term : operand.terms) {
        distances[term.writer] = term.distance;
      }
    }
    distances.erase(no_writer);
    for (const auto& [writer, distance] : distances) {
      dependences.push_back({writer, op, body.instructions[writer].latency, distance});
    }
  }
  return dependences;
}

void add_memory_dependences(const Body& body, std::vector<Dependence>& dependences) {
  const std::vector<Access> accesses = accesses_of(body);
  Rivals everywhere;
  std::map<std::string_view, Rivals> by_array;
  for (const Access& access : accesses) {
    everywhere.add(access);
    by_array[access.array].add(access);
  }
  const int size = count(body.instructions);
  for (const Access& access : accesses) {
    if (count(dependences) > model::max_dependences) {
      return;
    }
    if (access.array.empty()) {
      add_conflicts(access, everywhere, size, size, dependences);
    } else {
      const int reach = add_conflicts(access, by_array[""], size, size, dependences);
      add_conflicts(access, by_array[access.array], size, reach, dependences);
    }
  }
}

}  // namespace loopfold::listing
