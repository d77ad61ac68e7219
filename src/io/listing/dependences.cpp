// An index that is linear in the counter, in registers that step by a constant and in registers
// that do not change is `stride * iteration + constant` plus a fixed unknown. Two such indices into
// one array with the same unknown meet at one exact distance, or never. Any other pair of accesses
// that may overlap keeps its order, within an iteration and from one to the next. An order that
// follows from a store between the two is left out, or an unrolled loop would have one per pair.
#include "io/listing/dependences.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/ranges.hpp"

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
  int family = 0;  ///< Shared by the linear indices into one array that have one unknown.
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
  std::map<std::pair<std::string_view, std::map<int, std::int64_t>>, int> families;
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
    access.family =
        access.index ? families.try_emplace({access.array, access.index->factors}, op).first->second
                     : op;
    accesses.push_back(std::move(access));
  }
  return accesses;
}

/// A load reads when it starts, and a store takes effect when its latency has passed.
Time memory_latency(const Access& earlier, const Access& later) {
  if (!earlier.writes) {
    return 0;
  }
  return later.writes ? std::max<Time>(1, earlier.latency - later.latency + 1) : earlier.latency;
}

Dependence in_order(const Access& earlier, const Access& later, Wide distance) {
  return {earlier.op, later.op, memory_latency(earlier, later),
          static_cast<std::int64_t>(std::min<Wide>(distance, model::max_magnitude)),
          DependenceKind::order};
}

/// An access, and the iteration in which it touches one given element.
struct Visit {
  Wide iteration = 0;
  const Access* access = nullptr;
};

/// Orders each store with its neighbours in time, as far as the stores before and after it. With
/// `repeats`, every iteration makes all the visits.
void add_visits(std::vector<Visit>& visits, bool repeats, std::vector<Dependence>& dependences) {
  std::ranges::sort(visits, {},
                    [](const Visit& one) { return std::pair(one.iteration, one.access->op); });
  const int size = count(visits);
  const auto visit = [&](int at) {
    const int round = (at + size) / size - 1;
    return Visit{visits[at - round * size].iteration + round, visits[at - round * size].access};
  };
  const auto add = [&](const Visit& earlier, const Visit& later) {
    dependences.push_back(
        in_order(*earlier.access, *later.access, later.iteration - earlier.iteration));
  };
  for (int store = 0; store < size; ++store) {
    if (!visits[store].access->writes) {
      continue;
    }
    for (int at = store - 1; (repeats || at >= 0) && !visit(at).access->writes; --at) {
      add(visit(at), visits[store]);
    }
    for (int at = store + 1; at < (repeats ? store + size : size); ++at) {
      add(visits[store], visit(at));
      if (visit(at).access->writes) {
        break;
      }
    }
  }
}

/// Within a family, accesses meet only if their constants are equal modulo the stride.
void add_exact_dependences(const std::vector<Access>& accesses,
                           std::vector<Dependence>& dependences) {
  std::map<std::pair<int, Wide>, std::vector<Visit>> by_element;
  for (const Access& access : accesses) {
    if (access.index) {
      const Wide stride = access.index->stride;
      const Wide constant = access.index->constant;
      const Wide element = stride == 0 ? constant : (constant % stride + stride) % stride;
      by_element[{access.family, element}].push_back(
          {stride == 0 ? 0 : (element - constant) / stride, &access});
    }
  }
  for (auto& [element, visits] : by_element) {
    add_visits(visits, visits.front().access->index->stride == 0, dependences);
  }
}

/// Accesses in order, with where each run of one family ends, so that a run is passed in one step.
struct AccessList {
  std::vector<const Access*> accesses;
  std::vector<int> run_ends;

  void add(const Access& access) {
    if (accesses.empty() || accesses.back()->family != access.family) {
      run_ends.emplace_back();
    }
    accesses.push_back(&access);
    run_ends.back() = count(accesses);
  }
};

/// The accesses to some part of memory.
struct Rivals {
  AccessList all;
  AccessList stores;

  void add(const Access& access) {
    all.add(access);
    if (access.writes) {
      stores.add(access);
    }
  }
};

/// Goes round a loop of `size` instructions from `earlier`, less than `reach` of them far, and
/// orders it with the other families. A store that may touch all that `earlier` may is ordered with
/// everything behind it, so it ends the round. Returns how far the round went.
int add_conflicts(const Access& earlier, const Rivals& rivals, int size, int reach,
                  std::vector<Dependence>& dependences) {
  const auto& [list, run_ends] = earlier.writes ? rivals.all : rivals.stores;
  const auto next = std::ranges::upper_bound(list, earlier.op, {}, &Access::op) - list.begin();
  for (int step = 0; step < count(list); ++step) {
    const int at = static_cast<int>((next + step) % count(list));
    const Access& later = *list[at];
    const int distance = later.op > earlier.op ? 0 : 1;
    const int ahead = later.op - earlier.op + distance * size;
    if (ahead >= reach) {
      break;
    }
    if (later.family == earlier.family) {
      step += *std::ranges::upper_bound(run_ends, at) - at - 1;
      continue;
    }
    dependences.push_back(in_order(earlier, later, distance));
    if (later.writes && (later.array.empty() || (later.array == earlier.array && !later.index))) {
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
  const int first = count(dependences);
  add_exact_dependences(accesses, dependences);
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
  std::ranges::sort(dependences.begin() + first, dependences.end(), {},
                    [](const Dependence& order) {
                      return std::tuple(order.from, order.to < order.from, order.to);
                    });
}

}  // namespace loopfold::listing
