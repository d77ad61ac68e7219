#include "support/processor_problem.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"

namespace loopfold::testing {
namespace {

enum Unit : std::uint8_t { issue, slot0, slot1, slot2, vector0, vector1, vector2, multiplier };

class ProcessorLoop {
 public:
  ProcessorLoop(std::uint64_t seed, int operations) : random_(seed), size_(operations) {
    problem_.name = "processor_" + std::to_string(seed);
    for (const char* name : {"issue", "slot0", "slot1", "slot2", "v0", "v1", "v2", "multiplier"}) {
      problem_.add_resource({name, 1});
    }
    problem_.resources[issue].capacity = random_.between(1, 4);
    problem_.resources[slot0].capacity = random_.percent(20) ? 2 : 1;
    problem_.add_register_file({"gpr"});
    problem_.add_register_file({"vector"});
  }

  Problem draw() && {
    std::vector<Operation> opcodes;
    for (auto left = random_.between(1, 4); left > 0; --left) {
      opcodes.push_back(draw_opcode());
    }
    const int body = random_.percent(60) ? 1 + random_.below(std::min(size_, 7)) : size_;
    const Random same(random_.next());
    while (count(problem_.operations) < size_) {
      add_body(opcodes, std::min(body, size_ - count(problem_.operations)), same);
    }
    for (int arcs = random_.below(2 + size_ / 8); arcs > 0; --arcs) {
      const int from = random_.below(size_);
      const int to = random_.below(size_);
      const auto kind = random_.percent(50) ? DependenceKind::data : DependenceKind::order;
      problem_.add_dependence({from, to, random_.between(0, 2), to > from ? 0 : 1, kind});
    }
    for (RegisterFile& file : problem_.register_files) {
      if (random_.percent(70)) {
        file.capacity = random_.between(2, 4 + size_ / 4);
      }
    }
    if (random_.percent(60)) {
      problem_.limits.max_stages = random_.between(1, 4);
    }
    return std::move(problem_);
  }

 private:
  std::vector<std::vector<Use>> draw_choice(int first_unit, Time cycles) {
    std::vector<std::vector<Use>> choice;
    for (int unit = first_unit; unit < first_unit + 3; ++unit) {
      if (random_.percent(65)) {
        choice.push_back({{unit, 1, 0, cycles}});
        if (first_unit == vector0 && random_.percent(20)) {
          choice.back().push_back({unit == vector2 ? vector0 : unit + 1, 1, 0, cycles});
        }
      }
    }
    choice.resize(std::max(count(choice), 1));
    return choice;
  }

  Operation draw_opcode() {
    Operation opcode{.name = "", .weight = random_.between(0, 2)};
    const int kind = random_.below(10);
    if (kind > 0) {
      opcode.uses.push_back({issue});
    }
    if (kind >= 7) {
      opcode.uses.push_back({kind == 7 ? vector0 : multiplier, 1, random_.between(0, 1), 2});
    } else if (kind > 1) {
      const auto slots = draw_choice(slot0, 1);
      const auto units = draw_choice(vector0, kind == 6 ? 2 : 1);
      for (const std::vector<Use>& slot : slots) {
        for (int unit = 0; unit < (kind > 3 ? count(units) : 1); ++unit) {
          std::vector<Use>& both = opcode.alternatives.emplace_back(slot);
          both.insert(both.end(), units[unit].begin(),
                      kind > 3 ? units[unit].end() : units[unit].begin());
        }
      }
    }
    return opcode;
  }

  // The same generator gives the same body.
  void add_body(const std::vector<Operation>& opcodes, int size, Random body) {
    const int first = count(problem_.operations);
    for (int op = first; op < first + size; ++op) {
      Operation operation = opcodes[body.below(count(opcodes))];
      operation.name = "o" + std::to_string(op);
      if (body.percent(85)) {
        const int file = body.percent(75) ? 0 : 1;
        operation.result = Value{file, body.percent(90) ? 1 : 2};
      }
      problem_.add_operation(std::move(operation));
      for (auto reads = op == first ? 0 : body.between(0, 2); reads > 0; --reads) {
        const int from = op - 1 - body.below(std::min(op - first, 4));
        Dependence read{from, op, body.between(0, 3)};
        if (body.percent(15) && (size_ > 6 || late_reads_++ < 3)) {
          read.late = Late{read.latency + 1 + (op - first) % 3, 10 * (1 + (op - first) % 2)};
        }
        problem_.add_dependence(read);
      }
      if (body.percent(12)) {
        const int to = op - body.below(std::min(op - first + 1, 3));
        problem_.add_dependence({op, to, body.between(0, 2), 1});
      }
    }
  }

  Random random_;
  int size_;
  int late_reads_ = 0;
  Problem problem_;
};

}  // namespace

Problem processor_problem(std::uint64_t seed, int operations) {
  return ProcessorLoop(seed, operations).draw();
}

}  // namespace loopfold::testing
