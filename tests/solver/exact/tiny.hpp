// A few tasks with narrow windows, for the tests of single propagators. What it says about an
// assignment it counts cycle by cycle, with no code of the library.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/exact/distance_matrix.hpp"
#include "support/explanations.hpp"

namespace loopfold::exact {

struct Tiny {
  /// The node after the tasks is at time 0. No window is wider than `width`.
  Tiny(std::uint64_t seed, int size, Time period, Time width) : random(seed), ii(period) {
    tasks.operations.resize(size);
    matrix.subproblem.ii = ii;
    matrix.zero = size;
    matrix.weights.resize(size + 1);
    matrix.least = Distances(size + 1, 0);
    std::vector<testing::Range> windows(size + 1);
    for (int task = 0; task < size; ++task) {
      windows[task].low = random.between(-2, 3);
      windows[task].high = windows[task].low + random.between(std::max<Time>(width - 2, 2), width);
    }
    for (int from = 0; from <= size; ++from) {
      for (int to = 0; to <= size; ++to) {
        matrix.least(from, to) = from == to ? 0 : windows[to].low - windows[from].high;
      }
    }
    for (int arc = 0; arc < 3; ++arc) {
      const int from = random.below(size);
      const int to = random.below(size);
      matrix.least.require(from, to, matrix.least(from, to) + random.between(1, width));
    }
  }

  /// Lifetimes in one file. Some last exactly one II.
  void add_lifetimes(int wanted) {
    for (int tried = 0; tried < 50 && count(matrix.lifetimes) < wanted; ++tried) {
      const int birth = random.below(matrix.size());
      const int death = random.below(matrix.size());
      if (birth != death && matrix.least.require(birth, death, 0)) {
        matrix.lifetimes.push_back({birth, death, 0, random.percent(25) ? 2 : 1});
        if (random.percent(15) && matrix.least.require(birth, death, ii)) {
          matrix.least.require(death, birth, -ii);
        }
      }
    }
  }

  /// One resource, with as little capacity as the tasks' fixed uses could fit.
  void add_tight_resource() {
    std::int64_t demand = 0;
    std::int64_t largest = 1;
    for (const Operation& task : tasks.operations) {
      for (const Use& use : task.uses) {
        demand += use.amount * use.cycles;
        largest = std::max(largest, use.amount);
      }
    }
    tasks.add_resource({"", std::max(largest, (demand + ii - 1) / ii)});
  }

  /// Every assignment that keeps the distances and the rule.
  [[nodiscard]] std::vector<Assignment> all(const std::function<bool(const Assignment&)>& rule =
                                                [](const Assignment&) { return true; }) const {
    std::vector<testing::Range> windows;
    for (int node = 0; node < matrix.size(); ++node) {
      windows.push_back({matrix.earliest(node), matrix.latest(node)});
    }
    std::vector<testing::Range> modes;
    for (const Operation& task : tasks.operations) {
      modes.push_back({0, std::max(count(task.alternatives) - 1, 0)});
    }
    std::vector<Assignment> found;
    testing::each_point(windows, [&](const std::vector<Time>& times) {
      if (matrix.least.admits(times)) {
        testing::each_point(modes, [&](const std::vector<std::int64_t>& chosen) {
          if (Assignment assignment{times, {chosen.begin(), chosen.end()}}; rule(assignment)) {
            found.push_back(std::move(assignment));
          }
        });
      }
    });
    return found;
  }

  [[nodiscard]] int slot_of(Time time) const { return static_cast<int>((time % ii + ii) % ii); }

  /// On the first resource.
  [[nodiscard]] std::int64_t peak_load(const Assignment& assignment) const {
    std::vector<std::int64_t> load(ii);
    for (int task = 0; task < count(tasks.operations); ++task) {
      const auto add = [&](const std::vector<Use>& uses) {
        for (const Use& use : uses) {
          cover(load, assignment.times[task] + use.offset, use.cycles, use.amount);
        }
      };
      const Operation& operation = tasks.operations[task];
      add(operation.uses);
      if (!operation.alternatives.empty()) {
        add(operation.alternatives[assignment.modes[task]]);
      }
    }
    return std::ranges::max(load);
  }

  [[nodiscard]] bool fits(const Assignment& assignment) const {
    return peak_load(assignment) <= tasks.resources[0].capacity;
  }
  [[nodiscard]] std::vector<Assignment> all_that_fit() const {
    return all([&](const Assignment& assignment) { return fits(assignment); });
  }

  /// Per slot.
  [[nodiscard]] std::vector<std::int64_t> live(const std::vector<Time>& times) const {
    std::vector<std::int64_t> load(ii);
    for (const auto& [birth, death, file, size, value] : matrix.lifetimes) {
      cover(load, times[birth], times[death] - times[birth], size);
    }
    return load;
  }

  void cover(std::vector<std::int64_t>& load, Time begin, Time cycles, std::int64_t amount) const {
    for (Time time = begin; time < begin + cycles; ++time) {
      load[slot_of(time)] += amount;
    }
  }

  Random random;
  Time ii;
  Problem tasks;
  DistanceMatrix matrix;
};

/// One-cycle tasks on one unit, with these windows.
inline Tiny on_one_unit(Time ii, const std::vector<testing::Range>& windows) {
  Tiny tiny(0, count(windows), ii, 2);
  tiny.matrix.least = Distances(count(windows) + 1, -100);
  for (int node = 0; node <= count(windows); ++node) {
    tiny.matrix.least(node, node) = 0;
  }
  for (int task = 0; task < count(windows); ++task) {
    tiny.matrix.least.require(tiny.matrix.zero, task, windows[task].low);
    tiny.matrix.least.require(task, tiny.matrix.zero, -windows[task].high);
    tiny.tasks.operations[task].uses = {{0}};
  }
  tiny.tasks.add_resource({"", 1});
  return tiny;
}

inline search::Outcome propagate_at_root(search::Solver& solver) {
  Budget budget;
  return solver.search([] { return std::nullopt; }, budget);
}

}  // namespace loopfold::exact
