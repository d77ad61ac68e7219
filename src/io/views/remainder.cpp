// One instruction at a time in the listing's order, each waiting for what it needs. Where a bundle
// reads what an earlier instruction of it overwrites, those two and all between start together.
#include "io/views/remainder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "io/formats/text.hpp"
#include "loopfold/error.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {
namespace {

/// By instruction: the last one of its bundle that must not see what it writes.
std::vector<int> last_old_readers(const listing::Body& body) {
  constexpr int memory = -1;
  std::vector<int> last(body.instructions.size());
  std::iota(last.begin(), last.end(), 0);
  std::map<int, int> first_writers;  // By register, within the bundle.
  const auto read = [&](int place, int op) {
    if (const auto writer = first_writers.find(place); writer != first_writers.end()) {
      last[writer->second] = op;
    }
  };
  for (int op = 0; op < count(last); ++op) {
    const listing::Instruction& instruction = body.instructions[op];
    if (op > 0 && instruction.bundle != body.instructions[op - 1].bundle) {
      first_writers.clear();
    }
    for (const listing::Term& term : instruction.reads) {
      // The branch is left out of the code.
      if (instruction.role != listing::Role::branch) {
        read(term.reg, op);
      }
    }
    if (instruction.role == listing::Role::load) {
      read(memory, op);
    } else if (instruction.role == listing::Role::store) {
      first_writers.try_emplace(memory, op);
    }
    for (const listing::Write& write : instruction.writes) {
      first_writers.try_emplace(write.reg, op);
    }
  }
  return last;
}

/// Tries the alternatives of each operation in turn, and steps back where none fits.
void choose_alternatives(const Problem& problem, int copies, std::vector<Issue>& issues) {
  constexpr int most_tries = 100'000;
  Problem started{.resources = problem.resources};
  Schedule together{.ii = 1};
  int next = 0;
  for (int tries = 0; count(started.operations) < count(issues);
       tries += count(together.starts) + 1) {
    const Operation& operation = problem.operations[issues[started.operations.size()].op];
    const bool has_choice = next < std::max(count(operation.alternatives), 1);
    if (tries > most_tries || (!has_choice && started.operations.empty())) {
      throw Error(
          fmt::format("the bundle of {} must start in one cycle of the remainder, and does not fit "
                      "the machine; a trip count{} gives code without a remainder",
                      io::quote(problem.operations[issues.front().op].name),
                      copies > 1 ? fmt::format(" that is a multiple of {}", copies) : ""));
    }
    if (has_choice) {
      started.add_operation(
          {.name = operation.name, .uses = operation.uses, .alternatives = operation.alternatives});
      together.ii = std::max(together.ii, busy_cycles(operation));
      together.starts.push_back(0);
      together.alternatives.push_back(next);
    }
    next = 0;
    if (!has_choice || !verify(started, together).ok()) {
      next = together.alternatives.back() + 1;
      started.operations.pop_back();
      together.starts.pop_back();
      together.alternatives.pop_back();
    }
  }
  for (int at = 0; at < count(issues); ++at) {
    issues[at].alternative = together.alternatives[at];
  }
}

class Scoreboard {
 public:
  explicit Scoreboard(const listing::Body& body) : written_(body.registers.size()) {}

  [[nodiscard]] Time ready(const listing::Instruction& instruction) const {
    const bool touches_memory =
        instruction.role == listing::Role::load || instruction.role == listing::Role::store;
    Time cycle = touches_memory ? stored_ : 0;
    for (const listing::Term& read : instruction.reads) {
      cycle = std::max(cycle, written_[read.reg]);
    }
    for (const listing::Write& write : instruction.writes) {
      cycle = std::max(cycle, written_[write.reg]);
    }
    return cycle;
  }

  /// Returns when the instruction is done.
  Time start(const listing::Instruction& instruction, Time cycle) {
    Time done = cycle + instruction.latency;
    stored_ = instruction.role == listing::Role::store ? std::max(stored_, done) : stored_;
    for (const listing::Write& write : instruction.writes) {
      written_[write.reg] =
          std::max(written_[write.reg], cycle + write.latency + (write.has_delay_out ? 1 : 0));
      done = std::max(done, written_[write.reg]);
    }
    return done;
  }

 private:
  std::vector<Time> written_;
  Time stored_ = 0;
};

}  // namespace

Block plain_loop(const Problem& problem, const listing::Body& body, int copies) {
  Block block{.part = Part::remainder, .advance = 1};
  const std::vector<int> last_readers = last_old_readers(body);
  Scoreboard scoreboard(body);
  Time cycle = 0;
  for (int op = 0; op < count(body.instructions);) {
    Bundle bundle{cycle};
    for (int last = op; op <= last; ++op) {
      last = std::max(last, last_readers[op]);
      bundle.cycle = std::max(bundle.cycle, scoreboard.ready(body.instructions[op]));
      bundle.issues.push_back({op});
    }
    if (bundle.issues.size() > 1) {
      choose_alternatives(problem, copies, bundle.issues);
    }
    for (const Issue& issue : bundle.issues) {
      cycle = std::max(cycle, bundle.cycle + busy_cycles(problem.operations[issue.op]));
      block.cycles = std::max(
          {block.cycles, cycle, scoreboard.start(body.instructions[issue.op], bundle.cycle)});
    }
    block.bundles.push_back(std::move(bundle));
  }
  return block;
}

Block lone_iteration(const Problem& problem, const Schedule& schedule) {
  assert(!problem.operations.empty() && problem.operations.size() <= schedule.starts.size());
  std::vector<int> order(problem.operations.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int op) { return std::pair(schedule.starts[op], op); });
  Block block{.part = Part::remainder, .advance = 1};
  for (const int op : order) {
    const Operation& operation = problem.operations[op];
    const Time cycle = schedule.starts[op] - schedule.starts[order.front()];
    if (block.bundles.empty() || block.bundles.back().cycle != cycle) {
      block.bundles.push_back({cycle});
    }
    block.bundles.back().issues.push_back({op});
    block.cycles =
        std::max(block.cycles, cycle + std::max(operation.duration, busy_cycles(operation)));
  }
  return block;
}

}  // namespace loopfold::views
