// Adds to a planted loop the rules that its schedule happens to keep.
#include <algorithm>
#include <string>
#include <vector>

#include "solver/core/metrics.hpp"
#include "solver/core/random.hpp"
#include "support/planted.hpp"

namespace loopfold::testing {
namespace {

class RulePlanter {
 public:
  RulePlanter(Planted& planted, std::uint64_t seed)
      : problem_(planted.problem), schedule_(planted.schedule), random_(~seed) {}

  void add_results() {
    for (Operation& operation : problem_.operations) {
      if (operation.result && random_.percent(30)) {
        operation.results = {*operation.result,
                             {operation.result->register_file, 1, random_.between(0, 2)}};
        operation.result.reset();
      } else if (operation.result && random_.percent(20)) {
        operation.result->offset = random_.between(1, 2);
      }
    }
    for (Dependence& arc : problem_.dependences) {
      const bool has_two = !problem_.operations[arc.from].results.empty();
      arc.result = has_two && arc.kind == DependenceKind::data ? random_.below(2) : 0;
    }
  }

  void add_stage_rules() {
    const Time shift = random_.between(0, 2 * schedule_.ii);
    std::ranges::for_each(schedule_.starts, [&](Time& start) { start += shift; });
    const auto stage = [&](int op) { return schedule_.starts[op] / schedule_.ii; };
    problem_.operations.front().min_stage = stage(0);
    for (int op = 1; op < count(problem_.operations); ++op) {
      const int draw = random_.below(100);
      const int other = random_.below(op);
      if (draw < 25) {
        (draw < 10 ? problem_.operations[op].min_stage : problem_.operations[op].max_stage) =
            stage(op);
      } else if (draw < 45 && stage(other) == stage(op)) {
        problem_.same_stage.push_back({other, op});
      }
    }
    if (problem_.limits.max_stages) {
      problem_.limits.max_stages = stage_count(schedule_);
    }
  }

  // The clock forbids a chain into any operation that the schedule does not chain into.
  void add_clock() {
    problem_.clock_period = 1;
    for (Operation& operation : problem_.operations) {
      operation.delay_out = 0.6;
      operation.delay_in = 0.5;
    }
    for (const Dependence& arc : problem_.dependences) {
      if (arc.kind == DependenceKind::data && arc.distance == 0 &&
          schedule_.starts[arc.to] == schedule_.starts[arc.from] + arc.latency) {
        problem_.operations[arc.to].delay_in = 0.4;
        problem_.operations[arc.to].delay_out *= arc.latency == 0 ? 0 : 1;
        problem_.operations[arc.from].delay_out *= arc.latency == 0 ? 0 : 1;
      }
    }
  }

  // First fit, for the values that a named register can hold.
  void name_registers() {
    const int file = count(problem_.register_files);
    std::vector<std::vector<bool>> busy;
    for (const Operation& operation : problem_.operations) {
      schedule_.registers.emplace_back(results_of(operation).size(), -1);
    }
    for (const LiveValue& value : ValueTable(problem_)) {
      const Time cycles = std::max<Time>(saturate(value.cycles(schedule_)), 1);
      if (cycles > schedule_.ii || random_.percent(25)) {
        continue;
      }
      const auto name =
          std::ranges::find_if(
              busy,
              [&](const std::vector<bool>& slots) {
                Time cycle = 0;
                while (cycle < cycles && !slots[(value.birth(schedule_) + cycle) % schedule_.ii]) {
                  ++cycle;
                }
                return cycle == cycles;
              }) -
          busy.begin();
      busy.resize(std::max<std::size_t>(busy.size(), name + 1), std::vector<bool>(schedule_.ii));
      for (Time cycle = 0; cycle < cycles; ++cycle) {
        busy[name][(value.birth(schedule_) + cycle) % schedule_.ii] = true;
      }
      schedule_.registers[value.writer][value.result] = static_cast<int>(name);
      named_.push_back({value.writer, value.result});
      result(named_.back()) = {file, 1, value.offset};
    }
    problem_.add_register_file({"named"});
    for (int name = 0; name < std::max(count(busy), 1); ++name) {
      problem_.register_files.back().registers.push_back("r" + std::to_string(name));
    }
    restrict_registers(count(busy));
  }

  void fit_capacities() {
    const std::vector<std::int64_t> peaks = max_live(problem_, schedule_);
    for (int file = 0; file < count(peaks); ++file) {
      if (auto& capacity = problem_.register_files[file].capacity) {
        capacity = std::max<std::int64_t>(peaks[file], 1);
      }
    }
  }

 private:
  Value& result(ResultOf value) {
    Operation& operation = problem_.operations[value.operation];
    return operation.result ? *operation.result : operation.results[value.result];
  }
  [[nodiscard]] int register_of(ResultOf value) const {
    const std::vector<int>& own = schedule_.registers[value.operation];
    return value.result < count(own) ? own[value.result] : -1;
  }

  void restrict_registers(int registers) {
    for (int index = 0; index < count(named_); ++index) {
      const int own = register_of(named_[index]);
      const int draw = random_.below(100);
      if (draw < 15) {
        result(named_[index]).allowed = {own};
      } else if (draw < 30 && index > 0) {
        const int other = register_of(named_[index - 1]);
        RegisterGroup& group = problem_.register_groups.emplace_back();
        group.values = {named_[index - 1], named_[index]};
        for (int turn = 0; turn < registers; turn += 2) {
          group.allowed.push_back({(other + turn) % registers, (own + turn) % registers});
        }
      }
    }
    for (Dependence& arc : problem_.dependences) {
      const int read = arc.kind == DependenceKind::data ? register_of({arc.from, arc.result}) : -1;
      if (read >= 0 && read == register_of({arc.to, 0}) && random_.percent(70)) {
        arc.in_place = 0;
      }
    }
  }

  Problem& problem_;
  Schedule& schedule_;
  Random random_;
  std::vector<ResultOf> named_;
};

}  // namespace

Planted plant_rules(Planted planted, std::uint64_t seed) {
  RulePlanter planter(planted, seed);
  const std::uint64_t rules = 1 + seed % 15;
  if ((rules & 1U) != 0) {
    planter.add_results();
  }
  if ((rules & 2U) != 0) {
    planter.add_stage_rules();
  }
  if ((rules & 4U) != 0) {
    planter.add_clock();
  }
  if ((rules & 8U) != 0) {
    planter.name_registers();
  }
  planter.fit_capacities();
  return planted;
}

}  // namespace loopfold::testing
