// A value that lives for more than one II rotates through several registers. Their number divides
// the unroll factor, so every pass of the kernel uses the same names. The rotation is phased so
// that the last iteration writes the listing's own name, and no copy is needed after the loop.
#include "io/views/renaming.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/metrics.hpp"

namespace loopfold::views {
namespace {

/// A register can be written again in the very cycle of its last read.
std::vector<std::int64_t> copies_needed(const Problem& problem, const Schedule& schedule) {
  std::vector<std::int64_t> copies = live_cycles(problem, schedule);
  for (std::int64_t& number : copies) {
    number = std::max<std::int64_t>(ceil_div(number, schedule.ii), 1);
  }
  return copies;
}

class FreshNames {
 public:
  explicit FreshNames(const listing::Body& body) {
    take(body.counter);
    for (const std::string& name : body.registers) {
      take(name);
    }
    for (const listing::Instruction& instruction : body.instructions) {
      for (const listing::Operand& operand : instruction.operands) {
        take(operand.text);
      }
    }
  }

  /// `name` itself if it is free, otherwise the first of `name_1`, `name_2`... that is.
  std::string like(const std::string& name) {
    std::string fresh = name;
    while (!take(fresh)) {
      fresh = fmt::format("{}_{}", name, ++suffixes_[name]);
    }
    return fresh;
  }

 private:
  bool take(const std::string& name) { return taken_.insert(io::lower_case(name)).second; }

  std::set<std::string> taken_;
  std::map<std::string, int> suffixes_;
};

std::string operand_list(const std::vector<std::string>& operands) {
  return operands.empty() ? "" : " " + io::join(operands, ", ");
}

}  // namespace

std::int64_t unroll_factor(const Problem& problem, const Schedule& schedule) {
  return std::ranges::max(copies_needed(problem, schedule));
}

Renaming::Renaming(const Problem& problem, const listing::Body& body, const Schedule& schedule,
                   std::int64_t trips, Code& code)
    : problem_(problem), body_(body), trips_(trips), copies_(body.instructions.size()) {
  FreshNames fresh(body);
  code.counter_name = counter_ = body.counter.empty() ? fresh.like("done") : body.counter;
  code.trips_name = fresh.like("n");
  const std::vector<std::int64_t> needed = copies_needed(problem, schedule);
  for (int op = 0; op < count(copies_); ++op) {
    std::int64_t number = needed[op];
    while (number <= trips && code.unroll % number != 0) {
      ++number;
    }
    for (const int reg : body.instructions[op].results) {
      std::vector<std::string>& names = copies_[op].emplace_back();
      if (body.last_writers[reg] == op) {
        names.push_back(body.registers[reg]);
      }
      // A short run has no use for more than its iterations and the one before them.
      while (count(names) < std::min(number, trips + 1)) {
        names.push_back(fresh.like(body.registers[reg]));
      }
    }
  }
}

RegisterPlan Renaming::plan() const {
  RegisterPlan plan;
  std::set<int> read_on_entry;
  std::vector<std::int64_t> needed(problem_.register_files.size());
  for (int op = 0; op < count(copies_); ++op) {
    for (const listing::Operand& operand : body_.instructions[op].operands) {
      for (const listing::Term& term : operand.terms) {
        if (term.distance > 0) {
          read_on_entry.insert(term.reg);
        }
      }
    }
    for (const std::vector<std::string>& names : copies_[op]) {
      needed[problem_.operations[op].result->register_file] += count(names);
    }
  }
  for (int reg = 0; reg < count(body_.registers); ++reg) {
    const std::string& name = body_.registers[reg];
    const int writer = body_.last_writers[reg];
    if (read_on_entry.contains(reg)) {
      plan.live_in.push_back(name);
    }
    if (writer != listing::no_writer) {
      plan.live_out.push_back(name);
      if (read_on_entry.contains(reg) && copy_of(writer, reg, -1) != name) {
        plan.copies.emplace_back(copy_of(writer, reg, -1), name);
      }
    }
  }
  for (int file = 0; file < count(needed); ++file) {
    if (const RegisterFile& registers = problem_.register_files[file]; needed[file] > 0) {
      plan.demands.push_back({registers.name, needed[file], registers.capacity});
    }
  }
  return plan;
}

std::string Renaming::spell(const Issue& issue, const Block& block) const {
  const listing::Instruction& instruction = body_.instructions[issue.op];
  std::vector<std::string> targets;
  std::vector<std::string> sources;
  for (const int reg : instruction.results) {
    targets.push_back(block.part == Part::remainder ? body_.registers[reg]
                                                    : copy_of(issue.op, reg, issue.iteration));
  }
  for (const listing::Operand& operand : instruction.operands) {
    (instruction.assigns_memory && operand.is_address ? targets : sources)
        .push_back(spell(operand, issue, block));
  }
  return instruction.opcode + operand_list(targets) + (targets.empty() ? "" : " =") +
         operand_list(sources);
}

const std::string& Renaming::copy_of(int writer, int reg, std::int64_t iteration) const {
  const std::vector<int>& results = body_.instructions[writer].results;
  const auto& names = copies_[writer][std::ranges::find(results, reg) - results.begin()];
  return names[floor_mod(iteration - (trips_ - 1), count(names))];
}

std::string Renaming::spell(const listing::Operand& operand, const Issue& issue,
                            const Block& block) const {
  std::string sum;
  Wide constant = operand.constant;
  for (const listing::Term& term : operand.terms) {
    sum += term.factor < 0 ? "-" : "+";
    sum += std::abs(term.factor) == 1 ? "" : fmt::format("{}*", std::abs(term.factor));
    if (term.reg == listing::loop_counter) {
      sum += counter_;
      constant += Wide{term.factor} * (issue.iteration - block.counter);
    } else if (term.writer == listing::no_writer || block.part == Part::remainder) {
      sum += body_.registers[term.reg];
    } else {
      sum += copy_of(term.writer, term.reg, issue.iteration - term.distance);
    }
  }
  if (sum.empty()) {
    return operand.is_address ? fmt::format("{}[{}]", operand.text, operand.constant)
                              : operand.text;
  }
  sum = plus_constant(sum.substr(sum.starts_with('+') ? 1 : 0), saturate(constant));
  return operand.is_address ? fmt::format("{}[{}]", operand.text, sum) : sum;
}

}  // namespace loopfold::views
