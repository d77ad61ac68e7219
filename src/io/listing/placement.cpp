// A value that is live into or out of the loop must be found in a known register, its home, and
// the prologue and epilogue must leave it alone. The kernel's lifetimes do not say so, so a home
// is kept from every other name. What the schedule cannot assign keeps its name and is written in
// place, so no register is ever invented.
#include "io/listing/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

class Placer {
 public:
  Placer(const io::Source& source, const syntax::File& file, RegisterPool& pool, Body& body)
      : source_(source), file_(file), pool_(pool), body_(body) {}

  void place(const std::vector<bool>& is_declared) {
    body_.has_real_registers = true;
    if (!body_.counter.empty() && pool_.find(body_.counter)) {
      source_.fail(
          fmt::format("the counter {} is one of the machine's registers; name another "
                      "with '.index NAME'",
                      io::quote(body_.counter)));
    }
    for (const RealRegister& real : pool_.registers) {
      body_.words.insert(real.name);
    }
    const std::vector<bool> is_live_in = live_in_registers(body_);
    for (int reg = 0; reg < count(body_.registers); ++reg) {
      classify(reg, is_live_in[reg] || is_declared[reg]);
    }
    for (int op = 0; op < count(body_.instructions); ++op) {
      for (const std::vector<Term>& list : body_.instructions[op].lists) {
        house_list(op, list);
      }
    }
    for (int reg = 0; reg < count(body_.registers); ++reg) {
      if (needs_home_[reg] && body_.registers[reg].home.empty()) {
        house(reg, free_register_for(reg));
      }
    }
    number_results();
  }

 private:
  void classify(int reg, bool is_live_outside) {
    Register& entry = body_.registers[reg];
    const std::optional<int> real = pool_.find(entry.names.front());
    const RegisterName name = pool_.resolve(entry.names.front());
    entry.file = real ? pool_.registers[*real].file : file_of(reg);
    // A view that the machine does not offer is a real register all the same, like `sp` or `x30`.
    const bool can_move = pool_.is_named(entry.file) && !entry.is_implicit &&
                          (!name.view || (real && name.has_number));
    entry.is_assigned = can_move && !entry.writers.empty();
    entry.is_view = name.view.has_value();
    entry.is_reserved = !entry.is_assigned && !entry.is_implicit;
    needs_home_.push_back(real ? is_live_outside || !file_.live_out || !entry.is_assigned
                               : can_move && is_live_outside);
    if (real) {
      pool_.registers[*real].is_typed = true;
      if (needs_home_.back()) {
        house(reg, *real);
      }
    }
    for (const int op : entry.writers) {
      Instruction& instruction = body_.instructions[op];
      Write& write = instruction.writes[instruction.write_index(reg)];
      write.file = entry.file;
      write.is_result = entry.is_assigned;
      write.is_in_place = write.is_in_place || !entry.is_assigned;
      write.offset = write.is_in_place ? 0 : write.offset;
    }
  }

  /// A write in place follows the others, so that a stepped pointer stays where it was computed.
  int file_of(int reg) const {
    const Register& entry = body_.registers[reg];
    std::optional<int> file;
    for (const int op : entry.writers) {
      const Write& write = body_.instructions[op].write_of(reg);
      if (write.is_in_place || entry.is_implicit) {
        continue;
      }
      if (file && file != write.file) {
        source_.fail(file_.statements[op].opcode.offset,
                     fmt::format("{} is written in both {} and {}; give the two values two names",
                                 io::quote(entry.names.front()), io::quote(pool_.file_name(*file)),
                                 io::quote(pool_.file_name(write.file))));
      }
      file = write.file;
    }
    if (file || entry.writers.empty()) {
      return file.value_or(entry.file);
    }
    return body_.instructions[entry.writers.front()].write_of(reg).file;
  }

  void house(int reg, int real) {
    RealRegister& home = pool_.registers[real];
    if (home.owner && home.owner != reg) {
      source_.fail(fmt::format("{} and {} are both the machine's register {}",
                               io::quote(body_.registers[*home.owner].names.front()),
                               io::quote(body_.registers[reg].names.front()),
                               io::quote(home.name)));
    }
    home.owner = reg;
    body_.registers[reg].home = home.name;
  }

  /// One that the listing does not name, if there is any.
  int free_register_for(int reg) const {
    const Register& entry = body_.registers[reg];
    for (const bool is_typed : {false, true}) {
      for (int real = 0; real < count(pool_.registers); ++real) {
        const RealRegister& candidate = pool_.registers[real];
        if (!candidate.owner && candidate.is_typed == is_typed && pool_.suits(entry, real)) {
          return real;
        }
      }
    }
    source_.fail(fmt::format(
        "{} has no register left for {}: each name that is live into or out of the loop takes one",
        io::quote(pool_.file_name(entry.file)), io::quote(entry.names.front())));
  }

  /// Homes that are chosen one by one would not lie side by side. If one member of a list needs a
  /// home chosen, all of them get one.
  void house_list(int op, const std::vector<Term>& list) {
    const auto is_homeless = [&](const Term& member) {
      return needs_home_[member.reg] && body_.registers[member.reg].home.empty();
    };
    if (std::ranges::none_of(list, is_homeless)) {
      return;
    }
    for (const std::vector<int>& row : pool_.rows_for(body_, list)) {
      const auto is_open = [&](const Term& member, int real) {
        const Register& entry = body_.registers[member.reg];
        const std::optional<int> owner = pool_.registers[real].owner;
        return owner ? owner == member.reg
                     : entry.home.empty() && (entry.is_assigned || needs_home_[member.reg]);
      };
      if (std::ranges::equal(list, row, is_open)) {
        for (int at = 0; at < count(list); ++at) {
          if (body_.registers[list[at].reg].home.empty()) {
            house(list[at].reg, row[at]);
          }
        }
        return;
      }
    }
    source_.fail(file_.statements[op].opcode.offset,
                 "no consecutive registers are free for this list");
  }

  /// In the order in which they are typed.
  void number_results() {
    for (Instruction& instruction : body_.instructions) {
      std::vector<bool> is_numbered(instruction.writes.size());
      int results = 0;
      const auto number = [&](int index) {
        if (instruction.writes[index].is_result && !is_numbered[index]) {
          instruction.writes[index].result = results++;
          is_numbered[index] = true;
        }
      };
      for (const Fragment& fragment : instruction.text) {
        if (fragment.gap == Fragment::Gap::write) {
          number(fragment.index);
        }
      }
      for (int index = 0; index < count(instruction.writes); ++index) {
        number(index);
      }
      assert(results == std::ranges::count_if(instruction.writes, &Write::is_result));
    }
  }

  const io::Source& source_;
  const syntax::File& file_;
  RegisterPool& pool_;
  Body& body_;
  std::vector<bool> needs_home_;  // By register.
};

}  // namespace

void place_registers(const io::Source& source, const syntax::File& file,
                     const std::vector<bool>& is_declared, RegisterPool& pool, Body& body) {
  Placer(source, file, pool, body).place(is_declared);
}

}  // namespace loopfold::listing
