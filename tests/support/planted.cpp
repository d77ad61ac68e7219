#include "support/planted.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/random.hpp"

namespace loopfold::testing {
namespace {

class Planter {
 public:
  Planter(std::uint64_t seed, int operations) : random_(seed) {
    problem_.name = "planted_" + std::to_string(seed);
    for (const char* name : {"alu0", "alu1", "memory", "multiplier", "bus"}) {
      problem_.add_resource({name, 1});
    }
    draw_body(operations);
    size_machine();
    for (const Role& role : roles_) {
      place(role);
    }
    normalise(schedule_);
    add_recurrences();
    add_values();
    add_weights();
    add_limits();
  }

  Planted take() { return {std::move(problem_), std::move(schedule_)}; }

 private:
  enum Unit { alu0, alu1, memory, multiplier, bus };
  static constexpr int bus_width = 10;

  /// One operation of the body, as all its twins in all copies.
  struct Role {
    std::vector<int> operations;
  };

  Operation draw_operation() {
    Operation operation{.name = "", .duration = random_.between(1, 3)};
    const int kind = random_.below(10);
    if (is_awkward_ && kind < 9) {
      operation.uses = {{bus, random_.between(3, 7)}};
    } else if (kind < 2 || (kind < 4 && fills_multiplier_)) {
      operation.uses = {{multiplier, 1, random_.between(0, 1), step_}};
    } else if (kind < 6) {
      operation.uses = {{memory, 1, random_.percent(25) ? 1 : 0, random_.percent(25) ? 2 : 1}};
    } else if (kind < 9 && has_alternatives_) {
      operation.alternatives = {{{alu0}}, {{alu1, 1, 0, random_.percent(20) ? 2 : 1}}};
    } else if (kind < 9) {
      operation.uses = {{alu0}};
    }
    return operation;
  }

  void draw_body(int operations) {
    while (count(problem_.operations) < operations) {
      Operation operation = draw_operation();
      Role role;
      const int missing =
          static_cast<int>(ceil_div(operations - count(problem_.operations), copies_));
      const int twins = std::min(missing, random_.percent(35) ? 2 + random_.below(2) : 1);
      for (int instance = 0; instance < twins * copies_; ++instance) {
        operation.name = "o" + std::to_string(count(problem_.operations));
        role.operations.push_back(problem_.add_operation(operation));
        copy_of_.push_back(instance % copies_);
      }
      for (int inputs = roles_.empty() ? 0 : random_.below(5) / 2 + random_.below(2); inputs > 0;
           --inputs) {
        const Role& source = roles_[count(roles_) - 1 - random_.below(std::min(count(roles_), 4))];
        Dependence dependence{.latency = random_.between(random_.percent(15) ? 0 : 1, 3)};
        if (random_.percent(30)) {
          dependence.late = {dependence.latency + random_.between(1, 5), random_.between(5, 40)};
        }
        connect(source, role, dependence);
      }
      roles_.push_back(std::move(role));
    }
  }

  template <typename Visit>
  void each_pair(const Role& source, const Role& target, const Visit& visit) const {
    for (const int from : source.operations) {
      for (const int to : target.operations) {
        if (copy_of_[from] == copy_of_[to]) {
          visit(from, to);
        }
      }
    }
  }

  void connect(const Role& source, const Role& target, Dependence dependence) {
    each_pair(source, target, [&](int from, int to) {
      dependence.from = from;
      dependence.to = to;
      problem_.add_dependence(dependence);
    });
  }

  // The II fills the multiplier, or all but one slot of it, and each capacity just serves the II.
  void size_machine() {
    std::vector<std::int64_t> demands(problem_.resources.size());
    for (const Operation& operation : problem_.operations) {
      for (const Use& use : operation.uses) {
        demands[use.resource] += use.amount * use.cycles;
      }
      demands[alu0] += operation.alternatives.empty() ? 0 : 1;
    }
    if (has_alternatives_) {
      demands[alu0] = demands[alu1] = ceil_div(demands[alu0], 2);
    }
    Time& ii = schedule_.ii;
    fills_multiplier_ = fills_multiplier_ && demands[multiplier] > step_;
    if (fills_multiplier_) {
      ii = demands[multiplier] + (random_.percent(35) ? 1 : 0);
    } else if (is_awkward_) {
      ii = ceil_div(demands[bus], bus_width) + 1;
    } else {
      ii = std::max<Time>(ceil_div(std::ranges::max(demands), random_.between(1, 2)), 3);
    }
    for (int resource = 0; resource < count(demands); ++resource) {
      problem_.resources[resource].capacity =
          std::max<std::int64_t>(ceil_div(demands[resource], ii), resource == bus ? bus_width : 1);
    }
    loads_.assign(demands.size(), std::vector<std::int64_t>(ii));
    origin_ = random_.between(0, ii - 1);
    schedule_.starts.resize(problem_.operations.size());
    schedule_.alternatives.resize(problem_.operations.size());
  }

  [[nodiscard]] std::vector<Use> table_of(int op, int mode) const {
    const Operation& operation = problem_.operations[op];
    return operation.alternatives.empty() ? operation.uses : operation.alternatives[mode];
  }

  // By how much the table would pass a capacity there.
  [[nodiscard]] std::int64_t excess(const std::vector<Use>& table, Time start) const {
    const Time ii = schedule_.ii;
    std::int64_t most = 0;
    for (const auto& [resource, amount, offset, cycles] : table) {
      if (const Time after = floor_mod(start + offset - origin_, ii);
          resource == multiplier && fills_multiplier_ &&
          (after % step_ != 0 || after + step_ > ii)) {
        return infinity;
      }
      for (Time time = start + offset; time < start + offset + cycles; ++time) {
        most = std::max(
            most, loads_[resource][time % ii] + amount - problem_.resources[resource].capacity);
      }
    }
    return most;
  }

  // List scheduling. Where nothing fits, the capacity gives way.
  void place(const Role& role) {
    std::vector<int> order = role.operations;
    random_.shuffle(order);
    for (const int op : order) {
      Time earliest = 0;
      for (const Dependence& arc : problem_.dependences) {
        earliest =
            arc.to == op ? std::max(earliest, schedule_.starts[arc.from] + arc.latency) : earliest;
      }
      std::int64_t least = infinity;
      for (Time start = earliest; start < earliest + schedule_.ii; ++start) {
        for (int mode = 0; mode < std::max(count(problem_.operations[op].alternatives), 1);
             ++mode) {
          if (const std::int64_t over = excess(table_of(op, mode), start); over < least) {
            least = over;
            schedule_.starts[op] = start;
            schedule_.alternatives[op] = mode;
          }
        }
      }
      occupy(table_of(op, schedule_.alternatives[op]), schedule_.starts[op]);
    }
  }

  void occupy(const std::vector<Use>& table, Time start) {
    for (const auto& [resource, amount, offset, cycles] : table) {
      std::int64_t& capacity = problem_.resources[resource].capacity;
      for (Time time = start + offset; time < start + offset + cycles; ++time) {
        capacity = std::max(capacity, loads_[resource][time % schedule_.ii] += amount);
      }
    }
  }

  // Each has the least distance that gives it a latency, and little or no slack.
  void add_recurrences() {
    for (int left = random_.below(2 + count(roles_) / 2); left > 0; --left) {
      const int last = random_.below(count(roles_));
      const Role& source = roles_[last];
      const Role& target = roles_[random_.below(last + 1)];
      Time apart = infinity;
      each_pair(source, target, [&](int from, int to) {
        apart = std::min(apart, schedule_.starts[to] - schedule_.starts[from]);
      });
      const std::int64_t distance = std::max<Time>(ceil_div(1 - apart, schedule_.ii), 1);
      connect(source, target,
              {.latency = apart + distance * schedule_.ii - (random_.percent(30) ? 1 : 0),
               .distance = distance,
               .kind = random_.percent(50) ? DependenceKind::data : DependenceKind::order});
    }
  }

  void add_values() {
    const int files = 1 + random_.below(2);
    for (int file = 0; file < files; ++file) {
      problem_.add_register_file({"f" + std::to_string(file)});
    }
    const auto draw = [&]() -> std::optional<Value> {
      const Value value{random_.below(files), random_.percent(20) ? 2 : 1};
      return random_.percent(70) ? std::optional(value) : std::nullopt;
    };
    for (const Role& role : roles_) {
      const std::optional<Value> common = draw();
      for (const int op : role.operations) {
        problem_.operations[op].result = random_.percent(stray_percent_) ? draw() : common;
      }
    }
    const std::vector<std::int64_t> peaks = max_live(problem_, schedule_);
    for (int file = 0; file < files; ++file) {
      if (random_.percent(40)) {
        problem_.register_files[file].capacity = std::max<std::int64_t>(peaks[file], 1);
      }
    }
  }

  void add_weights() {
    for (const Role& role : roles_) {
      const std::int64_t common = random_.between(0, 2);
      for (const int op : role.operations) {
        problem_.operations[op].weight =
            random_.percent(stray_percent_) ? random_.between(0, 5) : common;
      }
    }
  }

  void add_limits() {
    if (random_.percent(30)) {
      problem_.limits.max_stages = stage_count(schedule_);
    }
    if (random_.percent(40)) {
      problem_.limits.max_length = schedule_length(problem_, schedule_);
    }
  }

  Random random_;
  int copies_ = random_.percent(40) ? 1 : 2 + random_.below(3);
  int stray_percent_ = random_.percent(35) ? 0 : 30;  // The chance to differ from its role.
  bool is_awkward_ = random_.percent(20);
  bool has_alternatives_ = random_.percent(50);
  bool fills_multiplier_ = random_.percent(50);
  Time step_ = random_.percent(70) ? 2 : 3;
  Time origin_ = 0;  // The slot in which the multiplier's first use begins.
  Problem problem_;
  Schedule schedule_;
  std::vector<Role> roles_;
  std::vector<int> copy_of_;                      // Per operation.
  std::vector<std::vector<std::int64_t>> loads_;  // Per resource and slot.
};

}  // namespace

Planted plant_schedule(std::uint64_t seed, int operations) {
  return Planter(seed, operations).take();
}

}  // namespace loopfold::testing
