#include "solver/engines/exact/order/order_model.hpp"

#include <algorithm>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/engines/exact/order/order_branching.hpp"
#include "solver/engines/exact/order/price_limit.hpp"
#include "solver/engines/exact/order/stretches.hpp"
#include "solver/engines/exact/register_choice.hpp"

namespace loopfold::exact {
namespace {

using search::holds;
using search::Literal;
using search::View;

class OrderModel : public Model {
 public:
  OrderModel(const Workload& workload, const DistanceMatrix& matrix,
             const std::vector<Stretches>& pools)
      : matrix_(matrix), quotients_(solver(), matrix) {
    const std::span resources =
        std::span(workload.tasks.resources).first(workload.real_resources());
    std::vector<UnaryResource> unary_resources;
    std::vector<std::vector<Checkpoint>> checkpoints(pools.size());
    for (int pool = 0; pool < count(pools); ++pool) {
      Separation separation =
          pool < count(resources)
              ? separate(pools[pool], resources[pool].capacity, matrix, quotients_)
              : Separation{false, std::nullopt};
      if (!separation.suffices) {
        checkpoints[pool] = make_checkpoints(pools[pool], quotients_);
      } else if (separation.unary) {
        unary_resources.push_back(std::move(*separation.unary));
      }
    }
    for (const int begin : matrix.stage_begins) {
      quotients_.keep_apart({matrix.kernel, 1}, matrix.subproblem.ii - 1, {begin, 0}, 1);
    }
    always_ = holds(solver().add_variable(1, 1));
    active_ = matrix.parametric() ? holds(solver().add_variable(0, 1)) : always_;
    for (const Operation& task : workload.tasks.operations) {
      modes_.push_back(solver().add_booleans(count(task.alternatives)));
    }
    peaks_ = add_peaks(solver(), matrix);
    if (matrix.webs != nullptr) {
      choice_.emplace(solver(), *matrix.webs);
    }

    std::vector<Checkpoint> all;
    for (int pool = 0; pool < count(pools); ++pool) {
      const std::optional<View> capacity =
          pool < count(resources)
              ? solver().add_variable(resources[pool].capacity, resources[pool].capacity)
              : peaks_[pool - count(resources)];
      for (Checkpoint& checkpoint : checkpoints[pool]) {
        complete(checkpoint, pools[pool], *capacity);
        all.push_back(checkpoint);
      }
      if (choice_ && pool >= count(resources)) {
        keep_sharers_apart(pool - count(resources), checkpoints[pool], all);
      }
    }
    closure_ = &solver().add_propagator<Closure>(matrix, quotients_, active_);
    for (UnaryResource& unary : unary_resources) {
      solver().add_propagator<Disjunctive>(*closure_, matrix.subproblem.ii, std::move(unary));
    }
    cumulative_ = &solver().add_propagator<Cumulative>(std::move(all), active_);
    add_objective();
    add_mode_clauses();
    if (choice_) {
      choice_->add_clauses();
    }
    solver().assume(active_);
  }

  Assignment solution() override {
    Assignment assignment{candidate_, {}, choice_ ? choice_->read() : std::vector<int>{}};
    for (const search::Variables modes : modes_) {
      int chosen = 0;
      while (chosen + 1 < modes.size() && !trail().is_true(holds(modes[chosen]))) {
        ++chosen;
      }
      assignment.modes.push_back(chosen);
    }
    return assignment;
  }

  [[nodiscard]] Time refuted_until() const override { return closure_->holds_until(); }

  void lower_target(std::int64_t target) override {
    solver().return_to_root();
    target_ = target;
    if (matrix_.end >= 0) {
      closure_->require({matrix_.end, matrix_.zero, -target});
    } else if (price_limit_ != nullptr) {
      price_limit_->lower_limit(price_limit());
    }
    if (peak_sum_ != nullptr) {
      peak_sum_->lower_limit(target);
    }
  }

  void follow(const Assignment& assignment) override {
    solver().return_to_root();
    const search::Variables quotients = quotients_.variables();
    for (int index = 0; index < quotients.size(); ++index) {
      solver().prefer(quotients[index], quotients_.value(quotients[index], assignment.times));
    }
    for (int task = 0; task < count(modes_); ++task) {
      for (int mode = 0; mode < modes_[task].size(); ++mode) {
        solver().prefer(modes_[task][mode], mode == assignment.modes[task] ? 1 : 0);
      }
    }
    if (choice_) {
      choice_->prefer(assignment.registers);
    }
    following_ = true;
  }

 private:
  void assign(const Assignment& assignment, search::Solution& solution) const override {
    quotients_.assign(assignment.times, solution);
    solution.set(active_, true);
    for (int task = 0; task < count(modes_); ++task) {
      for (int mode = 0; mode < modes_[task].size(); ++mode) {
        solution.set(holds(modes_[task][mode]), mode == assignment.modes[task]);
      }
    }
    assign_peaks(peaks_, matrix_, assignment.times, solution);
    if (choice_) {
      choice_->assign(assignment.registers, solution);
    }
  }

  // No other variable can be made among the quotients, so the rest is filled in after them.
  void complete(Checkpoint& checkpoint, const Stretches& stretches, View capacity) {
    checkpoint.capacity = capacity;
    for (int index = 0; index < count(stretches); ++index) {
      const Stretch& stretch = stretches[index];
      checkpoint.covers[index].held =
          stretch.mode < 0 ? always_ : holds(modes_[stretch.begin.node][stretch.mode]);
    }
  }

  // Where a named value is born, nothing that shares its register is live beside it.
  void keep_sharers_apart(int file, const std::vector<Checkpoint>& births,
                          std::vector<Checkpoint>& all) {
    std::vector<int> webs;
    for (const Lifetime& lifetime : matrix_.lifetimes) {
      if (lifetime.file == file && matrix_.webs->of(lifetime.value) >= 0) {
        webs.push_back(matrix_.webs->of(lifetime.value));
      }
    }
    for (int born = 0; born < count(webs); ++born) {
      Checkpoint& checkpoint = all.emplace_back(Checkpoint{births[born].node, {}, always_.view()});
      for (int other = 0; other < count(webs); ++other) {
        if (const std::optional<Literal> shared = choice_->shares(webs[born], webs[other])) {
          checkpoint.covers.push_back(births[born].covers[other]);
          checkpoint.covers.back().held = *shared;
        }
      }
    }
  }

  void add_mode_clauses() {
    for (const search::Variables modes : modes_) {
      std::vector<Literal> some_mode;
      for (int mode = 0; mode < modes.size(); ++mode) {
        for (const Literal other : some_mode) {
          solver().add_clause({!holds(modes[mode]), !other});
        }
        some_mode.push_back(holds(modes[mode]));
      }
      if (!some_mode.empty()) {
        solver().add_clause(std::move(some_mode));
      }
    }
  }

  // Unless the sum of lifetimes is the objective itself, the registers hold at most this much.
  [[nodiscard]] std::int64_t price_limit() const {
    const Objective objective = matrix_.subproblem.objective;
    if (is_linear(objective)) {
      return target_;
    }
    Wide registers = 0;
    for (int file = 0; file < count(peaks_); ++file) {
      registers += peaks_[file] ? matrix_.register_limits[file] : 0;
    }
    registers = std::min<Wide>(registers, objective == Objective::registers ? target_ : infinity);
    return saturate(registers * matrix_.subproblem.ii);
  }

  void add_objective() {
    const Objective objective = matrix_.subproblem.objective;
    if (objective == Objective::registers) {
      peak_sum_ = &solver().add_propagator<search::Linear>(peak_terms(peaks_), target_);
    }
    if (objective == Objective::weighted || objective == Objective::stalls ||
        (!matrix_.lifetimes.empty() && !matrix_.parametric())) {
      price_limit_ =
          &solver().add_propagator<PriceLimit>(matrix_, closure_->paths(), price_limit());
    }
  }

  // Parts an overlap in the order that is followed, or else in the one that leaves more slack.
  std::optional<Literal> part_overlap() {
    const std::optional<Literal> ahead = find_overlap(solver(), quotients_, candidate_);
    if (!ahead) {
      return ahead;
    }
    const Distances& least = closure_->paths().least();
    const bool goes_ahead =
        following_ ? solver().preferred(ahead->view()) >= ahead->bound()
                   : quotients_.slack(*ahead, least) >= quotients_.slack(!*ahead, least);
    return goes_ahead ? *ahead : !*ahead;
  }

  std::optional<Literal> branch() override {
    const Distances& least = closure_->paths().least();
    if (price_limit_ != nullptr && !price_limit_->witness().empty()) {
      candidate_ = price_limit_->witness();
    } else {
      const std::span<const Time> earliest = least.row(matrix_.zero);
      candidate_.assign(earliest.begin(), earliest.end());
    }
    std::optional<Literal> decision = choose_mode(solver(), modes_);
    if (!decision && peak_sum_ != nullptr) {
      decision = share_out_registers(trail(), peaks_, target_);
    }
    decision = decision ? decision : part_overlap();
    decision = decision ? decision : cumulative_->relieve(quotients_, least, candidate_);
    return decision || !choice_ ? decision : choice_->next();
  }

  const DistanceMatrix& matrix_;
  Quotients quotients_;
  std::int64_t target_ = matrix_.subproblem.target;
  Literal always_;
  Literal active_;
  Modes modes_;
  Peaks peaks_;
  std::optional<RegisterChoice> choice_;
  Closure* closure_ = nullptr;
  Cumulative* cumulative_ = nullptr;
  PriceLimit* price_limit_ = nullptr;
  search::Linear* peak_sum_ = nullptr;
  std::vector<Time> candidate_;
  bool following_ = false;
};

}  // namespace

std::unique_ptr<Model> make_order_model(const Workload& workload, const DistanceMatrix& matrix,
                                        Budget& budget) {
  const std::vector<Stretches> pools = collect_stretches(workload, matrix);
  std::int64_t pairs = 0;
  for (const Stretches& pool : pools) {
    pairs += std::int64_t{count(pool)} * count(pool);
  }
  if (pairs > tuning::most_ordered_pairs || matrix.size() > tuning::most_ordered_nodes ||
      !registers_fit(matrix) ||
      matrix.widest_reach() / matrix.subproblem.ii > search::max_value / 8) {
    return nullptr;
  }
  // Building cannot be interrupted, so it begins only if it will surely finish in time.
  const std::int64_t ticks =
      sharing_ticks(matrix) + 50 * pairs + 4 * std::int64_t{matrix.size()} * matrix.size();
  if (budget.ticks_left() < 4 * ticks) {
    return nullptr;
  }
  budget.spend(ticks);
  return std::make_unique<OrderModel>(workload, matrix, pools);
}

}  // namespace loopfold::exact
