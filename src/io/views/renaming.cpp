// A value that lives for more than one II rotates through several registers. Their number divides
// the unroll factor, so every pass of the kernel uses the same names. The rotation is phased so
// that the last iteration writes the listing's own name, and no copy is needed after the loop.
// A write in place stays in the register of the value that it replaces, so the two rotate together.
#include "io/views/renaming.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {
namespace {

class FreshNames {
 public:
  explicit FreshNames(const listing::Body& body) {
    take({body.counter}, "");
    for (const listing::Register& entry : body.registers) {
      take(entry.names, "");
    }
    take({body.words.begin(), body.words.end()}, "");
  }

  /// Nothing if all of `names` are free, and otherwise the first of `_1`, `_2`... that frees them.
  std::string suffix_for(const std::vector<std::string>& names) {
    std::string suffix;
    const auto is_taken = [&](const std::string& name) {
      return taken_.contains(io::lower_case(name + suffix));
    };
    while (std::ranges::any_of(names, is_taken)) {
      suffix = fmt::format("_{}", ++last_numbers_[names.front()]);
    }
    take(names, suffix);
    return suffix;
  }

  std::string like(const std::string& name) { return name + suffix_for({name}); }

 private:
  void take(const std::vector<std::string>& names, const std::string& suffix) {
    for (const std::string& name : names) {
      taken_.insert(io::lower_case(name + suffix));
    }
  }

  std::set<std::string> taken_;
  std::map<std::string, int> last_numbers_;
};

}  // namespace

Renaming::Renaming(const Problem& problem, const listing::Body& body, const Schedule& schedule)
    : problem_(problem), body_(body) {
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
        hold_until(membership(read.writer, read.reg), start + Wide{read.distance} * schedule.ii);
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
  code.counter_name = body_.counter.empty() ? fresh.like("done") : body_.counter;
  code.trips_name = fresh.like("n");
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
  std::set<int> read_on_entry;
  for (const listing::Instruction& instruction : body_.instructions) {
    for (const listing::Term& read : instruction.reads) {
      if (read.distance > 0) {
        read_on_entry.insert(read.reg);
      }
    }
    for (const listing::Write& write : instruction.writes) {
      if (write.is_conditional && write.previous.distance > 0) {
        read_on_entry.insert(write.reg);
      }
    }
  }
  for (int reg = 0; reg < count(body_.registers); ++reg) {
    const listing::Register& entry = body_.registers[reg];
    const std::string& name = entry.names.front();
    if (read_on_entry.contains(reg)) {
      plan.live_in.push_back(name);
    }
    if (!entry.writers.empty()) {
      plan.live_out.push_back(name);
      const std::string& on_entry = suffix(entry.writers.back(), reg, -1);
      if (read_on_entry.contains(reg) && !on_entry.empty()) {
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
  using Gap = listing::Fragment::Gap;
  const listing::Instruction& instruction = body_.instructions[issue.op];
  const bool renames = block.part != Part::remainder;
  std::string text;
  for (const listing::Fragment& fragment : instruction.text) {
    text += fragment.text;
    if (fragment.gap == Gap::offset) {
      const Wide moved = Wide{fragment.factor} * (issue.iteration - block.counter);
      text += plus_constant("", saturate(fragment.constant + moved));
    } else if (fragment.gap == Gap::write && renames) {
      text += suffix(issue.op, instruction.writes[fragment.index].reg, issue.iteration);
    } else if (fragment.gap == Gap::read && renames) {
      const listing::Term& read = instruction.reads[fragment.index];
      if (read.writer != listing::no_writer) {
        text += suffix(read.writer, read.reg, issue.iteration - read.distance);
      }
    }
  }
  return text;
}

const Renaming::Membership& Renaming::membership(int writer, int reg) const {
  return memberships_[writer][body_.instructions[writer].write_index(reg)];
}

const std::string& Renaming::suffix(int writer, int reg, std::int64_t iteration) const {
  const auto& [web, lag] = membership(writer, reg);
  const std::vector<std::string>& suffixes = webs_[web].suffixes;
  return suffixes[floor_mod(iteration - lag - (trips_ - 1), count(suffixes))];
}

}  // namespace loopfold::views
