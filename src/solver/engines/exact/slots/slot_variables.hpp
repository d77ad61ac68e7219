// The slot model's variables for where and how each task runs, and the clauses among them.
#pragma once

#include <vector>

#include "solver/core/footprint.hpp"
#include "solver/engines/exact/distance_matrix.hpp"
#include "solver/engines/exact/slots/grid.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

/// The grid's items: one for each task and one for each alternative.
int count_items(const Problem& tasks);

class SlotVariables {
 public:
  SlotVariables(search::Solver& solver, const Problem& tasks, const DistanceMatrix& matrix);

  [[nodiscard]] int tasks() const { return count(first_mode_) - 1; }
  /// Per node, its time plus `shift()`.
  [[nodiscard]] search::Variables times() const { return times_; }
  /// Whole IIs, so that no variable is negative.
  [[nodiscard]] Time shift() const { return shift_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// 0 for a task without alternatives.
  [[nodiscard]] int modes(int task) const { return first_mode_[task + 1] - first_mode_[task]; }
  /// The Boolean for one alternative.
  [[nodiscard]] search::View mode(int task, int mode) const {
    return modes_[first_mode_[task] + mode];
  }

  /// Each task has one usable mode, whose item is in the task's slot.
  void add_mode_clauses(const Footprints& footprints) const;
  /// The lower bounds, once every mode is decided.
  [[nodiscard]] Assignment read() const;
  void prefer(const Assignment& assignment) const;
  void assign(const Assignment& assignment, search::Solution& solution) const;

 private:
  [[nodiscard]] int item_of(int task, int mode) const { return tasks() + first_mode_[task] + mode; }
  search::Variables add_times(const DistanceMatrix& matrix);
  Grid add_grid(const DistanceMatrix& matrix);
  void link_mode(int task, int alternative) const;

  search::Solver& solver_;
  std::vector<int> first_mode_;  // Per task, into `modes_`.
  Time shift_ = 0;
  search::Variables times_;
  Grid grid_;
  search::Variables modes_;
};

}  // namespace loopfold::exact
