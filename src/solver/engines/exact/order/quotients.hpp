// The variables of the order model: how many whole IIs lie between two times. Each bound on one is
// a difference constraint, so fixing them all fixes the cyclic order of everything in the kernel.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "solver/engines/exact/distance_matrix.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

/// For one view: `view >= m` means `time[to] - time[from] >= (m + stages) * II + cycles`.
struct Gap {
  int from;
  int to;
  Time cycles;
  int stages;

  [[nodiscard]] Time least(std::int64_t bound, Time ii) const {
    return (bound + stages) * ii + cycles;
  }
  /// The largest bound that this difference of times allows.
  [[nodiscard]] std::int64_t most(Time difference, Time ii) const {
    return floor_div(difference - cycles, ii) - stages;
  }
};

/// A node's time plus a constant.
struct Moment {
  int node;
  Time offset;
};

/// No other variable may be made between the first of them and the last.
class Quotients {
 public:
  struct Shifted {
    search::View view;
    int constant;
  };

  Quotients(search::Solver& solver, const DistanceMatrix& matrix)
      : solver_(solver), matrix_(matrix) {}

  /// `floor((later - earlier) / II)`.
  Shifted floor_of(Moment earlier, Moment later);
  /// Keeps two stretches apart in the kernel. The variable counts the IIs between them.
  search::View keep_apart(Moment first, Time first_cycles, Moment second, Time second_cycles);

  [[nodiscard]] search::Variables variables() const { return variables_; }
  [[nodiscard]] const Gap& gap(search::View view) const { return gaps_[variables_.position(view)]; }
  /// The variables of `keep_apart`.
  [[nodiscard]] const std::vector<search::View>& separators() const { return separators_; }

  /// The largest value of a view that the times allow.
  [[nodiscard]] std::int64_t value(search::View view, const std::vector<Time>& times) const {
    return gap(view).most(times[gap(view).to] - times[gap(view).from], matrix_.subproblem.ii);
  }

  void assign(const std::vector<Time>& times, search::Solution& solution) const {
    for (int index = 0; index < variables_.size(); ++index) {
      solution.set(variables_[index], value(variables_[index], times));
    }
  }

  /// The cycles to spare, under these distances, if the bound held.
  [[nodiscard]] Time slack(search::Literal bound, const Distances& least) const {
    const Gap& own = gap(bound.view());
    return -least(own.to, own.from) - own.least(bound.bound(), matrix_.subproblem.ii);
  }

 private:
  search::View variable(int from, int to, Time ahead, Time behind);

  search::Solver& solver_;
  const DistanceMatrix& matrix_;
  search::Variables variables_;
  std::vector<Gap> gaps_;  // Per view.
  std::vector<search::View> separators_;
  std::map<std::tuple<int, int, Time, Time>, search::View> known_;
};

}  // namespace loopfold::exact
