// A value that lives for more than one II rotates through several registers. Their number divides
// the unroll factor, so every pass of the kernel uses the same names. The rotation is phased so
// that the last iteration writes the listing's own name, and no copy is needed after the loop.
// A write in place stays in the register of the value that it replaces, so the two rotate together.
#include "io/views/renaming.hpp"

#include <algorithm>
#include <cassert>

#include "io/views/spelling.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {

Renaming::Renaming(const Problem& problem, const listing::Body& body, const Schedule& schedule)
    : problem_(problem), body_(body) {
  assert(!body.has_real_registers && body.instructions.size() == schedule.starts.size());
  for (const listing::Instruction& instruction : body.instructions) {
    memberships_.emplace_back(instruction.writes.size());
  }
  find_webs();
  count_copies(schedule);
}

void Renaming::find_webs() {
  for (int reg = 0; reg < count(body_.registers); ++reg) {
    const std::vector<int>& writers = body_.registers[reg].writers;
    const auto is_in_place = [&](int op) {
      return body_.instructions[op].write_of(reg).is_in_place;
    };
    const int size = count(writers);
    const int found =
        static_cast<int>(std::ranges::find_if_not(writers, is_in_place) - writers.begin());
    const int first = found == size ? 0 : found;
    for (int at = first; at < first + size; ++at) {
      const int op = writers[at % size];
      const listing::Instruction& instruction = body_.instructions[op];
      if (at == first || !is_in_place(op)) {
        webs_.push_back({reg, instruction.write_of(reg).file});
        heads_.push_back(is_in_place(op) ? listing::no_writer : op);
      }
      webs_.back().has_last_write = webs_.back().has_last_write || op == writers.back();
      memberships_[op][instruction.write_index(reg)] = {count(webs_) - 1, at / size};
    }
  }
}

/// A register can be written again in the very cycle of its last read. The dependences keep a web
/// that goes round the loop in one register.
void Renaming::count_copies(const Schedule& schedule) {
  const auto hold_until = [&](const Membership& member, Wide cycle) {
    if (const int head = heads_[member.web]; head != listing::no_writer) {
      const Time span = saturate(cycle + Wide{member.lag} * schedule.ii - schedule.starts[head]);
      webs_[member.web].copies = std::max(webs_[member.web].copies, ceil_div(span, schedule.ii));
    }
  };
  for (int op = 0; op < count(body_.instructions); ++op) {
    const Wide start = schedule.starts[op];
    for (const listing::Term& read : body_.instructions[op].reads) {
      if (read.writer != listing::no_writer) {
        const Membership& member = membership(read.writer, read.reg);
        const int head = heads_[member.web];
        const Time spared = head == listing::no_writer ? 0 : offset_of(head, read.reg);
        hold_until(member, start + Wide{read.distance} * schedule.ii - spared);
      }
    }
    for (const listing::Write& write : body_.instructions[op].writes) {
      const Membership& member = membership(op, write.reg);
      if (const int head = heads_[member.web]; head != listing::no_writer) {
        // The register's next web must start later and finish later.
        const Time excess = write.latency - body_.instructions[head].write_of(write.reg).latency;
        hold_until(member, start + 1 + std::max<Time>(excess, 0));
      }
    }
  }
}

std::int64_t Renaming::unroll_factor() const {
  return webs_.empty() ? 1 : std::ranges::max(webs_, {}, &Web::copies).copies;
}

void Renaming::choose_names(std::int64_t trips, Code& code) {
  trips_ = trips;
  FreshNames fresh(body_);
  fresh.name_counts(code);
  for (Web& web : webs_) {
    std::int64_t number = web.copies;
    while (number <= trips && code.unroll % number != 0) {
      ++number;
    }
    if (web.has_last_write) {
      web.suffixes.emplace_back();
    }
    // A short run has no use for more than its iterations and the one before them.
    while (count(web.suffixes) < std::min(number, trips + 1)) {
      web.suffixes.push_back(fresh.suffix_for(body_.registers[web.reg].names));
    }
  }
}

RegisterPlan Renaming::plan() const {
  RegisterPlan plan;
  const std::vector<bool> is_live_in = listing::live_in_registers(body_);
  for (int reg = 0; reg < count(body_.registers); ++reg) {
    const listing::Register& entry = body_.registers[reg];
    const std::string& name = entry.names.front();
    if (is_live_in[reg]) {
      plan.live_in.push_back(name);
    }
    if (!entry.writers.empty()) {
      plan.live_out.push_back(name);
      const std::string& on_entry = suffix(entry.writers.back(), reg, -1);
      if (is_live_in[reg] && !on_entry.empty()) {
        plan.copies.emplace_back(name + on_entry, name);
      }
    }
  }
  std::vector<std::int64_t> needed(problem_.register_files.size());
  for (const Web& web : webs_) {
    const listing::Register& entry = body_.registers[web.reg];
    if (!entry.is_implicit && !entry.is_reserved && web.file < count(needed)) {
      needed[web.file] += count(web.suffixes);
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
  const auto name_of = [&](const std::string& typed, const listing::Term& value) {
    return block.part == Part::remainder || value.writer == listing::no_writer
               ? typed
               : typed + suffix(value.writer, value.reg, issue.iteration - value.distance);
  };
  return instruction_text(body_, issue.op, issue.iteration - block.counter, name_of);
}

/// The cycles after its start for which a write leaves its register to the value before.
Time Renaming::offset_of(int writer, int reg) const {
  const listing::Write& write = body_.instructions[writer].write_of(reg);
  return write.is_result ? std::min(results_of(problem_.operations[writer])[write.result].offset,
                                    write.latency - 1)
                         : 0;
}

const Renaming::Membership& Renaming::membership(int writer, int reg) const {
  return memberships_[writer][body_.instructions[writer].write_index(reg)];
}

const std::string& Renaming::suffix(int writer, int reg, std::int64_t iteration) const {
  const auto& [web, lag] = membership(writer, reg);
  const std::vector<std::string>& suffixes = webs_[web].suffixes;
  assert(!suffixes.empty());
  return suffixes[floor_mod(iteration - lag - (trips_ - 1), count(suffixes))];
}

}  // namespace loopfold::views
