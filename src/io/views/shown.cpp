#include "io/views/shown.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <span>
#include <tuple>

#include "loopfold/error.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/features.hpp"
#include "solver/verify/arrivals.hpp"
#include "solver/verify/issue_order.hpp"

namespace loopfold::views {
namespace {

int register_of(const Problem& problem, const Schedule& schedule, ResultOf of) {
  const Operation& operation = problem.operations[of.operation];
  const RegisterFile& file = problem.register_files[results_of(operation)[of.result].register_file];
  const bool is_listed = of.operation < count(schedule.registers) &&
                         of.result < count(schedule.registers[of.operation]);
  const int index = is_listed ? schedule.registers[of.operation][of.result] : -1;
  if (index < 0 || index >= count(file.registers)) {
    throw Error(fmt::format("result {} of operation '{}' has no register of '{}'", of.result,
                            operation.name, file.name));
  }
  return index;
}

}  // namespace

Schedule aligned(const Problem& unrolled, Schedule schedule) {
  assert(schedule.starts.size() == unrolled.operations.size());
  schedule.unroll = 1;
  schedule.alternatives.resize(schedule.starts.size());
  schedule.issue_slots.resize(unrolled.issue_width ? schedule.starts.size() : 0);
  if (!schedule.starts.empty() && !model::Features(unrolled).has_stage_rules()) {
    const Time earliest = std::ranges::min(schedule.starts);
    for (Time& start : schedule.starts) {
      start -= earliest;
    }
  }
  return schedule;
}

std::vector<Occupant> occupants(const Problem& problem, const Schedule& schedule) {
  assert(schedule.ii >= 1 && schedule.starts.size() == problem.operations.size());
  std::vector<Occupant> found;
  std::vector<std::vector<int>> places(problem.operations.size());  // By result, into `found`.
  const int width = problem.issue_width.value_or(1);
  for (int op = 0; op < count(problem.operations); ++op) {
    const Time issued = problem.issue_width ? floor_mod(schedule.starts[op], schedule.ii) * width +
                                                  model::issue_slot_of(schedule, op)
                                            : schedule.starts[op];
    for (const Value& value : results_of(problem.operations[op])) {
      const ResultOf of{op, count(places[op])};
      const bool is_named = !problem.register_files[value.register_file].registers.empty();
      places[op].push_back(is_named ? count(found) : -1);
      if (is_named) {
        found.push_back({of, value.register_file, register_of(problem, schedule, of),
                         saturate(Wide{issued} + value.offset)});
      }
    }
  }
  for (const Dependence& read : problem.dependences) {
    const std::vector<int>& results = places[read.from];
    if (read.kind == DependenceKind::data && !results.empty() && results[read.result] >= 0) {
      Occupant& occupant = found[results[read.result]];
      const Time offset = results_of(problem.operations[read.from])[read.result].offset;
      occupant.cycles = std::max(
          occupant.cycles, saturate(model::positions_apart(problem, schedule, read) - offset));
    }
  }
  std::ranges::sort(found, {}, [&](const Occupant& one) {
    return std::tuple(one.file, one.index, floor_mod(one.first, schedule.ii * width),
                      one.value.operation, one.value.result);
  });
  return found;
}

Chain longest_chain(const Problem& problem, const Schedule& schedule) {
  const std::vector<model::Arrival> arrivals = model::arrivals(problem, schedule);
  Chain chain;
  for (int op = 0; op < count(arrivals); ++op) {
    const std::int64_t done =
        arrivals[op].thousandths + model::thousandths(problem.operations[op].delay_in);
    if (done > chain.thousandths) {
      chain = {{op}, done};
    }
  }
  // Each step back takes the delay of one operation off the arrival, until none is left.
  std::int64_t left = chain.operations.empty() ? 0 : arrivals[chain.operations[0]].thousandths;
  while (left > 0 && arrivals[chain.operations.back()].last_from >= 0 &&
         chain.operations.size() <= arrivals.size()) {
    chain.operations.push_back(arrivals[chain.operations.back()].last_from);
    left -= model::thousandths(problem.operations[chain.operations.back()].delay_out);
  }
  std::ranges::reverse(chain.operations);
  return chain;
}

std::string chain_text(const Problem& problem, const Chain& chain) {
  constexpr int most_at_each_end = 3;
  const int size = count(chain.operations);
  std::string text;
  for (int at = 0; at < size; ++at) {
    if (at < most_at_each_end || at >= size - most_at_each_end) {
      text += (at == 0 ? "" : " -> ") + problem.operations[chain.operations[at]].name;
    } else if (at == most_at_each_end) {
      text += " -> ...";
    }
  }
  return text;
}

}  // namespace loopfold::views
