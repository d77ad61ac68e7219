// An index that is linear in the counter, in registers that step by a constant and in registers
// that do not change is `stride * iteration + constant` plus a fixed unknown. Two such indices into
// one array with the same unknown meet at one exact distance, or never. Any other pair of accesses
// that may overlap keeps its order, within an iteration and from one to the next. An order that
// follows from a store between the two is left out, or an unrolled loop would have one per pair.
#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/listing/dependences.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::listing {
namespace {

struct LinearIndex {
  std::map<int, std::int64_t> factors = {};  ///< By register: the unknown.
  Wide stride = 0;
  Wide constant = 0;
};

struct MemoryAccess {
  int op = 0;  ///< Its place in `memory_order`.
  bool writes = false;
  Time latency = 0;
  std::string_view array = {};  ///< Empty: it may touch any memory.
  std::optional<LinearIndex> index = {};
  int span = 1;
  int family = 0;  ///< Shared by the linear indices into one array that have one unknown.
};

/// For a register whose writes all add constants: how far each has brought it in its iteration.
using Induction = std::map<int, Wide>;

std::vector<std::optional<Induction>> inductions_of(const Body& body) {
  std::vector<std::optional<Induction>> inductions(body.registers.size(), Induction{});
  for (int reg = 0; reg < count(inductions); ++reg) {
    Wide sum = 0;
    for (const int writer : body.registers[reg].writers) {
      const auto step = body.instructions[writer].write_of(reg).step;
      if (!step) {
        inductions[reg].reset();
        break;
      }
      (*inductions[reg])[writer] = sum += *step;
    }
  }
  return inductions;
}

std::optional<LinearIndex> linear_index(const std::vector<std::optional<Induction>>& inductions,
                                        const Address& address) {
  if (address.array.empty() || !address.is_linear) {
    return std::nullopt;
  }
  LinearIndex index{.constant = address.constant};
  for (const Term& term : address.terms) {
    index.factors[term.reg] += term.factor;
    if (term.reg == loop_counter) {
      index.stride += term.factor;
    } else if (term.writer != no_writer) {
      const auto& induction = inductions[term.reg];
      if (!induction) {
        return std::nullopt;
      }
      index.stride += term.factor * induction->rbegin()->second;
      index.constant += term.distance == 0 ? term.factor * induction->at(term.writer) : 0;
    }
  }
  return index;
}

/// The instructions in the order in which they reach memory: a bundle loads before it stores.
std::vector<int> memory_order(const Body& body) {
  std::vector<int> order(body.instructions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int op) {
    return std::tuple(body.instructions[op].bundle, body.instructions[op].role == Role::store, op);
  });
  return order;
}

std::vector<MemoryAccess> accesses_of(const Body& body, const std::vector<int>& order) {
  const auto inductions = inductions_of(body);
  std::vector<MemoryAccess> accesses;
  std::map<std::pair<std::string_view, std::map<int, std::int64_t>>, int> families;
  for (int op = 0; op < count(order); ++op) {
    const Instruction& instruction = body.instructions[order[op]];
    if (instruction.role != Role::load && instruction.role != Role::store) {
      continue;
    }
    const Address& address = instruction.address;
    MemoryAccess access{op,
                        instruction.role == Role::store,
                        instruction.latency,
                        address.array,
                        linear_index(inductions, address),
                        address.span};
    access.family =
        access.index ? families.try_emplace({access.array, access.index->factors}, op).first->second
                     : op;
    accesses.push_back(std::move(access));
  }
  // Each index that an access covers may cost a visit.
  const auto add_span = [](std::size_t sum, const MemoryAccess& access) {
    return sum + access.span;
  };
  if (std::accumulate(accesses.begin(), accesses.end(), std::size_t{0}, add_span) >
      io::max_file_items) {
    for (MemoryAccess& access : accesses) {
      access.index.reset();
      access.family = access.op;
    }
  }
  return accesses;
}

/// A load reads when it starts, and a store takes effect when its latency has passed.
Time memory_latency(const MemoryAccess& earlier, const MemoryAccess& later) {
  if (!earlier.writes) {
    return 0;
  }
  return later.writes ? std::max<Time>(1, earlier.latency - later.latency + 1) : earlier.latency;
}

Dependence in_order(const MemoryAccess& earlier, const MemoryAccess& later, Wide distance) {
  return {earlier.op, later.op, memory_latency(earlier, later),
          static_cast<std::int64_t>(std::min<Wide>(distance, model::max_magnitude)),
          DependenceKind::order};
}

/// An access, and the iteration in which it touches one given element.
struct Visit {
  Wide iteration = 0;
  const MemoryAccess* access = nullptr;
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

/// By family: the largest run of indices that each access covers either wholly or not at all.
std::map<int, int> granules_of(const std::vector<MemoryAccess>& accesses) {
  std::map<int, int> granules;
  for (const MemoryAccess& access : accesses) {
    if (access.index) {
      int& granule = granules[access.family];
      granule = std::gcd(granule, access.span);
      granule = std::gcd(granule, static_cast<int>(access.index->stride % granule));
      granule = std::gcd(granule, static_cast<int>(access.index->constant % granule));
    }
  }
  return granules;
}

/// Within a family, accesses meet only where they cover indices that are equal modulo the stride.
void add_exact_dependences(const std::vector<MemoryAccess>& accesses,
                           std::vector<Dependence>& dependences) {
  const std::map<int, int> granules = granules_of(accesses);
  std::map<std::pair<int, Wide>, std::vector<Visit>> by_element;
  for (const MemoryAccess& access : accesses) {
    for (int part = 0; access.index && part < access.span; part += granules.at(access.family)) {
      const Wide stride = access.index->stride;
      const Wide constant = access.index->constant + part;
      const Wide element = stride == 0 ? constant : (constant % stride + stride) % stride;
      by_element[{access.family, element}].push_back(
          {stride == 0 ? 0 : (element - constant) / stride, &access});
    }
  }
  for (auto& [element, visits] : by_element) {
    if (count(dependences) > model::max_dependences) {
      return;
    }
    add_visits(visits, visits.front().access->index->stride == 0, dependences);
  }
}

/// Accesses in order, with where each run of one family ends, so that a run is passed in one step.
struct AccessList {
  std::vector<const MemoryAccess*> accesses;
  std::vector<int> run_ends;

  void add(const MemoryAccess& access) {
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

  void add(const MemoryAccess& access) {
    all.add(access);
    if (access.writes) {
      stores.add(access);
    }
  }
};

/// Goes round a loop of `size` instructions from `earlier`, less than `reach` of them far, and
/// orders it with the other families. A store that may touch all that `earlier` may is ordered with
/// everything behind it, so it ends the round. Returns how far the round went.
int add_conflicts(const MemoryAccess& earlier, const Rivals& rivals, int size, int reach,
                  std::vector<Dependence>& dependences) {
  const auto& [list, run_ends] = earlier.writes ? rivals.all : rivals.stores;
  const auto next =
      std::ranges::upper_bound(list, earlier.op, {}, &MemoryAccess::op) - list.begin();
  for (int step = 0; step < count(list); ++step) {
    const int at = static_cast<int>((next + step) % count(list));
    const MemoryAccess& later = *list[at];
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

/// The order of one access's iterations, where it matters and nothing else keeps it. Every schedule
/// of the loop itself has it, but the copies of an unrolled one could overtake each other. `sorted`
/// still has every meeting of two accesses, of which only the nearest will stay.
std::vector<Dependence> own_orders(const std::vector<MemoryAccess>& accesses,
                                   const std::vector<int>& order,
                                   std::span<const Dependence> sorted) {
  std::vector<bool> leads(order.size());
  std::vector<bool> meets_again(order.size());
  for (int at = 0; at < count(sorted); ++at) {
    const Dependence& one = sorted[at];
    leads[one.from] = true;
    if (at > 0 && sorted[at - 1].from == one.from && sorted[at - 1].to == one.to &&
        sorted[at - 1].distance < one.distance && one.from != one.to) {
      meets_again[one.to] = true;
    }
  }
  std::vector<Dependence> orders;
  for (const MemoryAccess& access : accesses) {
    const int op = order[access.op];
    // With any other access in reach, such a store lies on a circuit through that one.
    const bool overwrites_itself = access.writes && (!access.index || access.index->stride == 0);
    if (overwrites_itself && !leads[op]) {
      orders.push_back({op, op, 1, 1, DependenceKind::order});
    } else if (meets_again[op]) {
      orders.push_back({op, op, 0, 1, DependenceKind::order});
    }
  }
  return orders;
}

}  // namespace

void add_memory_dependences(const Body& body, std::vector<Dependence>& dependences) {
  const std::vector<int> order = memory_order(body);
  const std::vector<MemoryAccess> accesses = accesses_of(body, order);
  Rivals everywhere;
  std::map<std::string_view, Rivals> by_array;
  for (const MemoryAccess& access : accesses) {
    everywhere.add(access);
    by_array[access.array].add(access);
  }
  const int size = count(body.instructions);
  const int first = count(dependences);
  add_exact_dependences(accesses, dependences);
  for (const MemoryAccess& access : accesses) {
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
  const auto added = std::span(dependences).subspan(first);
  for (Dependence& dependence : added) {
    dependence.from = order[dependence.from];
    dependence.to = order[dependence.to];
  }
  std::ranges::sort(added, {}, [](const Dependence& one) {
    return std::tuple(one.from, one.to < one.from, one.to, one.distance);
  });
  const std::vector<Dependence> orders = own_orders(accesses, order, added);
  // Wide accesses meet at several indices, and the nearest meeting implies the others.
  const auto have_same_ends = [](const Dependence& one, const Dependence& other) {
    return one.from == other.from && one.to == other.to;
  };
  // NOLINTNEXTLINE(modernize-use-ranges): clang 14, which builds the fuzzers, lacks subranges.
  dependences.erase(std::unique(dependences.begin() + first, dependences.end(), have_same_ends),
                    dependences.end());
  // They come last, so that the indices in saved certificates hold.
  dependences.insert(dependences.end(), orders.begin(), orders.end());
}

}  // namespace loopfold::listing
