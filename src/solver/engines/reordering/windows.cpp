#include "solver/engines/reordering/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <ranges>
#include <utility>

namespace loopfold::reordering {
namespace {

// Operation 0 is the *entry*, in a cycle of its own. It writes what is live at the cursor, and in
// its next iteration reads what is live afterwards. Step `i` of the sequence is operation `i + 1`.
class Window {
 public:
  Window(const Code& code, const Sequence& sequence, int length)
      : code_(code), sequence_(sequence), cycles_{0} {
    const Problem& whole = code.order.problem;
    problem_.resources = whole.resources;
    problem_.issue_width = whole.issue_width;
    problem_.add_operation({.name = "entry", .issue_slots = {0}, .max_slot = 0});
    const Time margin = code.longest_reach;
    for (int index = 0; index < sequence.size() && sequence[index].node != code.kernel_start();
         ++index) {
      const Time cycle = cycles_.back() + (index == 0 ? 1 : sequence[index].wait);
      const bool begins_cycle = cycle > cycles_.back();
      first_free_ = first_free_ < 0 && cycle > margin ? index : first_free_;
      if (first_free_ >= 0 && end_free_ < 0 && begins_cycle && index >= first_free_ + length) {
        end_free_ = index;
      }
      if (end_free_ >= 0 && index > end_free_ && cycle >= cycles_[end_free_ + 1] + margin) {
        break;
      }
      cycles_.push_back(cycle);
      place_of_[sequence[index].node] = index + 1;
    }
    end_free_ = end_free_ < 0 ? size() : end_free_;
  }

  [[nodiscard]] bool is_worth_solving() const {
    return first_free_ >= 0 && cycles_[end_free_] > cycles_[first_free_ + 1];
  }

  const Problem& state() {
    // The margin at the end keeps anything from reaching round to the entry.
    problem_.limits = {.min_ii = cycles_.back() + code_.longest_reach, .max_stages = 1};
    problem_.limits.max_ii = problem_.limits.min_ii;
    for (int index = 0; index < size(); ++index) {
      add_operation(index);
    }
    for (int index = 0; index < size(); ++index) {
      add_dependences(index);
    }
    add_hazards();
    return problem_;
  }

  // Issued afresh, the order may come out otherwise, so it is judged as any other move.
  bool impose(const Schedule& schedule, Sequence& sequence) const {
    std::vector<int> nodes;
    for (int index = 0; index < end_free_; ++index) {
      nodes.push_back(sequence[index].node);
    }
    std::ranges::sort(nodes, {}, [&](int node) {
      return std::pair(schedule.starts[place_of(node)], schedule.issue_slots[place_of(node)]);
    });
    std::uint64_t holding = 0;
    for (const int node : nodes | std::views::reverse) {
      const int first_slot = std::countr_zero(code_.nodes[node].slots);
      holding = 2 * holding + (schedule.issue_slots[place_of(node)] > first_slot ? 1 : 0);
    }
    return sequence.reorder(nodes, 0, 0, holding);
  }

 private:
  [[nodiscard]] int size() const { return count(cycles_) - 1; }
  /// 0 outside the window.
  [[nodiscard]] int place_of(int node) const {
    const auto found = place_of_.find(node);
    return found == place_of_.end() ? 0 : found->second;
  }

  void add_operation(int index) {
    const Step& step = sequence_[index];
    const Operation& given = code_.order.problem.operations[step.node];
    Operation operation{.name = fmt::format("{}", index),
                        .uses = given.uses,
                        .alternatives = given.alternatives,
                        .issue_slots = given.issue_slots};
    if (index < first_free_ || index >= end_free_) {
      operation.issue_slots = {step.slot};
      operation.min_slot = operation.max_slot = cycles_[index + 1] - (index < first_free_ ? 0 : 1);
    } else {
      operation.min_slot = cycles_[first_free_] + 1;
      operation.max_slot = end_free_ < size() ? cycles_[end_free_ + 1] - 2 : cycles_.back() - 1;
    }
    // As arcs, the bounds reach the relaxation too.
    const int op = problem_.add_operation(operation);
    problem_.add_dependence({0, op, *operation.min_slot, 0, DependenceKind::order});
    problem_.add_dependence(
        {op, 0, *problem_.limits.min_ii - *operation.max_slot, 1, DependenceKind::order});
  }

  void add_dependences(int index) {
    const int node = sequence_[index].node;
    const int copy = sequence_.issuer().copy(node) + 1;
    for (const Predecessor& arc : code_.nodes[node].predecessors) {
      if (place_of(arc.from) > 0 && sequence_.binds(arc, node)) {
        problem_.add_dependence({.from = place_of(arc.from),
                                 .to = index + 1,
                                 .latency = arc.latency,
                                 .kind = DependenceKind::order,
                                 .forwarded_at = arc.forwarded_at > 0
                                                     ? std::optional(arc.forwarded_at)
                                                     : std::nullopt});
      }
    }
    for (const auto& [value, distance] : code_.nodes[node].reads) {
      for (const auto [writer, result] : results_for(value, copy - distance, 0)) {
        problem_.add_dependence({.from = writer, .to = index + 1, .result = result});
      }
    }
    for (const int value : code_.nodes[node].writes) {
      results_for(value, copy, index + 1);
    }
  }

  // One in each of the value's pools. They are made, by `writer`, when it is first met.
  const std::vector<ResultOf>& results_for(int index, int iteration, int writer) {
    const auto [known, is_new] = results_.try_emplace({index, iteration});
    const CountedValue& value = code_.values[index];
    const bool outlives = std::ranges::any_of(value.readers, [&](const Reader& reader) {
      const int issued = sequence_.issuer().copy(reader.op) + (place_of(reader.op) > 0 ? 1 : 0);
      return issued - reader.distance < iteration;
    });
    for (const int pool : {value.file, value.own_register}) {
      if (!is_new || pool < 0 || (writer == 0 && outlives)) {
        continue;
      }
      const int file = file_for(pool);
      RegisterFile& registers = problem_.register_files[file];
      if (writer == 0 && registers.capacity) {
        *registers.capacity += value.size;
      }
      std::vector<Value>& results = problem_.operations[writer].results;
      known->second.push_back({writer, count(results)});
      if (outlives) {
        problem_.add_dependence({.from = writer, .distance = 1, .result = count(results)});
      }
      results.push_back({file, value.size});
    }
    return known->second;
  }

  // A single register is named, so that a result which nothing reads still takes it.
  int file_for(int pool) {
    const auto [known, is_new] = files_.try_emplace(pool, count(files_));
    if (is_new) {
      RegisterFile file{fmt::format("{}", pool)};
      if (code_.pool_capacities[pool] == 1) {
        file.registers = {"register"};
      } else {
        file.capacity = sequence_.pressure().room(pool);
      }
      problem_.add_register_file(std::move(file));
    }
    return known->second;
  }

  void add_hazards() {
    std::map<int, Hazard> hazards;
    for (int index = 0; index < size(); ++index) {
      for (const auto [number, follower] : code_.nodes[sequence_[index].node].roles) {
        const Hazard& given = code_.order.problem.hazards[number];
        Hazard& hazard = hazards.try_emplace(number, Hazard{.unit = given.unit}).first->second;
        for (int next = count(hazard.followed_by); next < count(given.followed_by); ++next) {
          hazard.followed_by.push_back(
              {{}, given.followed_by[next].min_gap, given.followed_by[next].max_gap});
        }
        (follower < 0 ? hazard.operations : hazard.followed_by[follower].operations)
            .push_back(index + 1);
      }
    }
    for (auto& [number, hazard] : hazards) {
      const auto is_absent = [](const Follower& follower) { return follower.operations.empty(); };
      if (!hazard.operations.empty() && std::ranges::none_of(hazard.followed_by, is_absent)) {
        problem_.hazards.push_back(std::move(hazard));
      }
    }
  }

  const Code& code_;
  const Sequence& sequence_;
  std::vector<Time> cycles_;  // Per operation, as they are now.
  int first_free_ = -1;       // The steps from this one up to the next may move.
  int end_free_ = -1;
  std::map<int, int> place_of_;
  std::map<int, int> files_;                                      // By pool.
  std::map<std::pair<int, int>, std::vector<ResultOf>> results_;  // By value and iteration.
  Problem problem_;
};

}  // namespace

bool shorten_window(const Code& code, Sequence& sequence, int length, const WindowSolver& solve) {
  while (sequence[0].wait == 0) {
    sequence.advance();
  }
  Window window(code, sequence, length);
  const std::optional<Schedule> found =
      window.is_worth_solving() ? solve(window.state()) : std::nullopt;
  return found && window.impose(*found, sequence);
}

}  // namespace loopfold::reordering
