// Writes MiniZinc data for the cyclic RCPSP. The format fixes the durations: 0 for the first and
// last task, 1 for the others. A loop of one-cycle operations therefore gains those two tasks,
// which changes neither its II nor its length. Names and kinds bind no schedule here, and survive
// as comments.
#include <fmt/core.h>

#include <string>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/losses.hpp"
#include "io/formats/text.hpp"
#include "loopfold/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::io {
namespace {

bool has_end_tasks(const Problem& problem) {
  const auto& operations = problem.operations;
  return operations.empty() ||
         (operations.front().duration == 0 && operations.back().duration == 0);
}

void refuse_dzn_losses(const Problem& problem) {
  Losses losses(problem, model::supported::by_dzn);
  const int last = count(problem.operations) - 1;
  for (int i = 0; i <= last; ++i) {
    const bool is_end_task = has_end_tasks(problem) && (i == 0 || i == last);
    if (!is_end_task && problem.operations[i].duration != 1) {
      losses.add("durations other than 1", problem.operations[i]);
    }
  }
  losses.refuse("dzn");
  if ((problem.operations.size() + 2) * problem.resources.size() > max_file_items) {
    throw Error(fmt::format("as dzn, the demands would be more than the limit of {} numbers",
                            max_file_items));
  }
}

Problem with_end_tasks(Problem problem) {
  const int size = count(problem.operations);
  problem.operations.insert(problem.operations.begin(), {"(start)", 0});
  const int end = problem.add_operation({"(end)", 0});
  for (Dependence& dependence : problem.dependences) {
    ++dependence.from;
    ++dependence.to;
  }
  for (int task = 1; task <= size; ++task) {
    problem.add_dependence({0, task, 0});
    problem.add_dependence({task, end, 1});
  }
  return problem;
}

struct DznRow {
  std::vector<std::int64_t> numbers;
  std::string comment = {};
};

std::string comma_separated(const std::vector<std::int64_t>& numbers) {
  std::string text;
  for (const std::int64_t number : numbers) {
    text.append(text.empty() ? "" : ", ").append(std::to_string(number));
  }
  return text;
}

std::string dzn_table(const std::vector<DznRow>& rows, std::size_t width) {
  if (rows.empty() || width == 0) {
    return fmt::format("array2d(1..{}, 1..{}, [])", rows.size(), width);
  }
  std::string text = "[";
  for (const DznRow& row : rows) {
    text += "| " + comma_separated(row.numbers);
    text += row.comment.empty() ? "" : "  % " + printable(row.comment);
    text += "\n        ";
  }
  return text + "|]";
}

std::string dzn_resources(const Problem& problem) {
  std::string legend;
  std::vector<std::int64_t> capacities;
  for (const Resource& resource : problem.resources) {
    capacities.push_back(resource.capacity);
    if (const std::string own = fmt::format("r{}", capacities.size()); resource.name != own) {
      legend += fmt::format("% {}: {}\n", own, printable(resource.name));
    }
  }
  return fmt::format("{}n_res = {};\nrcap = [{}];\n", legend, capacities.size(),
                     comma_separated(capacities));
}

std::string dzn_tasks(const Problem& problem) {
  std::vector<DznRow> rows;
  for (const Operation& operation : problem.operations) {
    DznRow& row = rows.emplace_back(DznRow{std::vector<std::int64_t>(problem.resources.size())});
    for (const Use& use : operation.uses) {
      row.numbers[use.resource] += use.amount;
    }
    if (operation.name != std::to_string(rows.size())) {
      row.comment = fmt::format("{}: {}", rows.size(), operation.name);
    }
  }
  return fmt::format("n_tasks = {};\nrreq = {};\n", rows.size(),
                     dzn_table(rows, problem.resources.size()));
}

std::string dzn_precedences(const Problem& problem) {
  std::vector<DznRow> rows;
  rows.reserve(problem.dependences.size());
  for (const auto& [from, to, latency, distance, kind, late, result, in_place, forwarded_at] :
       problem.dependences) {
    rows.push_back(
        {{from + 1, to + 1, latency, distance}, kind == DependenceKind::order ? "order" : ""});
  }
  return fmt::format("n_prec = {};\nprec = {};\n", rows.size(), dzn_table(rows, 4));
}

}  // namespace

std::string write_dzn(const Problem& problem) {
  refuse_dzn_losses(problem);
  const Problem tasks = has_end_tasks(problem) ? problem : with_end_tasks(problem);
  const std::string title = problem.name.empty() ? "" : "% " + printable(problem.name) + "\n";
  return title + dzn_resources(tasks) + dzn_tasks(tasks) + dzn_precedences(tasks);
}

}  // namespace loopfold::io
