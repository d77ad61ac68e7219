#include "solver/bounds/registers/kernel_order.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/tuning.hpp"
#include "solver/graph/cheapest_times.hpp"
#include "solver/graph/components.hpp"

namespace loopfold::bounds {
namespace {

constexpr std::int64_t max_ordered_magnitude = 1 << 20;

// The retiming with the fewest live registers. A negative latency lets a reader start first, so
// such a dependence orders nothing.
std::optional<graph::CheapestTimes> leanest_stages(const Loop& loop,
                                                   const std::vector<LiveValue>& values) {
  std::vector<std::int64_t> prices(loop.size());
  std::vector<graph::Difference> constraints;
  for (const Dependence& arc : loop.problem.dependences) {
    if (arc.latency >= 0 && arc.from != arc.to) {
      constraints.push_back({arc.from, arc.to, -arc.distance});
    }
  }
  for (const LiveValue& value : values) {
    const int death = count(prices);
    prices[value.writer] -= value.size;
    prices.push_back(value.size);
    constraints.push_back({value.writer, death, 0});
    for (const Read& read : value.reads) {
      constraints.push_back({read.op, death, read.distance});
    }
  }
  return graph::cheapest_times(prices, constraints);
}

// Returns each operation's number in the order.
std::vector<int> add_steps(const Loop& loop, const std::vector<Time>& stages, KernelOrder& order) {
  std::vector<Dependence> arcs;
  for (const Dependence& arc : loop.problem.dependences) {
    if (arc.latency >= 0 && arc.distance + stages[arc.to] == stages[arc.from]) {
      arcs.push_back({arc.from, arc.to, arc.latency});
    }
  }
  const graph::Digraph kernel(loop.size(), arcs);
  std::vector<int> numbers(loop.size(), -1);
  for (const std::vector<int>& tied : graph::strong_components(kernel).members) {
    const int first = order.size();
    OperationSet ancestors(loop.size());
    OperationSet earlier(loop.size());
    for (int member = 0; member < count(tied); ++member) {
      numbers[tied[member]] = first + member;
      ancestors.add(first + member);
    }
    for (const int op : tied) {
      std::vector<graph::Arc> inward(kernel.in(op).begin(), kernel.in(op).end());
      std::ranges::sort(inward, {}, [&](const graph::Arc& arc) { return -numbers[arc.node]; });
      for (const graph::Arc& arc : inward) {
        const int before = numbers[arc.node];
        if (before >= first || !ancestors.has(before)) {
          order.requirements.emplace_back(numbers[op], before);
        }
        if (before < first) {
          const KernelOrder::Step& step = order.steps[before];
          ancestors |= step.ancestors;
          earlier |= arc.latency > 0 ? step.ancestors : step.earlier;
        }
      }
    }
    for (const int op : tied) {
      order.steps.push_back({op, stages[op], 0, ancestors, earlier});
    }
  }
  return numbers;
}

void add_death(const LiveValue& value, const std::vector<Time>& stages,
               const std::vector<int>& numbers, KernelOrder& order) {
  Time last = stages[value.writer];
  for (const Read& read : value.reads) {
    last = std::max(last, stages[read.op] + read.distance);
  }
  KernelOrder::Death death{value.size, {}, OperationSet(order.size()), OperationSet(order.size())};
  const auto add_reader = [&](int op, std::int64_t distance) {
    KernelOrder::Step& step = order.steps[numbers[op]];
    if (stages[op] + distance == last && !death.ancestors.has(numbers[op])) {
      death.readers.push_back(numbers[op]);
      death.ancestors |= step.ancestors;
      death.earlier |= step.earlier;
      step.deaths.push_back(count(order.deaths));
    }
  };
  std::vector<Read> reads(value.reads.begin(), value.reads.end());
  reads.push_back({value.writer});
  std::ranges::sort(reads, {}, [&](const Read& read) { return -numbers[read.op]; });
  for (const Read& read : reads) {
    add_reader(read.op, read.distance);
  }
  order.steps[numbers[value.writer]].written += value.size;
  order.deaths.push_back(std::move(death));
}

std::vector<std::pair<int, int>> closure_arcs(const KernelOrder& order) {
  std::vector<std::pair<int, int>> arcs = order.requirements;
  for (int death = 0; death < count(order.deaths); ++death) {
    for (const int reader : order.deaths[death].readers) {
      arcs.emplace_back(order.size() + death, reader);
    }
  }
  return arcs;
}

}  // namespace

std::int64_t KernelOrder::live(const OperationSet& started) const {
  std::int64_t total = least_live;
  for (int step = 0; step < size(); ++step) {
    total += started.has(step) ? steps[step].written : 0;
  }
  for (const Death& death : deaths) {
    const auto has_read = [&](int reader) { return started.has(reader); };
    total -= std::ranges::all_of(death.readers, has_read) ? death.size : 0;
  }
  return total;
}

std::optional<KernelOrder> make_kernel_order(const Loop& loop, int file, Budget& budget) {
  const int dependences = count(loop.problem.dependences);
  if (loop.size() > tuning::most_ordered_operations ||
      dependences > tuning::most_ordered_dependences) {
    return std::nullopt;
  }
  // Leaving a value out only lowers the need. One that is written late is not live from its start.
  std::vector<LiveValue> values;
  for (const LiveValue& value : loop.values) {
    if (value.file == file && value.offset == 0 && value.size <= max_ordered_magnitude) {
      values.push_back(value);
    }
  }
  budget.spend(60 * (loop.size() + dependences) + 20 * count(values));
  const std::optional<graph::CheapestTimes> stages = leanest_stages(loop, values);
  if (!stages || stages->cost >= infinity / 4) {
    return std::nullopt;
  }
  KernelOrder order;
  order.least_live = stages->cost;
  const std::vector<int> numbers = add_steps(loop, stages->times, order);
  for (const LiveValue& value : values) {
    add_death(value, stages->times, numbers, order);
  }
  return order;
}

LeastState::LeastState(const KernelOrder& order)
    : order_(order), closure_(order.size() + count(order.deaths), closure_arcs(order)) {
  for (int death = 0; death < count(order.deaths); ++death) {
    closure_.set_gain(order.size() + death, order.deaths[death].size);
    decisive_ += 2 * order.deaths[death].size;
  }
}

std::optional<OperationSet> LeastState::between(const OperationSet& least, const OperationSet& most,
                                                Budget& budget) {
  for (int step = 0; step < order_.size(); ++step) {
    const std::int64_t own = most.has(step) ? -order_.steps[step].written : -decisive_;
    closure_.set_gain(step, least.has(step) ? decisive_ : own);
  }
  if (!closure_.solve(budget)) {
    return std::nullopt;
  }
  OperationSet state(order_.size());
  for (int step = 0; step < order_.size(); ++step) {
    if (closure_.contains(step)) {
      state.add(step);
    }
    assert(closure_.contains(step) ? most.has(step) : !least.has(step));
  }
  return state;
}

}  // namespace loopfold::bounds
