#include "solver/lower/lone_registers.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <utility>

#include "solver/core/operation_set.hpp"
#include "solver/core/tuning.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::issue {
namespace {

// Which operations issue before which, within one iteration.
class Precedence {
 public:
  Precedence(const graph::Digraph& graph, Problem& problem, Budget& budget)
      : problem_(problem), budget_(budget), earlier_(graph.size(), OperationSet(graph.size())) {
    for (const int op : graph.order()) {
      for (const graph::Arc& arc : graph.in(op)) {
        if (arc.distance == 0 && arc.latency >= 0) {
          earlier_[op] |= earlier_[arc.node];
          earlier_[op].add(arc.node);
        }
      }
    }
    budget.spend(std::int64_t{graph.arc_count()} * (1 + graph.size() / 256));
  }

  [[nodiscard]] bool holds(int first, int second) const { return earlier_[second].has(first); }

  /// True if that is news.
  bool require(int first, int second) {
    if (first == second || holds(first, second)) {
      return false;
    }
    problem_.add_dependence({first, second, 0, 0, DependenceKind::order});
    OperationSet ahead = earlier_[first];
    ahead.add(first);
    for (int op = 0; op < count(earlier_); ++op) {
      if (op == second || holds(second, op)) {
        earlier_[op] |= ahead;
      }
    }
    budget_.spend(std::int64_t{count(earlier_)} * (1 + ahead.words() / 4));
    return true;
  }

 private:
  Problem& problem_;
  Budget& budget_;
  std::vector<OperationSet> earlier_;
};

// True if that adds an order.
bool put_first_if_born_first(const LiveValue& one, const LiveValue& other, Precedence& precedence) {
  const auto comes_later = [&](const Read& read) {
    return read.distance == 0 && precedence.holds(one.writer, read.op);
  };
  if (!precedence.holds(one.writer, other.writer) &&
      std::ranges::none_of(other.reads, comes_later)) {
    return false;
  }
  bool is_news = false;
  for (const Read& read : one.reads) {
    is_news = (read.distance == 0 && precedence.require(read.op, other.writer)) || is_news;
  }
  return precedence.require(one.writer, other.writer) || is_news;
}

}  // namespace

void order_lone_registers(const ValueTable& values, const Webs& webs, Problem& lowered,
                          Budget& budget) {
  std::map<std::pair<int, int>, std::vector<const LiveValue*>> registers;
  for (int value = 0; value < count(values); ++value) {
    if (const int web = webs.of(value); web >= 0 && count(webs[web].allowed) == 1) {
      registers[{webs[web].file, webs[web].allowed.front()}].push_back(&values[value]);
    }
  }
  std::erase_if(registers, [](const auto& entry) { return count(entry.second) < 2; });
  if (registers.empty() || count(lowered.operations) > tuning::most_ordered_operations) {
    return;
  }
  Budget part = budget.part(tuning::lone_register_ticks * count(lowered.operations));
  Precedence precedence(graph::Digraph(lowered), lowered, part);
  for (bool is_news = true; std::exchange(is_news, false);) {
    for (const std::vector<const LiveValue*>& sharers : registers | std::views::values) {
      // The nearest pairs come first, since they imply the others.
      for (int apart = 1; apart < count(sharers); ++apart) {
        for (int first = 0; first + apart < count(sharers); ++first) {
          const LiveValue& one = *sharers[first];
          const LiveValue& other = *sharers[first + apart];
          if (!part.spend(2 + count(one.reads) + count(other.reads))) {
            return;
          }
          is_news = put_first_if_born_first(one, other, precedence) || is_news;
          is_news = put_first_if_born_first(other, one, precedence) || is_news;
        }
      }
    }
  }
}

}  // namespace loopfold::issue
