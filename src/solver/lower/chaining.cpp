#include "solver/lower/chaining.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "solver/core/tuning.hpp"
#include "solver/graph/components.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::solving {
namespace {

bool can_chain(const Dependence& arc) {
  return arc.kind == DependenceKind::data && arc.distance == 0;
}

std::vector<Dependence> combinational_arcs(const Problem& problem) {
  std::vector<Dependence> arcs = problem.dependences;
  std::erase_if(arcs, [](const Dependence& arc) { return !can_chain(arc) || arc.latency != 0; });
  return arcs;
}

// Operations on one circuit of latency 0 always chain, so they have one arrival.
class ChainBreaker {
 public:
  explicit ChainBreaker(const Problem& problem)
      : problem_(problem),
        clock_(model::thousandths(*problem.clock_period)),
        graph_(count(problem.operations), combinational_arcs(problem)),
        tied_(graph::strong_components(graph_)),
        ahead_(tied_.members.size()) {
    for (int part = count(ahead_) - 1; part >= 0; --part) {
      for (const int op : tied_.members[part]) {
        ahead_[part] = std::max(ahead_[part], delay_in(op));
        for (const graph::Arc& arc : graph_.out(op)) {
          ahead_[part] =
              std::max(ahead_[part], saturate(Wide{delay_out(op)} + ahead_[tied_.of[arc.node]]));
        }
      }
    }
  }

  [[nodiscard]] std::string find_contradiction() const {
    for (int op = 0; op < graph_.size(); ++op) {
      const Operation& operation = problem_.operations[op];
      if (delay_in(op) > clock_) {
        return fmt::format("operation '{}' has a delay_in of {}, but the clock period is {}",
                           operation.name, operation.delay_in, *problem_.clock_period);
      }
      const auto returns = [&](const graph::Arc& arc) {
        return tied_.of[arc.node] == tied_.of[op];
      };
      if (delay_out(op) > 0 && std::ranges::any_of(graph_.out(op), returns)) {
        return fmt::format(
            "operation '{}' has a delay_out and is on a circuit of latency 0, so its delay exceeds "
            "any clock",
            operation.name);
      }
    }
    return "";
  }

  // A chain that begins with no delay is broken by whatever breaks the rest of it.
  // False if the budget ends first.
  bool add_breaks(std::vector<Dependence>& breaks, Budget& budget) {
    std::map<std::pair<int, Time>, std::vector<int>> beginnings;
    for (const Dependence& arc : problem_.dependences) {
      if (can_chain(arc) && delay_out(arc.from) > 0) {
        beginnings[{arc.from, arc.latency}].push_back(arc.to);
      }
    }
    for (const auto& [beginning, readers] : beginnings) {
      // A small loop is lowered whatever the budget.
      if (work_ > tuning::millisecond && !budget.spend(std::exchange(work_, 0))) {
        return false;
      }
      for (const int last : first_too_late(delay_out(beginning.first), readers)) {
        breaks.push_back({beginning.first, last, beginning.second + 1, 0, DependenceKind::order});
      }
      if (count(breaks) > model::max_dependences) {
        throw Error(
            fmt::format("more than {} chains exceed the clock period", model::max_dependences));
      }
    }
    return true;
  }

 private:
  [[nodiscard]] std::int64_t delay_in(int op) const {
    return model::thousandths(problem_.operations[op].delay_in);
  }
  [[nodiscard]] std::int64_t delay_out(int op) const {
    return model::thousandths(problem_.operations[op].delay_out);
  }

  // Follows the chains in topological order, and none beyond where it breaks or surely fits.
  [[nodiscard]] std::vector<int> first_too_late(std::int64_t delay,
                                                const std::vector<int>& readers) {
    std::map<int, std::int64_t> arrivals;
    const auto reach = [&](int op, std::int64_t arrival) {
      work_ += 20;
      if (arrival + ahead_[tied_.of[op]] > clock_) {
        std::int64_t& known = arrivals[tied_.of[op]];
        known = std::max(known, arrival);
      }
    };
    std::ranges::for_each(readers, [&](int reader) { reach(reader, delay); });
    std::vector<int> late;
    for (const auto& [part, arrival] : arrivals) {
      const std::vector<int>& members = tied_.members[part];
      const int slowest = std::ranges::max(members, {}, [&](int op) { return delay_in(op); });
      if (arrival + delay_in(slowest) > clock_) {
        late.push_back(slowest);
        continue;
      }
      for (const int op : members) {
        for (const graph::Arc& arc : graph_.out(op)) {
          reach(arc.node, arrival + delay_out(op));
        }
      }
    }
    return late;
  }

  const Problem& problem_;
  std::int64_t clock_;
  std::int64_t work_ = 0;
  graph::Digraph graph_;
  graph::Components tied_;
  std::vector<std::int64_t> ahead_;  // Per component, the most delay from its inputs on.
};

}  // namespace

void break_chains(Lowered& lowered, Budget& budget) {
  Problem& problem = lowered.problem;
  ChainBreaker breaker(problem);
  lowered.contradiction = breaker.find_contradiction();
  std::vector<Dependence> breaks;
  lowered.is_complete = !lowered.contradiction.empty() || breaker.add_breaks(breaks, budget);
  problem.dependences.insert(problem.dependences.end(), breaks.begin(), breaks.end());
  problem.clock_period.reset();
  for (Operation& operation : problem.operations) {
    operation.delay_in = operation.delay_out = 0;
  }
}

}  // namespace loopfold::solving
