#include "solver/engines/exact/slots/slot_model.hpp"

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <utility>

#include "solver/core/footprint.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/exact/objective_terms.hpp"
#include "solver/engines/exact/patterns/partition.hpp"
#include "solver/engines/exact/patterns/sharing.hpp"
#include "solver/engines/exact/slots/capacity.hpp"
#include "solver/engines/exact/slots/congruence.hpp"
#include "solver/engines/exact/slots/interference.hpp"
#include "solver/engines/exact/slots/list_branching.hpp"
#include "solver/engines/exact/slots/live_profile.hpp"
#include "solver/engines/exact/slots/live_total.hpp"
#include "solver/engines/exact/slots/matching.hpp"
#include "solver/search/differences.hpp"

namespace loopfold::exact {
namespace {

// At most this many entries say who holds what in which slot, or what room is left there.
Wide count_table_entries(const Workload& workload, Time ii) {
  Wide entries = Wide{count(workload.tasks.resources)} * ii;
  const auto add = [&](const std::vector<Use>& uses) {
    for (const Use& use : uses) {
      entries += std::min(use.cycles, ii);
    }
  };
  for (const Operation& task : workload.tasks.operations) {
    add(task.uses);
    std::ranges::for_each(task.alternatives, add);
  }
  return entries;
}

class SlotModel : public Model {
 public:
  SlotModel(const Problem& tasks, const DistanceMatrix& matrix, std::optional<Patterns> patterns,
            std::uint64_t seed, Extension* extension)
      : matrix_(matrix),
        extension_(extension),
        variables_(solver(), tasks, matrix),
        peaks_(add_peaks(solver(), matrix)),
        branching_(solver(), variables_, matrix, seed),
        patterns_(std::move(patterns)) {
    const Grid& grid = variables_.grid();
    const search::Variables times = variables_.times();
    const Footprints footprints(tasks, grid.ii());
    const Channel& channel =
        solver().add_propagator<Channel>(grid, times.first(variables_.tasks()));
    const std::vector<Claim> claims = make_claims(tasks, footprints);
    solver().add_propagator<Capacity>(grid, claims, tasks.resources);
    solver().add_propagator<search::Differences>(times, matrix.least.essential_pairs());
    add_objective();
    add_registers();
    add_stage_begins();
    if (patterns_) {
      pairs_ = {solver().add_booleans(count(patterns_->pairs))};
      solver().add_propagator<Sharing>(grid, channel, *patterns_, pairs_);
    }
    add_matchings(solver(), grid, channel, claims, tasks);
    if (patterns_) {
      partition_ = &solver().add_propagator<Partition>(matrix, *patterns_, pairs_, seed);
    }
    if (extension != nullptr) {
      extension->add_propagators(solver(), times, variables_.shift());
      extension->add_clauses();
    }
    variables_.add_mode_clauses(footprints);
    if (choice_) {
      choice_->add_clauses();
    }
  }

  Assignment solution() override {
    Assignment assignment = variables_.read();
    assignment.registers = choice_ ? choice_->read() : std::vector<int>{};
    return assignment;
  }

  [[nodiscard]] Time refuted_until() const override { return matrix_.subproblem.ii; }

  void lower_target(std::int64_t target) override {
    solver().return_to_root();
    if (const int end = matrix_.end; end >= 0) {
      solver().add_clause({search::at_most(
          variables_.times()[end], variables_.shift() + std::min(target, matrix_.latest(end)))});
    } else {
      assert(objective_ != nullptr);
      objective_->lower_limit(target);
    }
  }

  void follow(const Assignment& assignment) override {
    following_ = true;
    solver().return_to_root();
    variables_.prefer(assignment);
    if (choice_) {
      choice_->prefer(assignment.registers);
    }
    for (int pair = 0; pair < pairs_.size(); ++pair) {
      solver().prefer(pairs_.booleans[pair], shares_slot(pair, assignment) ? 1 : 0);
    }
  }

 private:
  void assign(const Assignment& assignment, search::Solution& solution) const override {
    variables_.assign(assignment, solution);
    assign_peaks(peaks_, matrix_, assignment.times, solution);
    if (choice_) {
      choice_->assign(assignment.registers, solution);
    }
    for (int pair = 0; pair < pairs_.size(); ++pair) {
      solution.set(pairs_.together(pair), shares_slot(pair, assignment));
    }
  }

  [[nodiscard]] bool shares_slot(int pair, const Assignment& assignment) const {
    const auto [first, second] = patterns_->pairs[pair];
    const Time apart =
        assignment.times[patterns_->tasks[first]] - assignment.times[patterns_->tasks[second]];
    return apart % matrix_.subproblem.ii == 0;
  }

  void add_objective() {
    const Subproblem& subproblem = matrix_.subproblem;
    std::vector<search::Linear::Term> terms;
    const std::vector<std::int64_t> prices = time_prices(matrix_);
    for (int node = 0; node < matrix_.size(); ++node) {
      if (prices[node] != 0 && is_linear(subproblem.objective)) {
        const search::View time = variables_.times()[node];
        terms.push_back({prices[node] > 0 ? time : negative(time), std::abs(prices[node])});
      }
    }
    if (subproblem.objective == Objective::registers) {
      terms = peak_terms(peaks_);
    }
    if (subproblem.objective != Objective::none && subproblem.objective != Objective::length) {
      objective_ = &solver().add_propagator<search::Linear>(std::move(terms), subproblem.target);
    }
  }

  void add_registers() {
    const Grid& grid = variables_.grid();
    for (int file = 0; file < count(peaks_); ++file) {
      if (peaks_[file]) {
        const Spans spans = join_lifetimes(matrix_, file);
        solver().add_propagator<LiveProfile>(grid, variables_.times(), spans, *peaks_[file]);
        solver().add_propagator<LiveTotal>(grid.ii(), variables_.times(), spans, *peaks_[file]);
      }
    }
    if (matrix_.webs == nullptr) {
      return;
    }
    std::vector<Interference::NamedValue> named;
    for (const Lifetime& lifetime : matrix_.lifetimes) {
      if (const int web = matrix_.webs->of(lifetime.value); web >= 0) {
        named.push_back(
            {variables_.times()[lifetime.birth], variables_.times()[lifetime.death], web});
      }
    }
    choice_.emplace(solver(), *matrix_.webs);
    solver().add_propagator<Interference>(grid.ii(), std::move(named), *choice_);
  }

  void add_stage_begins() {
    std::vector<search::View> begins;
    for (const int node : matrix_.stage_begins) {
      begins.push_back(variables_.times()[node]);
    }
    if (!begins.empty()) {
      solver().add_propagator<Congruence>(matrix_.subproblem.ii, variables_.times()[matrix_.kernel],
                                          std::move(begins));
    }
  }

  std::optional<search::Literal> branch() override {
    for (int pair = 0; following_ && pair < pairs_.size(); ++pair) {
      if (solver().preferred(pairs_.booleans[pair]) > 0 && trail().is_open(pairs_.together(pair))) {
        return pairs_.together(pair);
      }
    }
    if (const auto pair = partition_ != nullptr ? partition_->likeliest_pair() : std::nullopt) {
      return pair;
    }
    const std::optional<search::Literal> start = branching_.next();
    if (!start && extension_ != nullptr) {
      return extension_->next();
    }
    return start || !choice_ ? start : choice_->next();
  }

  const DistanceMatrix& matrix_;
  Extension* extension_;
  SlotVariables variables_;
  Peaks peaks_;
  ListBranching branching_;
  std::optional<Patterns> patterns_;
  std::optional<RegisterChoice> choice_;
  PairVariables pairs_;
  Partition* partition_ = nullptr;
  search::Linear* objective_ = nullptr;
  bool following_ = false;
};

}  // namespace

std::unique_ptr<Model> make_slot_model(const Workload& workload, const DistanceMatrix& matrix,
                                       std::uint64_t seed, Budget& budget, Extension* extension) {
  const Time ii = matrix.subproblem.ii;
  const Time items = count_items(workload.tasks);
  if (ii > Grid::max_ii || items * ii > Grid::max_cells ||
      count_table_entries(workload, ii) > tuning::most_table_entries ||
      matrix.widest_reach() > search::max_value / 4 || !registers_fit(matrix)) {
    return nullptr;
  }
  // Building cannot be interrupted, so it begins only if it will surely finish in time.
  const std::int64_t ticks =
      sharing_ticks(matrix) + 6 * items * ii + 6 * std::int64_t{matrix.size()} * matrix.size();
  if (budget.ticks_left() < 2 * ticks) {
    return nullptr;
  }
  budget.spend(ticks);
  return std::make_unique<SlotModel>(workload.tasks, matrix,
                                     list_patterns(workload, matrix, budget), seed, extension);
}

}  // namespace loopfold::exact
