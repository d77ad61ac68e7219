#include "support/random_order.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "support/random_rules.hpp"

namespace loopfold::testing {
namespace {

class OrderDrawer {
 public:
  explicit OrderDrawer(std::uint64_t seed)
      : random_(seed), problem_{.name = "ordered_" + std::to_string(seed)} {}

  Problem draw() {
    draw_sizes();
    draw_dependences();
    if (random_.percent(65)) {
      draw_uses();
    }
    if (random_.percent(65)) {
      draw_values();
    }
    if (random_.percent(25)) {
      draw_rules(problem_, {.stage_rules = true}, random_);
    }
    draw_places();
    for (int round = 0; round < 3 && random_.percent(45); ++round) {
      draw_hazard();
    }
    return std::move(problem_);
  }

 private:
  [[nodiscard]] int size() const { return count(problem_.operations); }

  /// From 1 to `most` different numbers below `end`.
  std::vector<int> draw_some(int end, int most) {
    std::vector<int> list(end);
    std::iota(list.begin(), list.end(), 0);
    random_.shuffle(list);
    list.resize(random_.between(1, std::clamp(most, 1, end)));
    return list;
  }

  void draw_sizes() {
    // The oracle's work is this to the power of the number of operations.
    constexpr std::array most_positions = {0, 0, 72, 54, 36, 24, 16};
    const int operations = random_.percent(8) ? 6 : 2 + random_.below(4);
    for (int op = 0; op < operations; ++op) {
      problem_.add_operation(
          {"op" + std::to_string(op), random_.percent(70) ? 1 : random_.between(0, 3)});
    }
    width_ = random_.percent(55) ? 2 : 1 + random_.below(operations < 6 ? 4 : 3);
    problem_.issue_width = width_;
    const int cycles = most_positions[operations] / width_;
    const auto stages = random_.between(1, std::clamp(cycles / 4, 1, 3));
    problem_.limits = {.max_ii = std::min<Time>(cycles / stages, 9), .max_stages = stages};
    if (random_.percent(10)) {
      problem_.limits.min_ii = random_.between(2, 4);
    }
    if (random_.percent(10)) {
      problem_.limits.max_length = random_.between(2, 8);
    }
  }

  void draw_dependences() {
    std::vector<int> order(size());
    std::iota(order.begin(), order.end(), 0);
    random_.shuffle(order);
    for (auto left = random_.between(size() / 2, size() + 1); left > 0; --left) {
      int from = random_.below(size());
      int to = random_.below(size());
      if (from > to && random_.percent(45)) {
        std::swap(from, to);
      }
      Dependence dependence{order[from], order[to],
                            random_.percent(30) ? 0 : random_.between(1, 3)};
      if (random_.percent(from < to ? 12 : 97)) {
        dependence.distance = random_.percent(85) ? 1 : 2;
      }
      if (random_.percent(8)) {
        dependence.latency = -random_.between(1, 2);
      } else if (dependence.latency > 0 && random_.percent(35)) {
        dependence.latency += random_.below(3);
        dependence.forwarded_at = random_.between(1, 2 * width_ + 1);
      }
      dependence.kind = random_.percent(20) ? DependenceKind::order : DependenceKind::data;
      problem_.add_dependence(dependence);
    }
  }

  Use draw_use(int resource) {
    return {resource, random_.percent(80) ? 1 : problem_.resources[resource].capacity,
            random_.percent(15) ? random_.between(1, 2) : 0,
            random_.percent(25) ? random_.between(2, 3) : 1};
  }

  void draw_uses() {
    const int resources = 1 + random_.below(3);
    for (int index = 0; index < resources; ++index) {
      problem_.add_resource({"unit" + std::to_string(index), random_.percent(75) ? 1 : 2});
    }
    int choices = 3;  // Each one multiplies the oracle's work.
    for (Operation& operation : problem_.operations) {
      if (resources > 1 && random_.percent(35) && choices-- > 0) {
        const int first = random_.below(resources);
        operation.alternatives = {{draw_use(first)}, {draw_use((first + 1) % resources)}};
      }
      if (random_.percent(operation.alternatives.empty() ? 70 : 15)) {
        operation.uses = {draw_use(random_.below(resources))};
      }
    }
  }

  void draw_values() {
    const int files = random_.percent(70) ? 1 : 2;
    for (int index = 0; index < files; ++index) {
      problem_.add_register_file({"file" + std::to_string(index)});
      if (random_.percent(85)) {
        problem_.register_files.back().capacity = random_.between(1, 4);
      }
    }
    const auto value = [&] { return Value{random_.below(files), random_.percent(85) ? 1 : 2}; };
    int pairs = 2;
    for (Operation& operation : problem_.operations) {
      if (random_.percent(12) && pairs-- > 0) {
        operation.results = {value(), value()};
      } else if (random_.percent(80)) {
        operation.result = value();
      }
    }
    for (Dependence& dependence : problem_.dependences) {
      if (dependence.kind == DependenceKind::data &&
          !problem_.operations[dependence.from].results.empty()) {
        dependence.result = random_.below(2);
      }
    }
    if (random_.percent(65)) {
      draw_rules(problem_, {.named_registers = true}, random_);
    }
  }

  void draw_places() {
    const bool has_issue_slots = random_.percent(50);
    const bool has_slot_bounds = random_.percent(30);
    const bool has_homes = random_.percent(50);
    for (Operation& operation : problem_.operations) {
      if (has_issue_slots && random_.percent(45)) {
        operation.issue_slots = draw_some(width_, width_ - 1);
      }
      if (has_slot_bounds && random_.percent(30)) {
        operation.min_slot = random_.between(-2, 2);
      }
      if (has_slot_bounds && random_.percent(30)) {
        operation.max_slot = random_.between(-3, 2);
      }
      if (has_homes && random_.percent(80)) {
        operation.home_stage = random_.percent(60) ? 0 : random_.between(1, 2);
      }
    }
  }

  void draw_hazard() {
    Hazard hazard{.operations = draw_some(size(), 2),
                  .unit = random_.percent(50) ? GapUnit::cycles : GapUnit::positions};
    if (random_.percent(50)) {
      hazard.name = "hazard" + std::to_string(problem_.hazards.size());
    }
    for (int left = random_.percent(65) ? 1 : 2 + random_.below(2); left > 0; --left) {
      const Time least = random_.percent(50) ? 1 : random_.between(2, 5);
      hazard.followed_by.push_back(
          {draw_some(size(), 3), least, least + (random_.percent(65) ? 0 : random_.between(1, 2))});
    }
    problem_.hazards.push_back(std::move(hazard));
  }

  Random random_;
  Problem problem_;
  int width_ = 1;
};

}  // namespace

Problem random_ordered_problem(std::uint64_t seed) { return OrderDrawer(seed).draw(); }

Objective random_ordered_objective(std::uint64_t seed) {
  constexpr std::array objectives = {Objective::none, Objective::length, Objective::overlap};
  return objectives[seed % objectives.size()];
}

}  // namespace loopfold::testing
