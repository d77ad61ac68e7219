#include "io/views/text_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <span>
#include <vector>

#include "io/views/shown.hpp"
#include "io/views/text_table.hpp"
#include "loopfold/text.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/delays.hpp"
#include "solver/verify/arrivals.hpp"

namespace loopfold::views::terminal {
namespace {

constexpr std::size_t widest_occupants = 80;

/// "mul(2-4)", and "ld2:1(5-0)" for a second result that wraps around the kernel. Under an issue
/// order, "mul(2.1-4.0)".
std::string occupant_word(const Problem& problem, const Occupant& occupant, Time ii) {
  const Operation& operation = problem.operations[occupant.value.operation];
  std::string word = printable(operation.name);
  if (results_of(operation).size() > 1) {
    word += fmt::format(":{}", occupant.value.result);
  }
  const int width = problem.issue_width.value_or(1);
  const auto place = [&](Time time) {
    return problem.issue_width ? fmt::format("{}.{}", time / width, time % width)
                               : std::to_string(time);
  };
  const Time period = ii * width;
  const Time first = floor_mod(occupant.first, period);
  const Time last = (first + std::min(occupant.cycles, period) - 1) % period;
  return fmt::format("{}({}{})", word, place(first), first == last ? "" : "-" + place(last));
}

std::string file_table(const Problem& problem, std::span<const Occupant> held, Time ii) {
  assert(!held.empty());
  const RegisterFile& file = problem.register_files[held.front().file];
  TableColumn names{.cells = {{printable(file.name)}}};
  TableColumn values{.cells = {{"results"}}, .wrap_at = widest_occupants};
  for (int at = 0; at < count(held); ++at) {
    if (at == 0 || held[at].index != held[at - 1].index) {
      names.cells.push_back({printable(file.registers[held[at].index])});
      values.cells.emplace_back();
    }
    values.cells.back().push_back(occupant_word(problem, held[at], ii));
  }
  values.cells.push_back({fmt::format("{} of {}", names.cells.size() - 1, file.registers.size())});
  names.cells.push_back({"used"});
  return '\n' + lay_out({names, values});
}

std::string decimal(std::int64_t thousandths) {
  return fmt::format("{}", model::from_thousandths(thousandths));
}

}  // namespace

std::string register_tables(const Problem& problem, const Schedule& schedule) {
  if (schedule.registers.empty()) {
    return "";
  }
  const std::vector<Occupant> all = occupants(problem, schedule);
  std::string text;
  for (auto first = all.begin(); first != all.end();) {
    const auto end = std::ranges::upper_bound(all, first->file, {}, &Occupant::file);
    text += file_table(problem, {first, end}, schedule.ii);
    first = end;
  }
  const bool has_several =
      std::ranges::any_of(all, [](const Occupant& occupant) { return occupant.value.result > 0; });
  const char* const legend =
      problem.issue_width
          ? "\n  op(a.i-b.j) holds the register from issue slot i of slot a to j of b."
          : "\n  op(a-b) holds the register from slot a to slot b.";
  return all.empty() ? text : text + legend + (has_several ? " op:k is its result k.\n" : "\n");
}

std::string arrival_table(const Problem& problem, const Schedule& schedule) {
  if (!problem.clock_period) {
    return "";
  }
  std::vector<TableColumn> columns = {{.cells = {{"chained"}}},
                                      {.cells = {{"after"}}},
                                      {.cells = {{"arrival"}}},
                                      {.cells = {{"slack"}}}};
  const auto add_row = [&columns](const Words& row) {
    for (int column = 0; column < count(row); ++column) {
      columns[column].cells.push_back({row[column]});
    }
  };
  const std::int64_t period = model::thousandths(*problem.clock_period);
  const std::vector<model::Arrival> arrivals = model::arrivals(problem, schedule);
  std::int64_t least = period;
  for (int op = 0; op < count(arrivals); ++op) {
    const Operation& operation = problem.operations[op];
    if (const model::Arrival& arrival = arrivals[op]; arrival.last_from >= 0) {
      const auto slack = period - arrival.thousandths - model::thousandths(operation.delay_in);
      least = std::min(least, slack);
      add_row({printable(operation.name), printable(problem.operations[arrival.last_from].name),
               decimal(arrival.thousandths), decimal(slack)});
    }
  }
  if (columns.front().cells.size() == 1) {
    return "";
  }
  add_row({"least", "", "", decimal(least)});
  return '\n' + lay_out(columns);
}

}  // namespace loopfold::views::terminal
