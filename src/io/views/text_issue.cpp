#include "io/views/text_issue.hpp"

#include <fmt/core.h>

#include <map>
#include <vector>

#include "io/views/text_table.hpp"
#include "loopfold/error.hpp"
#include "loopfold/text.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/verify/issue_order.hpp"

namespace loopfold::views::terminal {

std::string issue_table(const Problem& problem, const Schedule& schedule) {
  std::vector<std::string> misfits;
  model::check_issue_shape(problem, schedule, misfits);
  if (!misfits.empty()) {
    throw Error(misfits.front());
  }
  if (!problem.issue_width || problem.operations.empty()) {
    return "";
  }
  const int width = *problem.issue_width;
  // A row begins at each slot that issues something, and after it.
  std::map<Time, std::vector<Words>> rows = {{0, std::vector<Words>(width)}};
  std::vector<Time> issued(width);
  for (int op = 0; op < count(problem.operations); ++op) {
    const Time slot = floor_mod(schedule.starts[op], schedule.ii);
    const int issue_slot = model::issue_slot_of(schedule, op);
    rows.try_emplace(slot, width)
        .first->second[issue_slot]
        .push_back(fmt::format("{}[{}]", printable(problem.operations[op].name),
                               floor_div(schedule.starts[op], schedule.ii)));
    rows.try_emplace((slot + 1) % schedule.ii, width);
    ++issued[issue_slot];
  }
  std::vector<TableColumn> columns = {{.cells = {{"slot"}}}};
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const Time last = (std::next(row) == rows.end() ? schedule.ii : std::next(row)->first) - 1;
    columns.front().cells.push_back(
        {last == row->first ? std::to_string(last) : fmt::format("{}-{}", row->first, last)});
  }
  columns.front().cells.push_back({"busy"});
  for (int issue_slot = 0; issue_slot < width; ++issue_slot) {
    TableColumn column{.cells = {{fmt::format("issue {}", issue_slot)}}};
    for (const auto& [slot, cells] : rows) {
      column.cells.push_back(cells[issue_slot]);
    }
    column.cells.push_back({fmt::format("{}%", 100 * issued[issue_slot] / schedule.ii)});
    columns.push_back(std::move(column));
  }
  return '\n' + lay_out(columns);
}

}  // namespace loopfold::views::terminal
