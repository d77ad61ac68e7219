#include "support/random_problem.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "support/random_rules.hpp"

namespace loopfold::testing {
namespace {

bool has_registers(const Features& features) {
  return features.registers || features.several_results || features.named_registers;
}

class ProblemDrawer {
 public:
  ProblemDrawer(std::uint64_t seed, const Features& features) : random_(seed), on_(features) {
    problem_.name = "random_" + std::to_string(seed);
    // A mix of all features at once would mostly hide the faults of each.
    for (bool* feature : {&on_.long_uses, &on_.offsets, &on_.alternatives, &on_.limits,
                          &on_.negative_latencies, &on_.zero_circuits, &on_.zero_durations}) {
      *feature = random_.percent(55) && *feature;
    }
    on_.overloads = random_.percent(10) && on_.overloads;
    on_.registers = has_registers(on_);
  }

  Problem draw() {
    draw_machine();
    const auto size = std::max(random_.between(1, on_.max_operations),
                               random_.between(1, on_.max_operations + 1) - 1);
    const int least = random_.percent(85) ? std::min(on_.max_operations, 3) : 1;
    while (count(problem_.operations) < std::max<Time>(size, least)) {
      draw_operation();
    }
    draw_dependences();
    if (on_.limits) {
      draw_limits();
    }
    if (on_.late_latencies) {
      draw_late_latencies();
    }
    draw_rules(problem_, on_, random_);
    return problem_;
  }

 private:
  void draw_machine() {
    const auto resources = random_.between(on_.alternatives ? 2 : 1, random_.percent(30) ? 3 : 2);
    for (int index = 0; index < resources; ++index) {
      const auto capacity = random_.percent(50) ? 1 : random_.between(2, 5);
      problem_.add_resource({"r" + std::to_string(index), capacity});
    }
    for (int index = 0; on_.registers && index < (random_.percent(25) ? 2 : 1); ++index) {
      RegisterFile file{"f" + std::to_string(index)};
      if (random_.percent(45)) {
        file.capacity = random_.between(1, 6);
      }
      problem_.add_register_file(file);
    }
  }

  Use draw_use(int resource) {
    const std::int64_t capacity = problem_.resources[resource].capacity;
    Use use{resource, random_.between(1, capacity)};
    if (on_.overloads && random_.percent(15)) {
      use.amount = random_.percent(50) ? 0 : capacity + 1;
    }
    if (on_.long_uses && random_.percent(40)) {
      use.cycles = random_.between(2, 3);
    }
    if (on_.offsets && random_.percent(40)) {
      use.offset = random_.between(1, 3);
    }
    return use;
  }

  void draw_uses(Operation& operation) {
    const int resources = count(problem_.resources);
    if (on_.alternatives && random_.percent(55)) {
      const int first = random_.below(resources);
      const int choices = random_.percent(80) ? 2 : 1 + 2 * random_.below(2);
      for (int choice = 0; choice < choices; ++choice) {
        std::vector<Use>& uses = operation.alternatives.emplace_back();
        const int size = random_.percent(85) ? 1 : 2 * random_.below(2);
        for (int index = 0; index < size; ++index) {
          uses.push_back(draw_use((first + choice + index) % resources));
        }
      }
    }
    const int chance = operation.alternatives.empty() ? 40 + 45 / resources : 8;
    for (int resource = 0; resource < resources; ++resource) {
      if (!random_.percent(chance)) {
        continue;
      }
      Use use = draw_use(resource);
      operation.uses.push_back(use);
      if (on_.offsets && use.offset + use.cycles < 3 && random_.percent(25)) {
        use.offset += use.cycles + random_.between(0, 2);
        use.cycles = 1;
        operation.uses.push_back(use);
      }
    }
  }

  void draw_operation() {
    Operation operation{std::string(1, static_cast<char>('a' + count(problem_.operations)))};
    operation.duration = random_.percent(65) ? 1 : random_.between(2, 4);
    if (on_.zero_durations && random_.percent(35)) {
      operation.duration = 0;
    }
    if (on_.weights) {
      operation.weight = random_.between(0, 3);
    }
    draw_uses(operation);
    if (on_.registers && random_.percent(70)) {
      operation.result = Value{random_.below(count(problem_.register_files)),
                               random_.percent(75) ? 1 : random_.between(0, 3)};
    }
    problem_.add_operation(operation);
  }

  void add(int from, int to, Time latency, std::int64_t distance) {
    const auto kind = random_.percent(80) ? DependenceKind::data : DependenceKind::order;
    problem_.add_dependence({from, to, latency, distance, kind});
  }

  Time draw_latency() {
    return on_.negative_latencies && random_.percent(25) ? random_.between(-3, -1)
                                                         : random_.between(0, 3);
  }

  /// Dependences of distance 0 follow a hidden order, so they form no circuit by accident.
  void draw_dependences() {
    const int size = count(problem_.operations);
    std::vector<int> order(size);
    std::iota(order.begin(), order.end(), 0);
    random_.shuffle(order);
    const auto density = static_cast<int>(random_.between(20, 70));
    for (int to = 1; to < size; ++to) {
      for (int from = 0; from < to; ++from) {
        if (random_.percent(from + 1 == to ? density + 20 : density / 2)) {
          add(order[from], order[to], draw_latency(), 0);
        }
      }
    }
    const int forward = count(problem_.dependences);
    for (auto left = random_.between(0, 3); left > 0; --left) {
      const int one = random_.below(size);
      const int other = random_.below(size);
      const bool backward = random_.percent(85);
      add(order[backward ? std::max(one, other) : one],
          order[backward ? std::min(one, other) : other], draw_latency(),
          random_.percent(70) ? 1 : random_.between(2, 3));
    }
    if (forward > 0) {
      close_circuits(forward);
    }
    random_.shuffle(problem_.dependences);
  }

  /// Circuits with little slack, in which dependences and resources bind together.
  void close_circuits(int forward) {
    for (int round = 0; round < 2; ++round) {
      const Dependence along = problem_.dependences[random_.below(forward)];
      if (on_.zero_circuits && random_.percent(50)) {
        const Time slack = random_.percent(6) ? -1 : random_.between(0, 2);
        const Time latency = -along.latency - slack;
        if (on_.negative_latencies || along.latency == 0 || slack < 0) {
          add(along.to, along.from, on_.negative_latencies ? latency : std::max<Time>(latency, 0),
              0);
        }
      } else if (random_.percent(35)) {
        add(along.to, along.from, random_.between(1, 4), random_.between(1, 2));
      }
    }
  }

  void draw_limits() {
    Limits& limits = problem_.limits;
    if (random_.percent(30)) {
      limits.min_ii = random_.between(1, 6);
    }
    if (random_.percent(25)) {
      limits.max_ii = random_.between(2, 9);
    }
    if (random_.percent(50)) {
      limits.max_stages = random_.percent(65) ? 1 : random_.between(2, 3);
    }
    if (random_.percent(35)) {
      limits.max_length = random_.between(3, 10);
    }
  }

  /// Some can never stall: those of 0 percent, and those no later than the latency.
  void draw_late_latencies() {
    for (auto left = random_.between(1, 3); left > 0 && !problem_.dependences.empty(); --left) {
      Dependence& dependence = problem_.dependences[random_.below(count(problem_.dependences))];
      const Time latency = dependence.latency + random_.between(-1, 8);
      dependence.late = Late{latency, random_.percent(10) ? 0 : random_.between(1, 100)};
    }
  }

  Random random_;
  Features on_;
  Problem problem_;
};

}  // namespace

Problem random_problem(std::uint64_t seed, const Features& features) {
  return ProblemDrawer(seed, features).draw();
}

Objective random_objective(std::uint64_t seed, const Features& features) {
  std::vector<Objective> objectives = {Objective::length, Objective::length, Objective::none};
  if (features.weights) {
    objectives.insert(objectives.end(), 2, Objective::weighted);
  }
  if (has_registers(features)) {
    objectives.insert(objectives.end(), 2, Objective::registers);
    objectives.insert(objectives.end(), 2, Objective::lifetimes);
  }
  if (features.late_latencies) {
    objectives.insert(objectives.end(), 2, Objective::stalls);
  }
  return objectives[Random(~seed).below(count(objectives))];
}

}  // namespace loopfold::testing
