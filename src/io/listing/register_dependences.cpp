#include <algorithm>
#include <map>
#include <tuple>

#include "io/listing/dependences.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

/// The dependences that one instruction's reads and writes cause, each with its largest latency.
class OwnDependences {
 public:
  OwnDependences(const Body& body, int op) : body_(body), op_(op) {}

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
    }
    for (const auto& [key, latency] : latencies_) {
      const auto& [to, from, distance, kind] = key;
      const auto data = latencies_.find({to, from, distance, DependenceKind::data});
      if (kind == DependenceKind::data || data == latencies_.end() || data->second < latency) {
        dependences.push_back({from, to, latency, distance, kind});
      }
    }
  }

 private:
  void add(int from, int to, Time latency, int distance, DependenceKind kind) {
    Time& largest = latencies_.try_emplace({to, from, distance, kind}, latency).first->second;
    largest = std::max(largest, latency);
  }

  /// A `data` dependence keeps the writer's result live, so other values get an `order` one.
  void add_flow(const Term& value, Time latency, bool is_needed) {
    const bool is_data = is_needed && body_.write_of(value).is_result;
    add(value.writer, op_, latency, value.distance,
        is_data ? DependenceKind::data : DependenceKind::order);
  }

  /// A register can be written again in the very cycle of its last read.
  void add_anti(const Term& read) {
    const std::vector<int>& writers = body_.registers[read.reg].writers;
    const auto later = std::ranges::upper_bound(writers, read.writer);
    const int next = later == writers.end() ? writers.front() : *later;
    if (next != op_ && body_.instructions[next].write_of(read.reg).is_in_place) {
      add(op_, next, 0, (later == writers.end() ? 1 : 0) - read.distance, DependenceKind::order);
    }
  }

  /// The later write must finish later. Whoever reads it then finds either value complete.
  void add_output(const Write& write) {
    const Time earlier = body_.write_of(write.previous).latency;
    add_flow(write.previous, std::max<Time>(1, earlier - write.latency + 1), write.is_conditional);
  }

  const Body& body_;
  int op_;
  std::map<std::tuple<int, int, int, DependenceKind>, Time> latencies_;  // To, from, distance.
};

}  // namespace

std::vector<Dependence> register_dependences(const Body& body) {
  std::vector<Dependence> dependences;
  for (int op = 0; op < count(body.instructions); ++op) {
    OwnDependences(body, op).append_to(dependences);
  }
  return dependences;
}

}  // namespace loopfold::listing
