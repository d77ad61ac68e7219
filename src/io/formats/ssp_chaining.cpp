// CIRCT adds and compares these times in single precision, where an exact sum may fall short of the
// rounded one. So they are written as it would add them, and read with a margin for its rounding.
// Whether the schedule meets the clock is the verifier's question, which it answers exactly.
#include "io/formats/ssp_chaining.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>

#include "io/formats/ssp.hpp"
#include "io/formats/text.hpp"
#include "solver/verify/arrivals.hpp"

namespace loopfold::io::ssp {
namespace {

std::string real_literal(float time) {
  std::array<char, 64> digits{};
  const auto written =
      std::to_chars(digits.data(), digits.data() + digits.size(), time, std::chars_format::fixed);
  const std::string text(digits.data(), written.ptr);
  return text.find('.') == std::string::npos ? text + ".0" : text;
}

bool is_clearly_after(double time, double other) {
  constexpr double rounding_margin = 1e-5;
  return time > other * (1 + rounding_margin);
}

}  // namespace

std::vector<std::string> starts_within_cycle(const Problem& problem, const Schedule& schedule) {
  const std::vector<model::Arrival> arrivals = model::arrivals(problem, schedule);
  std::vector<Dependence> chained = problem.dependences;
  std::erase_if(chained, [&](const Dependence& one) { return !model::chains(one, schedule); });
  std::ranges::sort(chained, {}, [&](const Dependence& one) {
    return one.latency == 0 ? arrivals[one.from].rank : -1;
  });
  std::vector<float> times(problem.operations.size());
  for (const Dependence& one : chained) {
    const auto delay = static_cast<float>(problem.operations[one.from].delay_out);
    times[one.to] = std::max(times[one.to], (one.latency == 0 ? times[one.from] : 0) + delay);
  }
  std::vector<std::string> literals(times.size());
  std::ranges::transform(times, literals.begin(), real_literal);
  return literals;
}

void check_starts_within_cycle(const Source& source, const Instance& instance,
                               const Problem& problem, const Schedule& schedule) {
  const auto refute = [&](std::size_t op, const std::string& cause) {
    throw MismatchError(fmt::format("{}: {}", source.place(instance.nodes[op].offset), cause));
  };
  std::vector<double> times;
  for (const Operation& operation : problem.operations) {
    const std::size_t op = times.size();
    const Property* within_cycle = find_property(instance.nodes[op].properties, "z");
    if (within_cycle == nullptr) {
      refute(op, "the solution gives this operation no start within its cycle [z<x>]");
    }
    times.push_back(read_time(source, *within_cycle));
    if (problem.clock_period &&
        is_clearly_after(times[op] + operation.delay_in, *problem.clock_period)) {
      refute(op, fmt::format("operation {} misses the clock period of {}: it starts at {} within "
                             "its cycle, and its incDelay is {}",
                             quote(operation.name), *problem.clock_period, times[op],
                             operation.delay_in));
    }
  }
  for (const Dependence& one : problem.dependences) {
    const Operation& from = problem.operations[one.from];
    const double arrival = (one.latency == 0 ? times[one.from] : 0) + from.delay_out;
    if (model::chains(one, schedule) && is_clearly_after(arrival, times[one.to])) {
      refute(one.to, fmt::format("operation {} starts at {} within its cycle, but its operand from "
                                 "{} arrives at {:.7g}",
                                 quote(problem.operations[one.to].name), times[one.to],
                                 quote(from.name), arrival));
    }
  }
}

}  // namespace loopfold::io::ssp
