#include <algorithm>
#include <cassert>
#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "io/listing/dependences.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

/// What takes a pass over the whole body to find out.
struct RegisterFacts {
  explicit RegisterFacts(const Body& body) : is_live_in(live_in_registers(body)) {
    if (!body.has_real_registers) {
      return;
    }
    for (const Instruction& instruction : body.instructions) {
      for (const Term& read : instruction.reads) {
        used_values.emplace(read.writer, read.reg);
      }
      for (const Write& write : instruction.writes) {
        if (write.is_in_place) {
          used_values.emplace(write.previous.writer, write.reg);
        }
      }
    }
    for (int reg = 0; reg < count(body.registers); ++reg) {
      is_always_in_place.push_back(body.is_always_in_place(reg));
    }
  }

  std::vector<bool> is_live_in;
  std::vector<bool> is_always_in_place;
  std::set<std::pair<int, int>> used_values;  // Writer and register.
};

/// The dependences that one instruction's reads and writes cause, each with its largest latency.
class OwnDependences {
 public:
  OwnDependences(const Body& body, const RegisterFacts& facts, int op)
      : body_(body), facts_(facts), op_(op) {}

  void append_to(std::vector<Dependence>& dependences) {
    for (const Term& read : body_.instructions[op_].reads) {
      if (read.writer != no_writer) {
        add_flow(read, body_.write_of(read).latency, true);
        add_anti(read);
      }
    }
    for (const Write& write : body_.instructions[op_].writes) {
      if (write.is_in_place) {
        add_output(write);
      }
      if (body_.registers[write.reg].is_assigned) {
        guard_home(write);
        hold_if_unread(write);
      }
    }
    for (const auto& [key, dependence] : found_) {
      const auto data = found_.find(
          {dependence.to, dependence.from, dependence.distance, DependenceKind::data, 0});
      if (dependence.kind == DependenceKind::data || data == found_.end() ||
          data->second.latency < dependence.latency) {
        dependences.push_back(dependence);
      }
    }
  }

 private:
  Dependence& add(const Dependence& wanted) {
    assert(wanted.distance >= 0 && wanted.latency >= 0);
    const Key key{wanted.to, wanted.from, wanted.distance, wanted.kind, wanted.result};
    Dependence& dependence = found_.try_emplace(key, wanted).first->second;
    dependence.latency = std::max(dependence.latency, wanted.latency);
    return dependence;
  }

  void add_order(int from, int to, Time latency, int distance) {
    add({from, to, latency, distance, DependenceKind::order});
  }

  /// A `data` dependence keeps the writer's result live, so other values get an `order` one. That
  /// does not chain, so it waits out a combinational delay for one more cycle.
  Dependence& add_flow(const Term& value, Time latency, bool is_needed) {
    const Write& write = body_.write_of(value);
    if (is_needed && write.is_result) {
      return add(
          {value.writer, op_, latency, value.distance, DependenceKind::data, {}, write.result});
    }
    const bool may_be_late = is_needed && write.has_delay_out && value.distance == 0;
    return add({value.writer, op_, latency + (may_be_late ? 1 : 0), value.distance,
                DependenceKind::order});
  }

  /// A register can be written again in the very cycle of its last read.
  void add_anti(const Term& read) {
    const Term next = body_.next_write(read.writer, read.reg);
    if (next.writer != op_ && body_.write_of(next).is_in_place) {
      add_order(op_, next.writer, 0, next.distance - read.distance);
    }
  }

  /// The later write must finish later. Whoever reads it then finds either value complete.
  void add_output(const Write& write) {
    const Time earlier = body_.write_of(write.previous).latency;
    const bool is_assigned = body_.registers[write.reg].is_assigned;
    Dependence& flow = add_flow(write.previous, std::max<Time>(1, earlier - write.latency + 1),
                                write.is_conditional || is_assigned);
    if (is_assigned) {
      assert(flow.kind == DependenceKind::data);
      flow.in_place = write.result;
    }
  }

  /// Only the values of one name get its home. The last must be the last written there, and none
  /// may come before the value that the loop begins with, which is that of iteration -1.
  void guard_home(const Write& write) {
    const Register& entry = body_.registers[write.reg];
    if (entry.home.empty() || facts_.is_always_in_place[write.reg]) {
      return;
    }
    const int last = entry.writers.back();
    if (op_ == last) {
      add_order(op_, op_, 1, 1);  // It binds only the copies of an unrolled loop.
    } else if (!write.is_in_place) {
      const Time lead = write.offset - body_.instructions[last].write_of(write.reg).offset;
      add_order(op_, last, std::max<Time>(1 + lead, 0), 0);
      if (facts_.is_live_in[write.reg]) {
        add_order(last, op_, std::max<Time>(1 - lead, 0), 1);
      }
    }
  }

  /// A value without a reader would free its register before it arrives there, and then overwrite
  /// another. The next write of its name stands in for the reader.
  void hold_if_unread(const Write& write) {
    const Register& entry = body_.registers[write.reg];
    const bool is_alone = !entry.home.empty() && entry.writers.size() == 1;
    if (write.latency > write.offset + 1 && !is_alone &&
        !facts_.used_values.contains({op_, write.reg})) {
      const Term next = body_.next_write(op_, write.reg);
      add({op_, next.writer, write.latency, next.distance, DependenceKind::data, {}, write.result});
    }
  }

  using Key = std::tuple<int, int, std::int64_t, DependenceKind, int>;  // To, from, distance.

  const Body& body_;
  const RegisterFacts& facts_;
  int op_;
  std::map<Key, Dependence> found_;
};

}  // namespace

std::vector<Dependence> register_dependences(const Body& body) {
  const RegisterFacts facts(body);
  std::vector<Dependence> dependences;
  for (int op = 0; op < count(body.instructions); ++op) {
    OwnDependences(body, facts, op).append_to(dependences);
  }
  return dependences;
}

}  // namespace loopfold::listing
