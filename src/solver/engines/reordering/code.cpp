#include "solver/engines/reordering/code.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/engines/reordering/claims.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::reordering {
namespace {

bool is_small(Time number) { return std::abs(number) <= tuning::largest_reordered_number; }

// Every operation is at home, or as near as its rules and its predecessors allow.
bool choose_first_stages(Code& code) {
  const Problem& problem = code.order.problem;
  std::vector<Dependence> arcs;
  std::vector<Time> stages;
  for (const Operation& operation : problem.operations) {
    stages.push_back(
        std::max(operation.min_stage.value_or(0),
                 std::min({operation.home_stage.value_or(0), operation.max_stage.value_or(infinity),
                           problem.limits.max_stages.value_or(infinity) - 1})));
  }
  for (const Dependence& arc : problem.dependences) {
    arcs.push_back({arc.from, arc.to, 0, arc.distance});
  }
  for (const std::vector<int>& together : problem.same_stage) {
    for (int index = 0; index < count(together); ++index) {
      arcs.push_back({together[index], together[(index + 1) % count(together)]});
    }
  }
  const graph::Digraph graph(code.order.size(), arcs);
  graph::PathFinder(graph).raise(stages, 1);
  for (int op = 0; op < graph.size(); ++op) {
    code.nodes[op].first_stage = stages[op];
  }
  return std::ranges::all_of(stages, is_small);
}

// A negative latency counts as 0, which only loses schedules.
bool add_dependences(Code& code) {
  for (const Dependence& arc : code.order.dependences) {
    if (!is_small(std::max<Time>(arc.latency, 0)) || !is_small(arc.forwarded_at.value_or(0))) {
      return false;
    }
    code.nodes[arc.to].predecessors.push_back(
        {arc.from, static_cast<int>(std::min(arc.distance, 4 * tuning::largest_reordered_number)),
         static_cast<int>(std::max<Time>(arc.latency, 0)),
         static_cast<int>(arc.forwarded_at.value_or(0))});
  }
  return true;
}

bool add_stage_rules(Code& code) {
  const Problem& problem = code.order.problem;
  const int start = code.kernel_start();
  std::vector<bool> is_pinned(start);
  for (const std::vector<int>& together : problem.same_stage) {
    std::ranges::for_each(together, [&](int op) { is_pinned[op] = true; });
  }
  for (int op = 0; op < start; ++op) {
    const Operation& operation = problem.operations[op];
    Node& node = code.nodes[op];
    const std::int64_t first = is_pinned[op] ? node.first_stage : operation.min_stage.value_or(0);
    const std::int64_t last = std::min(
        {operation.max_stage.value_or(infinity), problem.limits.max_stages.value_or(infinity) - 1,
         node.first_stage + (is_pinned[op] ? 0 : tuning::spare_stages)});
    const Time earliest = operation.min_slot.value_or(0);
    const Time latest = operation.max_slot.value_or(-1);
    if (node.first_stage > last || !is_small(earliest) || !is_small(latest)) {
      return false;
    }
    node.predecessors.push_back({start, static_cast<int>(-first)});
    code.nodes[start].predecessors.push_back({op, static_cast<int>(last + 1)});
    if (earliest > 0 || latest >= 0) {
      node.spacings.push_back({start, std::max<Time>(earliest, 0), latest < 0 ? infinity : latest});
    }
    if (earliest < 0 || latest < -1) {
      code.nodes[start].spacings.push_back(
          {op, std::max<Time>(-latest, 0), earliest < 0 ? -earliest : infinity});
    }
  }
  return true;
}

// Straight-line code has an arc from its entry to every operation, and one back. Most of those
// follow from two others, and each would be looked at whenever its node issues.
void drop_implied_arcs(Code& code, Budget& budget) {
  const auto surely = [&](const Predecessor& arc) {
    return arc.forwarded_at == 0 ? arc.latency
                                 : std::min(arc.latency, arc.forwarded_at / code.order.width);
  };
  std::vector<int> place(code.size(), -1);
  for (Node& node : code.nodes) {
    std::vector<Predecessor>& arcs = node.predecessors;
    std::vector<char> is_implied(arcs.size());
    for (int index = 0; index < count(arcs); ++index) {
      place[arcs[index].from] = index;
    }
    for (int index = 0; index < count(arcs); ++index) {
      const Predecessor& second = arcs[index];
      const std::vector<Predecessor>& earlier = code.nodes[second.from].predecessors;
      if (is_implied[index] != 0 || &earlier == &arcs ||
          count(earlier) > tuning::most_compared_arcs) {
        continue;
      }
      budget.spend(count(earlier));
      for (const Predecessor& first : earlier) {
        if (const int direct = place[first.from];
            direct >= 0 && direct != index &&
            arcs[direct].distance >= first.distance + second.distance &&
            arcs[direct].latency <= surely(first) + surely(second)) {
          is_implied[direct] = 1;
        }
      }
    }
    std::ranges::for_each(arcs, [&](const Predecessor& arc) { place[arc.from] = -1; });
    std::erase_if(arcs,
                  [&](const Predecessor& arc) { return is_implied[&arc - arcs.data()] != 0; });
  }
}

bool add_hazards(Code& code) {
  const std::vector<Hazard>& hazards = code.order.problem.hazards;
  for (int index = 0; index < count(hazards); ++index) {
    const Hazard& hazard = hazards[index];
    Time reach = 0;
    for (int follower = 0; follower < count(hazard.followed_by); ++follower) {
      reach = std::max(reach, hazard.followed_by[follower].max_gap);
      for (const int op : hazard.followed_by[follower].operations) {
        code.nodes[op].roles.push_back({index, follower});
      }
    }
    reach = 1 + (hazard.unit == GapUnit::cycles ? reach : ceil_div(reach, code.order.width));
    if (!is_small(reach)) {
      return false;
    }
    for (const int op : hazard.operations) {
      code.nodes[op].roles.push_back({index, -1});
      code.nodes[op].reach = std::max(code.nodes[op].reach, static_cast<int>(reach));
    }
  }
  return true;
}

// `pools` has those made so far, by file and by register or minus the web.
int own_register_of(Code& code, int value, std::map<std::pair<int, int>, int>& pools) {
  const Loop& loop = code.order.loop;
  const int web = loop.webs.of(value);
  if (web < 0 || code.pool_capacities[loop.webs[web].file] == 1) {
    return -1;
  }
  const Web& own = loop.webs[web];
  const bool is_fixed = count(own.allowed) == 1;
  if (!is_fixed && (count(own.values) == 1 || loop.problem.limits.max_stages == 1)) {
    return -1;
  }
  const auto [pool, is_new] = pools.try_emplace(
      {own.file, is_fixed ? own.allowed.front() : -1 - web}, count(code.pool_capacities));
  if (is_new) {
    code.pool_capacities.push_back(1);
  }
  return pool->second;
}

bool add_values(Code& code) {
  const Loop& loop = code.order.loop;
  for (const RegisterFile& file : loop.problem.register_files) {
    code.pool_capacities.push_back(file.capacity.value_or(infinity));
  }
  std::vector<bool> has_choice(code.pool_capacities.size());
  for (int web = 0; web < count(loop.webs); ++web) {
    has_choice[loop.webs[web].file] =
        has_choice[loop.webs[web].file] || count(loop.webs[web].allowed) > 1;
  }
  std::map<std::pair<int, int>, int> register_pools;
  for (int index = 0; index < count(loop.values); ++index) {
    const LiveValue& value = loop.values[index];
    if (code.pool_capacities[value.file] == infinity) {
      continue;
    }
    CountedValue counted{.file = value.file, .size = value.size, .spare = 0, .readers = {}};
    counted.spare = has_choice[value.file] ? tuning::spare_registers : 0;
    counted.own_register = own_register_of(code, index, register_pools);
    std::map<int, std::int64_t> distances;
    for (const Read& read : value.reads) {
      distances[read.op] = std::max(distances[read.op], read.distance);
    }
    for (const auto& [op, distance] : distances) {
      if (!is_small(distance)) {
        return false;
      }
      counted.readers.push_back({op, static_cast<int>(distance)});
      code.nodes[op].reads.push_back({count(code.values), static_cast<int>(distance)});
    }
    code.nodes[value.writer].writes.push_back(count(code.values));
    code.values.push_back(std::move(counted));
  }
  return true;
}

void find_chains(Code& code) {
  std::vector<int> parent(code.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int node) {
    while (parent[node] != node) {
      node = parent[node] = parent[parent[node]];
    }
    return node;
  };
  for (int op = 0; op < code.size(); ++op) {
    for (const int written : code.nodes[op].writes) {
      if (const CountedValue& value = code.values[written]; code.pool_capacities[value.file] == 1) {
        code.nodes[op].chain = 0;
        for (const Reader& reader : value.readers) {
          code.nodes[reader.op].chain = 0;
          parent[root(reader.op)] = root(op);
        }
      }
    }
  }
  for (int op = 0; op < code.size(); ++op) {
    code.nodes[op].chain = code.nodes[op].chain < 0 ? -1 : root(op);
  }
}

void measure_reaches(Code& code) {
  const auto extend = [&](int node, Time cycles) {
    code.nodes[node].reach = std::max(code.nodes[node].reach, static_cast<int>(cycles));
  };
  for (Node& node : code.nodes) {
    node.has_rare_rules = !node.spacings.empty() || !node.roles.empty();
    for (const Predecessor& arc : node.predecessors) {
      extend(arc.from, arc.latency);
      Node& source = code.nodes[arc.from];
      source.may_hold_back =
          source.may_hold_back || (arc.forwarded_at > 0 && std::popcount(source.slots) > 1);
      node.has_rare_rules = node.has_rare_rules || arc.forwarded_at > 0;
    }
    for (const Spacing& spacing : node.spacings) {
      extend(spacing.from,
             spacing.most < infinity ? std::max(spacing.most + 1, spacing.least) : spacing.least);
    }
  }
  code.longest_reach = std::ranges::max_element(code.nodes, {}, &Node::reach)->reach;
  code.least_ii =
      std::max<Time>(code.longest_reach + 1, code.order.problem.limits.min_ii.value_or(1));
}

// Rare rules are tried position by position, and hazards look back over all that is in reach.
void estimate_work(Code& code) {
  const std::int64_t positions = std::int64_t{code.longest_reach} * code.order.width;
  for (Node& node : code.nodes) {
    std::int64_t steps = count(node.predecessors) + count(node.roles) * positions +
                         (node.has_rare_rules ? positions : 0) +
                         std::int64_t{code.table_cycles} * code.words_per_cycle / 4;
    for (const Mode& mode : node.modes) {
      steps += count(mode.claims);
    }
    for (const Operand& operand : node.reads) {
      steps += count(code.values[operand.value].readers) / 8;
    }
    node.ticks = tuning::issuing_ticks + steps / 8;
  }
}

}  // namespace

std::optional<Code> compile(const issue::Order& order, Budget& budget) {
  Code code{order};
  code.nodes.resize(order.size() + 1);
  code.nodes.back().positions = 0;
  for (int op = 0; op < order.size(); ++op) {
    code.nodes[op].slots = order.slots[op].bits;
  }
  budget.spend(200 * std::int64_t{code.size()} + 20 * std::int64_t{count(order.dependences)});
  const Limits& limits = order.problem.limits;
  if (limits.max_length || !is_small(limits.min_ii.value_or(1)) || !choose_first_stages(code) ||
      !add_dependences(code) || !add_stage_rules(code) || !add_hazards(code) || !add_values(code) ||
      !add_modes(code, budget)) {
    return std::nullopt;
  }
  drop_implied_arcs(code, budget);
  find_chains(code);
  measure_reaches(code);
  estimate_work(code);
  return code;
}

}  // namespace loopfold::reordering
