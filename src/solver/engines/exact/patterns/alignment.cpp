#include "solver/engines/exact/patterns/alignment.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::exact {

Alignment::Alignment(search::Solver& solver, const DistanceMatrix& matrix, const Patterns& patterns,
                     search::Variables times, PairVariables pairs)
    : solver_(solver),
      trail_(solver.trail()),
      nodes_(matrix.size()),
      times_(times),
      pairs_(pairs),
      paths_(solver, matrix),
      first_tie_(nodes_ * nodes_ + 1) {
  std::vector<std::vector<search::Literal>> choices(pairs.size());
  const Time ii = matrix.subproblem.ii;
  for (int pair = 0; pair < pairs.size(); ++pair) {
    const int from = patterns.tasks[patterns.pairs[pair].first];
    const int to = patterns.tasks[patterns.pairs[pair].second];
    assert(from < to);
    const Time fewest = ceil_div(matrix.least(from, to), ii);
    const Time most = floor_div(-matrix.least(to, from), ii);
    for (Time stages = fewest; stages <= most && most - fewest < tuning::most_stage_differences;
         ++stages) {
      search::Literal literal = pairs.together(pair);
      if (fewest < most) {
        const search::View choice = solver.add_variable(0, 1);
        choices_.push_back(choice);
        literal = choices[pair].emplace_back(search::holds(choice));
      }
      ties_.push_back({from, to, stages * ii, literal});
      ties_.push_back({to, from, -stages * ii, literal});
    }
  }
  std::ranges::sort(
      ties_, {}, [](const Tie& tie) { return std::tie(tie.from, tie.to, tie.apart, tie.literal); });
  ties_of_variable_.assign(pairs.booleans.views() + choices_.views(), -1);
  for (int index = 0; index < count(ties_); ++index) {
    const Tie& tie = ties_[index];
    ++first_tie_[tie.from * nodes_ + tie.to + 1];
    ties_of_variable_[row_of(tie.literal.view()) + (tie.from < tie.to ? 0 : 1)] = index;
  }
  std::partial_sum(first_tie_.begin(), first_tie_.end(), first_tie_.begin());
  solver.charge(60 * count(ties_));
  for (int pair = 0; pair < pairs_.size(); ++pair) {
    for (const search::Literal choice : choices[pair]) {
      solver_.add_clause({!choice, pairs_.together(pair)});
    }
    if (!choices[pair].empty()) {
      choices[pair].push_back(!pairs_.together(pair));
      solver_.add_clause(std::move(choices[pair]));
    }
  }
}

search::Reason Alignment::because(Cause cause, int tie) const {
  const auto when = static_cast<std::uint64_t>(paths_.now());
  return on_demand(when << 32U | static_cast<std::uint64_t>(4 * tie + static_cast<int>(cause)));
}

void Alignment::assign(search::Solution& solution) const {
  for (const auto& [from, to, apart, literal] : ties_) {
    if (choices_.contains(literal.view())) {
      solution.set(literal, solution[times_[to]] - solution[times_[from]] == apart);
    }
  }
}

int Alignment::row_of(search::View view) const {
  if (view.is_negated()) {
    return -1;
  }
  if (choices_.contains(view)) {
    return pairs_.booleans.views() + choices_.position(view);
  }
  return pairs_.booleans.contains(view) ? pairs_.booleans.position(view) : -1;
}

bool Alignment::propagate() {
  for (const int size = trail_.size(); head_ < size;) {
    const search::Literal literal = trail_[head_++].literal;
    const search::View view = literal.view();
    if (times_.contains(view)) {
      if (trail_.strongest(view) == literal && !on_start_bound(view)) {
        return false;
      }
    } else if (const int index = row_of(view);
               index >= 0 && ties_of_variable_[index] >= 0 &&
               !(on_tied(ties_of_variable_[index]) && on_tied(ties_of_variable_[index + 1]))) {
      return false;
    }
  }
  return true;
}

void Alignment::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  paths_.undo_to(trail_size);
}

bool Alignment::on_tied(int tie) {
  const auto [from, to, apart, literal] = ties_[tie];
  if (paths_.closes_positive_circuit({from, to, apart})) {
    std::vector<search::Literal> reasons{literal};
    paths_.explain({to, from, 1 - apart}, paths_.now(), reasons);
    return solver_.fail(reasons);
  }
  return paths_.add({{from, to, apart}, 0, search::Reason::of(literal)},
                    [&](int one, int other) { return cut_ties_shorter_than_path(one, other); }) &&
         solver_.imply(search::at_least(times_[to], trail_.low(times_[from]) + apart),
                       because(Cause::tied, tie)) &&
         solver_.imply(search::at_most(times_[to], trail_.high(times_[from]) + apart),
                       because(Cause::tied, tie));
}

bool Alignment::cut_ties_shorter_than_path(int from, int to) {
  const int cell = from * nodes_ + to;
  for (int tie = first_tie_[cell];
       tie < first_tie_[cell + 1] && ties_[tie].apart < paths_.least()(from, to); ++tie) {
    if (!solver_.imply(!ties_[tie].literal, because(Cause::path, tie))) {
      return false;
    }
  }
  return true;
}

bool Alignment::on_start_bound(search::View start) {
  const int node = times_.index_of(start);
  const bool mirrored = start.is_negated();
  const Time bound = trail_.low(start);
  const int end = first_tie_[(node + 1) * nodes_];
  solver_.charge(end - first_tie_[node * nodes_]);
  for (int index = first_tie_[node * nodes_]; index < end; ++index) {
    const Tie& tie = ties_[index];
    const search::Literal follows = search::at_least(signed_like(times_[tie.to], start),
                                                     bound + (mirrored ? -tie.apart : tie.apart));
    if (trail_.is_true(tie.literal)) {
      if (!solver_.imply(follows, because(Cause::tied, index))) {
        return false;
      }
    } else if (trail_.is_false(follows)) {
      solver_.imply(!tie.literal, because(mirrored ? Cause::too_early : Cause::too_late, index));
    }
  }
  return true;
}

void Alignment::explain(std::uint64_t data, search::Literal needed, int before,
                        std::vector<search::Literal>& reasons) {
  const auto [from, to, apart, literal] = ties_[(data & 0xffffffffU) / 4];
  const auto cause = static_cast<Cause>(data % 4);
  if (cause == Cause::path) {
    paths_.explain({from, to, apart + 1}, static_cast<int>(data >> 32U), reasons);
    return;
  }
  const bool mirrored =
      cause == Cause::tied ? needed.view().is_negated() : cause == Cause::too_early;
  const search::View source = mirrored ? negative(times_[from]) : times_[from];
  const search::Literal other =
      cause == Cause::tied
          ? literal
          : trail_.strongest_before(negative(signed_like(times_[to], source)), before);
  const Time reached = cause == Cause::tied ? needed.bound() : (!other).bound();
  reasons.push_back(other);
  reasons.push_back(search::at_least(source, reached - (mirrored ? -apart : apart)));
}

}  // namespace loopfold::exact
