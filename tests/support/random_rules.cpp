#include "support/random_rules.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold::testing {
namespace {

class RuleDrawer {
 public:
  RuleDrawer(Problem& problem, Random& random) : problem_(problem), random_(random) {}

  void draw_results() {
    int spare = 3;  // Each value multiplies the oracle's work.
    for (Operation& operation : problem_.operations) {
      if (!operation.result) {
        continue;
      }
      operation.result->offset = draw_offset();
      while (spare > 0 && random_.percent(operation.result ? 45 : 15)) {
        if (operation.result) {
          operation.results.push_back(*std::exchange(operation.result, std::nullopt));
        }
        operation.results.push_back({random_.below(count(problem_.register_files)),
                                     random_.percent(80) ? 1 : 2, draw_offset()});
        --spare;
      }
    }
    for (Dependence& dependence : problem_.dependences) {
      const int results = count(problem_.operations[dependence.from].results);
      if (dependence.kind == DependenceKind::data && results > 0) {
        dependence.result = random_.below(results);
      }
    }
  }

  void draw_stage_rules() {
    for (auto left = random_.between(1, 3); left > 0; --left) {
      Operation& operation = problem_.operations[draw_operation()];
      const int kind = random_.below(4);
      if (kind == 0) {
        operation.min_stage = random_.between(0, 2);
      } else if (kind == 1) {
        operation.max_stage = random_.percent(65) ? 0 : 1;
      } else if (kind == 2) {
        operation.min_stage = operation.max_stage = random_.between(0, 1);
      } else {
        std::vector<int>& together = problem_.same_stage.emplace_back();
        for (int size = random_.percent(75) ? 2 : 3; size > 0; --size) {
          together.push_back(draw_operation());
        }
      }
    }
  }

  void draw_named_registers() {
    for (int index = 0; index < count(problem_.register_files); ++index) {
      if (index == 0 || random_.percent(50)) {
        name_registers(problem_.register_files[index]);
      }
    }
    std::vector<ResultOf> named;
    for (int op = 0; op < count(problem_.operations); ++op) {
      Operation& operation = problem_.operations[op];
      for (int result = 0; result < std::ssize(results_of(operation)); ++result) {
        if (registers_for({op, result}) > 0) {
          named.push_back({op, result});
          restrict(operation.result ? *operation.result : operation.results[result]);
        }
      }
    }
    std::ranges::for_each(problem_.dependences, [&](Dependence& one) { draw_in_place(one); });
    for (int round = 0; round < 2 && named.size() > 1 && random_.percent(30); ++round) {
      random_.shuffle(named);
      const int size = std::min(count(named), random_.percent(80) ? 2 : 3);
      draw_group({named.begin(), named.begin() + size});
    }
  }

  /// Tenths, whose sums in floating point miss a period that they meet exactly.
  void draw_clock() {
    const auto period = random_.between(3, 10);
    problem_.clock_period = static_cast<double>(period) / 10;
    const auto delay = [&] {
      const auto tenths = random_.percent(20) ? 0 : random_.between(1, period * 2 / 3);
      return static_cast<double>(random_.percent(1) ? period + 1 : tenths) / 10;
    };
    for (Operation& operation : problem_.operations) {
      operation.delay_in = delay();
      operation.delay_out = random_.percent(50) ? operation.delay_in : delay();
    }
    for (Dependence& dependence : problem_.dependences) {
      if (dependence.distance == 0 && dependence.latency > 0 && random_.percent(45)) {
        dependence.latency = 0;
      }
    }
  }

 private:
  int draw_operation() { return random_.below(count(problem_.operations)); }

  Time draw_offset() { return random_.percent(40) ? random_.between(1, 3) : 0; }

  /// -1 if the operation has no such result.
  [[nodiscard]] int file_of(ResultOf of) const {
    const auto results = results_of(problem_.operations[of.operation]);
    return of.result < std::ssize(results) ? results[of.result].register_file : -1;
  }

  [[nodiscard]] int registers_for(ResultOf of) const {
    return file_of(of) < 0 ? 0 : count(problem_.register_files[file_of(of)].registers);
  }

  void name_registers(RegisterFile& file) {
    const auto size = random_.percent(12) ? 1 : random_.between(2, 4);
    for (int index = 0; index < size; ++index) {
      file.registers.push_back(file.name + "_" + std::to_string(index));
    }
    file.capacity = random_.percent(30) ? std::optional(size) : std::nullopt;
  }

  void restrict(Value& value) {
    value.size = 1;
    const int registers = count(problem_.register_files[value.register_file].registers);
    if (random_.percent(30)) {
      for (int index = 0; index < registers; ++index) {
        value.allowed.push_back(index);
      }
      random_.shuffle(value.allowed);
      value.allowed.resize(random_.between(1, std::max(registers - 1, 1)));
    }
  }

  void draw_in_place(Dependence& dependence) {
    const ResultOf read{dependence.from, dependence.result};
    if (dependence.kind != DependenceKind::data || registers_for(read) == 0) {
      return;
    }
    // A value that is read two iterations later would mostly outlive its register.
    if (dependence.distance > 1 && random_.percent(85)) {
      dependence.distance = 1;
    }
    const int results = std::max(count(problem_.operations[dependence.to].results), 1);
    const int written = random_.below(results);
    if (file_of({dependence.to, written}) == file_of(read) && random_.percent(22)) {
      dependence.in_place = written;
    }
  }

  void draw_group(std::vector<ResultOf> values) {
    RegisterGroup group{std::move(values)};
    for (auto rows = random_.percent(3) ? 0 : random_.between(1, 5); rows > 0; --rows) {
      std::vector<int>& row = group.allowed.emplace_back();
      for (const ResultOf of : group.values) {
        row.push_back(random_.below(registers_for(of)));
      }
    }
    problem_.register_groups.push_back(std::move(group));
  }

  Problem& problem_;
  Random& random_;
};

}  // namespace

void draw_rules(Problem& problem, const Features& features, Random& random) {
  const std::vector<bool> flags = {features.several_results, features.stage_rules,
                                   features.named_registers, features.clock};
  const bool is_alone = std::count(flags.begin(), flags.end(), true) == 1;
  const auto takes = [&](bool flag) { return flag && (is_alone || random.percent(55)); };
  RuleDrawer drawer(problem, random);
  if (takes(features.several_results)) {
    drawer.draw_results();
  }
  if (takes(features.stage_rules)) {
    drawer.draw_stage_rules();
  }
  if (takes(features.named_registers)) {
    drawer.draw_named_registers();
  }
  if (takes(features.clock)) {
    drawer.draw_clock();
  }
}

}  // namespace loopfold::testing
