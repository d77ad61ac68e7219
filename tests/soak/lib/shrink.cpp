#include "soak/lib/shrink.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "soak/lib/metamorphic.hpp"
#include "solver/model/validate.hpp"

namespace loopfold::soak {
namespace {

/// Lists the problems one step simpler: each step changes the problem, copies it, and is undone.
class Simplifier {
 public:
  explicit Simplifier(Problem problem) : problem_(std::move(problem)) {}

  std::vector<Problem> run() {
    for (int op = 0; op < std::ssize(problem_.operations); ++op) {
      drop_operation(op);
    }
    drop_each(problem_.dependences);
    drop_unused_machine();
    simplify_joint_rules();
    Limits& limits = problem_.limits;
    for (auto* limit : {&limits.min_ii, &limits.max_ii, &limits.max_stages, &limits.max_length}) {
      replace(*limit, {});
    }
    for (Operation& operation : problem_.operations) {
      simplify(operation);
    }
    for (Dependence& dependence : problem_.dependences) {
      move_towards(dependence.latency, 0);
      move_towards(dependence.distance, 0);
      replace(dependence.kind, DependenceKind::data);
      replace(dependence.late, {});
      replace(dependence.result, 0);
      replace(dependence.in_place, {});
    }
    for (Resource& resource : problem_.resources) {
      move_towards(resource.capacity, 1);
    }
    for (RegisterFile& file : problem_.register_files) {
      replace(file.capacity, {});
      replace(file.registers, {});
      drop_each(file.registers);
    }
    // A step may take away what another rule refers to.
    std::erase_if(simpler_, [](const Problem& one) { return model::find_fault(one).has_value(); });
    return std::move(simpler_);
  }

 private:
  template <typename Part>
  void replace(Part& part, Part simpler) {
    if (part != simpler) {
      std::swap(part, simpler);
      simpler_.push_back(problem_);
      std::swap(part, simpler);
    }
  }

  void move_towards(std::int64_t& number, std::int64_t plain) {
    replace(number, std::clamp(plain, number - 1, number + 1));
  }

  template <typename Element>
  void drop_each(std::vector<Element>& list) {
    for (int index = 0; index < std::ssize(list); ++index) {
      std::vector<Element> shorter = list;
      shorter.erase(shorter.begin() + index);
      replace(list, std::move(shorter));
    }
  }

  void drop_operation(int op) {
    Problem& smaller = simpler_.emplace_back(problem_);
    smaller.operations.erase(smaller.operations.begin() + op);
    std::erase_if(smaller.dependences, [&](const Dependence& dependence) {
      return dependence.from == op || dependence.to == op;
    });
    for (std::vector<int>& together : smaller.same_stage) {
      std::erase(together, op);
    }
    std::erase_if(smaller.register_groups, [&](const RegisterGroup& group) {
      return std::ranges::count(group.values, op, &ResultOf::operation) > 0;
    });
    for_each_operation_index(smaller, [&](int& index) { index -= index > op ? 1 : 0; });
  }

  void simplify_joint_rules() {
    replace(problem_.clock_period, {});
    drop_each(problem_.same_stage);
    for (std::vector<int>& together : problem_.same_stage) {
      drop_each(together);
    }
    drop_each(problem_.register_groups);
    for (RegisterGroup& group : problem_.register_groups) {
      drop_each(group.allowed);
    }
  }

  /// The last resource and register file, where nothing refers to them.
  void drop_unused_machine() {
    int last_resource = -1;
    int last_file = -1;
    const auto note = [&](const std::vector<Use>& uses) {
      for (const Use& use : uses) {
        last_resource = std::max(last_resource, use.resource);
      }
    };
    for (const Operation& operation : problem_.operations) {
      note(operation.uses);
      std::ranges::for_each(operation.alternatives, note);
      for (const Value& value : results_of(operation)) {
        last_file = std::max(last_file, value.register_file);
      }
    }
    auto& resources = problem_.resources;
    auto& files = problem_.register_files;
    replace(resources, {resources.begin(), resources.begin() + (last_resource + 1)});
    replace(files, {files.begin(), files.begin() + (last_file + 1)});
  }

  void simplify(std::vector<Use>& uses) {
    drop_each(uses);
    for (Use& use : uses) {
      move_towards(use.amount, 1);
      move_towards(use.offset, 0);
      move_towards(use.cycles, 1);
    }
  }

  void simplify(Operation& operation) {
    simplify(operation.uses);
    drop_each(operation.alternatives);
    for (std::vector<Use>& alternative : operation.alternatives) {
      simplify(alternative);
    }
    replace(operation.result, {});
    drop_each(operation.results);
    for (Value& value : values_of(operation)) {
      move_towards(value.size, 1);
      move_towards(value.offset, 0);
      replace(value.allowed, {});
    }
    replace(operation.min_stage, {});
    replace(operation.max_stage, {});
    replace(operation.delay_in, 0.0);
    replace(operation.delay_out, 0.0);
    move_towards(operation.duration, 1);
    move_towards(operation.weight, 0);
  }

  Problem problem_;
  std::vector<Problem> simpler_;
};

}  // namespace

Problem shrink(Problem problem, const std::function<bool(const Problem&)>& fails) {
  while (true) {
    const std::vector<Problem> simpler = Simplifier(problem).run();
    const auto found = std::ranges::find_if(simpler, fails);
    if (found == simpler.end()) {
      return problem;
    }
    problem = *found;
  }
}

}  // namespace loopfold::soak
