#include "solver/engines/exact/slots/slot_variables.hpp"

#include <algorithm>

namespace loopfold::exact {
namespace {

using search::holds;
using search::Literal;

std::vector<int> number_modes(const Problem& tasks) {
  std::vector<int> first{0};
  for (const Operation& task : tasks.operations) {
    first.push_back(first.back() + count(task.alternatives));
  }
  return first;
}

}  // namespace

int count_items(const Problem& tasks) {
  int items = 0;
  for (const Operation& task : tasks.operations) {
    items += 1 + count(task.alternatives);
  }
  return items;
}

SlotVariables::SlotVariables(search::Solver& solver, const Problem& tasks,
                             const DistanceMatrix& matrix)
    : solver_(solver),
      first_mode_(number_modes(tasks)),
      times_(add_times(matrix)),
      grid_(add_grid(matrix)),
      modes_(solver.add_booleans(first_mode_.back())) {}

search::Variables SlotVariables::add_times(const DistanceMatrix& matrix) {
  const Time ii = matrix.subproblem.ii;
  solver_.reserve(matrix.size() + (tasks() + first_mode_.back()) * static_cast<int>(ii + 1));
  for (int node = 0; node < matrix.size(); ++node) {
    shift_ = std::max(shift_, ceil_div(-matrix.earliest(node), ii) * ii);
  }
  search::Variables times;
  for (int node = 0; node < matrix.size(); ++node) {
    times.push_back(
        solver_.add_variable(matrix.earliest(node) + shift_, matrix.latest(node) + shift_));
  }
  return times;
}

Grid SlotVariables::add_grid(const DistanceMatrix& matrix) {
  const int ii = static_cast<int>(matrix.subproblem.ii);
  search::Variables cells;
  const auto add_item = [&](int task) {
    const Time first = floor_mod(matrix.earliest(task), ii);
    const Time width = matrix.latest(task) - matrix.earliest(task);
    for (int slot = 0; slot < ii; ++slot) {
      const bool in_window = slot - first + (slot < first ? ii : 0) <= width;
      cells.push_back(solver_.add_variable(0, in_window ? 1 : 0));
    }
  };
  for (int task = 0; task < tasks(); ++task) {
    add_item(task);
  }
  for (int task = 0; task < tasks(); ++task) {
    for (int alternative = 0; alternative < modes(task); ++alternative) {
      add_item(task);
    }
  }
  return {ii, cells};
}

void SlotVariables::add_mode_clauses(const Footprints& footprints) const {
  for (int task = 0; task < tasks(); ++task) {
    std::vector<Literal> some_mode;
    for (int alternative = 0; alternative < modes(task); ++alternative) {
      const Literal chosen = holds(mode(task, alternative));
      for (const Literal other : some_mode) {
        solver_.add_clause({!chosen, !other});
      }
      some_mode.push_back(chosen);
      link_mode(task, alternative);
      if (!footprints.fits_alone(task, alternative)) {
        solver_.add_clause({!chosen});
      }
    }
    if (modes(task) > 0 || !footprints.fits_alone(task, 0)) {
      solver_.add_clause(some_mode);
    }
    for (int slot = 0; modes(task) > 0 && slot < grid_.ii(); ++slot) {
      std::vector<Literal> in_some_mode{!grid_.at(task, slot)};
      for (int alternative = 0; alternative < modes(task); ++alternative) {
        in_some_mode.push_back(grid_.at(item_of(task, alternative), slot));
      }
      solver_.add_clause(in_some_mode);
    }
  }
}

void SlotVariables::link_mode(int task, int alternative) const {
  const Literal chosen = holds(mode(task, alternative));
  std::vector<Literal> in_some_slot{!chosen};
  for (int slot = 0; slot < grid_.ii(); ++slot) {
    const Literal both = grid_.at(item_of(task, alternative), slot);
    solver_.add_clause({!both, chosen});
    solver_.add_clause({!both, grid_.at(task, slot)});
    solver_.add_clause({both, !chosen, !grid_.at(task, slot)});
    in_some_slot.push_back(both);
  }
  solver_.add_clause(in_some_slot);
}

Assignment SlotVariables::read() const {
  const search::Trail& trail = solver_.trail();
  Assignment assignment;
  for (int node = 0; node < times_.size(); ++node) {
    assignment.times.push_back(trail.low(times_[node]) - shift_);
  }
  for (int task = 0; task < tasks(); ++task) {
    int chosen = 0;
    while (chosen + 1 < modes(task) && !trail.is_true(holds(mode(task, chosen)))) {
      ++chosen;
    }
    assignment.modes.push_back(chosen);
  }
  return assignment;
}

void SlotVariables::prefer(const Assignment& assignment) const {
  for (int node = 0; node < times_.size(); ++node) {
    solver_.prefer(times_[node], assignment.times[node] + shift_);
  }
  for (int task = 0; task < tasks(); ++task) {
    const int own = grid_.slot_of(assignment.times[task]);
    for (int slot = 0; slot < grid_.ii(); ++slot) {
      solver_.prefer(grid_.view(task, slot), slot == own ? 1 : 0);
    }
    for (int alternative = 0; alternative < modes(task); ++alternative) {
      solver_.prefer(mode(task, alternative), alternative == assignment.modes[task] ? 1 : 0);
    }
  }
}

void SlotVariables::assign(const Assignment& assignment, search::Solution& solution) const {
  for (int node = 0; node < times_.size(); ++node) {
    solution.set(times_[node], assignment.times[node] + shift_);
  }
  for (int task = 0; task < tasks(); ++task) {
    const auto place = [&](int item, bool is_used) {
      for (int slot = 0; slot < grid_.ii(); ++slot) {
        solution.set(grid_.at(item, slot),
                     is_used && slot == grid_.slot_of(assignment.times[task]));
      }
    };
    place(task, true);
    for (int alternative = 0; alternative < modes(task); ++alternative) {
      const bool chosen = alternative == assignment.modes[task];
      place(item_of(task, alternative), chosen);
      solution.set(holds(mode(task, alternative)), chosen);
    }
  }
}

}  // namespace loopfold::exact
