#include "io/listing/assignment_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

class AssignmentRules {
 public:
  AssignmentRules(const io::Source& source, const syntax::File& file, const RegisterPool& pool,
                  const Body& body, Problem& problem)
      : source_(source), file_(file), pool_(pool), body_(body), problem_(problem) {}

  void add() {
    offer_registers();
    for (int reg = 0; reg < count(body_.registers); ++reg) {
      if (body_.registers[reg].is_assigned) {
        restrict_values(reg);
      }
    }
    for (int op = 0; op < count(body_.instructions); ++op) {
      for (const std::vector<Term>& list : body_.instructions[op].lists) {
        add_list(op, list);
      }
    }
    for (Operation& operation : problem_.operations) {
      if (operation.results.size() == 1) {
        operation.result = std::move(std::exchange(operation.results, {}).front());
      }
    }
  }

 private:
  void offer_registers() {
    for (RegisterFile& file : problem_.register_files) {
      file.registers.clear();
    }
    for (const RealRegister& real : pool_.registers) {
      std::vector<std::string>& names = problem_.register_files[real.file].registers;
      const bool is_offered = !real.owner || body_.registers[*real.owner].is_assigned;
      indices_.push_back(is_offered ? std::optional(count(names)) : std::nullopt);
      is_open_.push_back(is_offered && (!real.owner || is_never_free(*real.owner)));
      if (is_offered) {
        names.push_back(real.name);
      }
    }
    for (int index = 0; index < count(problem_.register_files); ++index) {
      RegisterFile& file = problem_.register_files[index];
      if (pool_.is_named(index) && (file.capacity || file.registers.empty())) {
        file.capacity = count(file.registers);
      }
    }
  }

  /// Its values fill every slot of their home, which no rule then has to keep from other names.
  bool is_never_free(int reg) const {
    const std::vector<int>& writers = body_.registers[reg].writers;
    const Instruction& first = body_.instructions[writers.front()];
    return body_.is_always_in_place(reg) ||
           (writers.size() == 1 && first.write_of(reg).offset == 0 &&
            std::ranges::count(first.reads, reg, &Term::reg) > 0);
  }

  Value& value_of(int writer, int reg) {
    return problem_.operations[writer].results[body_.instructions[writer].write_of(reg).result];
  }

  void restrict_values(int reg) {
    const Register& entry = body_.registers[reg];
    std::vector<int> allowed;
    bool has_room = false;
    for (int real = 0; real < count(pool_.registers); ++real) {
      const std::optional<int> owner = pool_.registers[real].owner;
      if ((is_open_[real] || owner == reg) && pool_.suits(entry, real)) {
        allowed.push_back(*indices_[real]);
        has_room = has_room || !owner || owner == reg;
      }
    }
    if (!has_room) {
      source_.fail(
          file_.statements[entry.writers.front()].opcode.offset,
          fmt::format("{} has no register left for {}: all hold names that are live into "
                      "or out of the loop",
                      io::quote(pool_.file_name(entry.file)), io::quote(entry.names.front())));
    }
    if (allowed.size() < problem_.register_files[entry.file].registers.size()) {
      for (const int op : entry.writers) {
        value_of(op, reg).allowed = allowed;
      }
    }
    if (!entry.home.empty()) {
      value_of(entry.writers.back(), reg).allowed = {*indices_[*pool_.find(entry.home)]};
    }
  }

  /// The typed registers, for a list with a member that the machine does not offer.
  std::vector<std::vector<int>> rows_beside_kept(const std::vector<Term>& list) const {
    std::vector<int> row;
    for (const Term& member : list) {
      const Register& entry = body_.registers[member.reg];
      const std::optional<int> real = pool_.find(entry.names.front());
      if (entry.is_assigned && !real) {
        return {};
      }
      row.push_back(real.value_or(0));
    }
    return {row};
  }

  /// The row as indices for `values`, if its members can have those registers.
  std::optional<std::vector<int>> projected(const std::vector<Term>& list,
                                            const std::vector<int>& row,
                                            const std::vector<ResultOf>& values) {
    std::vector<int> indices(values.size(), -1);
    for (int at = 0; at < count(list); ++at) {
      const auto& [reg, factor, writer, distance] = list[at];
      if (const Register& entry = body_.registers[reg]; !entry.is_assigned) {
        if (!entry.home.empty() && pool_.registers[row[at]].owner != reg) {
          return std::nullopt;
        }
        continue;
      }
      const std::optional<int> wanted = indices_[row[at]];
      const std::vector<int>& allowed = value_of(writer, reg).allowed;
      int& index = indices[std::ranges::find(values, result_of(list[at])) - values.begin()];
      if (!wanted || (index >= 0 && index != wanted) ||
          (!allowed.empty() && !std::ranges::binary_search(allowed, *wanted))) {
        return std::nullopt;
      }
      index = *wanted;
    }
    return indices;
  }

  ResultOf result_of(const Term& value) const {
    assert(value.writer != no_writer);
    return {value.writer, body_.write_of(value).result};
  }

  /// A value of the iteration before is in its home, so the group holds for it in any copy.
  void add_list(int op, const std::vector<Term>& list) {
    RegisterGroup group;
    bool has_kept_member = false;
    for (const Term& member : list) {
      const Register& entry = body_.registers[member.reg];
      has_kept_member = has_kept_member || (!entry.is_assigned && entry.home.empty());
      if (entry.is_assigned && std::ranges::count(group.values, result_of(member)) == 0) {
        group.values.push_back(result_of(member));
      }
    }
    const bool keeps_names = std::ranges::all_of(list, [&](const Term& member) {
      const Register& entry = body_.registers[member.reg];
      return !entry.is_assigned && (entry.home.empty() || pool_.find(entry.names.front()));
    });
    if (keeps_names) {
      return;
    }
    for (const auto& row : has_kept_member ? rows_beside_kept(list) : pool_.rows_for(body_, list)) {
      if (auto indices = projected(list, row, group.values)) {
        group.allowed.push_back(std::move(*indices));
      }
    }
    if (group.allowed.empty()) {
      source_.fail(file_.statements[op].opcode.offset,
                   "no consecutive registers are free for this list");
    }
    if (group.values.size() > 1) {
      problem_.register_groups.push_back(std::move(group));
    } else if (!group.values.empty()) {
      const auto [writer, result] = group.values.front();
      std::vector<int>& allowed = problem_.operations[writer].results[result].allowed;
      allowed.resize(group.allowed.size());
      std::ranges::transform(group.allowed, allowed.begin(), [](auto& row) { return row.front(); });
    }
  }

  const io::Source& source_;
  const syntax::File& file_;
  const RegisterPool& pool_;
  const Body& body_;
  Problem& problem_;
  std::vector<std::optional<int>> indices_;  // By real register: its index in the problem's file.
  std::vector<bool> is_open_;                // By real register: every name may ask for it.
};

}  // namespace

void add_assignment_rules(const io::Source& source, const syntax::File& file,
                          const RegisterPool& pool, const Body& body, Problem& problem) {
  AssignmentRules(source, file, pool, body, problem).add();
}

}  // namespace loopfold::listing
