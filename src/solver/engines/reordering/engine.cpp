#include "solver/engines/reordering/engine.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "solver/core/luby.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/reordering/allocator.hpp"
#include "solver/engines/reordering/annealing.hpp"
#include "solver/engines/reordering/starts.hpp"

namespace loopfold::reordering {
namespace {

// Annealing the whole kernel shifts streams against each other, and annealing a stretch keeps what
// the rest has gained. An exact window finds what needs several moves at once. Creeping takes small
// steps from an order that lacks a few registers, towards one that lacks none.
enum Technique : std::uint8_t { whole_kernel, stretch, exact_window, creeping };

struct Candidate {
  Sequence sequence;
  std::vector<int> registers;  // Per web, or -1. Empty if it overfills a file.

  [[nodiscard]] std::pair<std::int64_t, std::int64_t> lack() const {
    return {sequence.excess(), std::ranges::count(registers, -1)};
  }
};

class ReorderingEngine : public Engine {
 public:
  ReorderingEngine(issue::Context& context, WindowSolver solve)
      : context_(context),
        incumbent_(context.task.incumbent),
        budget_(context.task.budget),
        solve_(std::move(solve)),
        random_(context.task.options.seed),
        allocator_(context, random_.next()) {}

  Outcome attempt(const Goal& goal, Front /*front*/, std::int64_t ticks) override {
    if (goal.objective != Objective::none) {
      return Outcome::declined;
    }
    if (!std::exchange(has_begun_, true)) {
      begin();
    }
    adopt_if_better();
    const std::int64_t until = budget_.spent() + ticks;
    while (has_start() && !meets(incumbent_, goal) && budget_.spent() < until &&
           !budget_.exhausted()) {
      const std::int64_t before = budget_.spent();
      if (!annealing_) {
        choose_technique();
        begin_technique();
      }
      technique_ == exact_window ? solve_window() : anneal();
      spent_[technique_] += budget_.spent() - before;
    }
    return outcome_of(incumbent_, goal, has_start() ? Outcome::paused : Outcome::declined);
  }

 private:
  [[nodiscard]] bool has_start() const { return best_ || nearest_; }
  [[nodiscard]] Time best_ii() const { return best_ ? best_->sequence.ii() : infinity; }
  [[nodiscard]] const Candidate& base() const {
    return nearest_ && (technique_ == creeping || !best_) ? *nearest_ : *best_;
  }

  void begin() {
    std::optional<Code> code = compile(context_.order, budget_);
    if (!code) {
      return;
    }
    moves_.emplace(code_.emplace(std::move(*code)));
    adopt_if_better();
    if (const std::optional<KernelOrder> written = written_order(*code_)) {
      if (const std::optional<Sequence> timed = Sequence::time(*code_, *written)) {
        judge(*timed, best_ ? tuning::recolouring_steps : tuning::first_colouring_steps);
      }
      interleaved_ = Sequence::time(*code_, interleave(*code_, *written));
    }
  }

  void adopt_if_better() {
    if (code_ && incumbent_.ii() < std::min(best_ii(), adopted_ii_)) {
      const Schedule schedule = *incumbent_.schedule();
      adopted_ii_ = schedule.ii;
      budget_.spend(tuning::verifying_ticks * code_->size());
      if (std::optional<Sequence> sequence = Sequence::of(*code_, schedule)) {
        take_as_best({std::move(*sequence), context_.fine.loop.webs.collect(schedule)});
      }
    }
  }

  void take_as_best(Candidate candidate) {
    best_ = std::move(candidate);
    if (nearest_ && nearest_->sequence.ii() >= best_ii()) {
      nearest_.reset();
    }
  }

  // The one that is furthest behind its share. One that has nothing to work on saves none up.
  void choose_technique() {
    const bool can_creep = nearest_ && nearest_->sequence.excess() == 0;
    const std::array percents{tuning::whole_kernel_percent, tuning::stretch_percent,
                              tuning::exact_window_percent,
                              best_ ? tuning::creeping_percent : 8 * tuning::creeping_percent};
    technique_ = whole_kernel;
    for (const Technique other : {stretch, exact_window, creeping}) {
      if ((other == exact_window && !best_) || (other == creeping && !can_creep)) {
        spent_[other] = spent_[whole_kernel] * percents[other] / percents[whole_kernel];
      } else if (spent_[other] * percents[technique_] < spent_[technique_] * percents[other]) {
        technique_ = other;
      }
    }
  }

  void begin_technique() {
    present_ = interleaved_ ? *std::exchange(interleaved_, std::nullopt) : base().sequence;
    for (int steps = random_.pick(present_->size()); steps > 0; --steps) {
      present_->advance();
    }
    const auto length = static_cast<int>(std::min<std::int64_t>(
        random_.between(tuning::least_stretch, tuning::most_stretch), present_->size()));
    const double fee = allocator_.fee();
    if (technique_ == whole_kernel) {
      whole_sweeps_ += whole_sweeps_ / tuning::sweep_growth_divisor;
      annealing_.emplace(present_->size(), whole_sweeps_, draw_temperature(random_), fee);
    } else if (technique_ == stretch) {
      annealing_.emplace(length, tuning::annealing_sweeps * luby(stretches_++),
                         draw_temperature(random_), fee);
    } else if (technique_ == creeping) {
      annealing_.emplace(length, tuning::creeping_sweeps, tuning::creeping_heat, fee);
    }
  }

  void anneal() {
    annealing_->sweep(*present_, *moves_, random_, budget_);
    if (annealing_->is_over()) {
      annealing_.reset();
      judge(*present_, tuning::recolouring_steps);
    }
  }

  // A window that gains earns the time for another.
  void solve_window() {
    const auto length = random_.between(tuning::least_window, tuning::most_window);
    const Time before = best_ii();
    if (shorten_window(*code_, *present_, static_cast<int>(length), solve_)) {
      judge(*present_, tuning::recolouring_steps);
    }
    budget_.spend(present_->take_work() + tuning::verifying_ticks * length);
    spent_[exact_window] -= best_ii() < before ? tuning::window_ticks : 0;
  }

  void judge(const Sequence& sequence, std::int64_t colouring_steps) {
    const bool steers_fee = technique_ != creeping;
    if (sequence.ii() > best_ii() - (technique_ == creeping ? 1 : 0)) {
      if (steers_fee) {
        allocator_.lower_fee();
      }
      return;
    }
    Candidate candidate{sequence, {}};
    if (sequence.excess() > 0) {
      keep_if_nearest(std::move(candidate));
      return;
    }
    const Webs& webs = context_.fine.loop.webs;
    Schedule schedule = sequence.schedule();
    if (!webs.empty()) {
      candidate.registers = allocator_.colour(
          schedule, has_start() ? base().registers : std::vector<int>{}, colouring_steps);
      schedule.registers = webs.expand(candidate.registers);
    }
    const bool is_wanted = schedule.ii <= incumbent_.last_open_ii();
    if (candidate.lack().second == 0) {
      if (steers_fee) {
        allocator_.lower_fee();
      }
      if (!is_wanted || context_.offer(schedule)) {
        take_as_best(std::move(candidate));
      }
      return;
    }
    keep_if_nearest(std::move(candidate));
    if (steers_fee) {
      allocator_.raise_fee();
      if (const auto repaired = is_wanted ? allocator_.repair(schedule) : std::nullopt) {
        context_.offer(*repaired);
        adopt_if_better();
      }
    }
  }

  void keep_if_nearest(Candidate candidate) {
    if (candidate.sequence.ii() < best_ii() &&
        (!nearest_ || candidate.lack() <= nearest_->lack())) {
      nearest_ = std::move(candidate);
    }
  }

  issue::Context& context_;
  Incumbent& incumbent_;
  Budget& budget_;
  WindowSolver solve_;
  Random random_;
  Allocator allocator_;
  bool has_begun_ = false;
  std::optional<Code> code_;
  std::optional<Moves> moves_;
  std::optional<Candidate> best_;     // It has registers, but its II may be above the limit.
  std::optional<Candidate> nearest_;  // Of those with a lower II, the nearest to having registers.
  Time adopted_ii_ = infinity;
  std::optional<Sequence> interleaved_;  // Until the first annealing takes it.
  std::optional<Sequence> present_;
  std::optional<Annealing> annealing_;
  Technique technique_ = whole_kernel;
  std::array<std::int64_t, 4> spent_{};
  std::int64_t whole_sweeps_ = tuning::annealing_sweeps;
  int stretches_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_engine(issue::Context& context, WindowSolver solve) {
  return std::make_unique<ReorderingEngine>(context, std::move(solve));
}

}  // namespace loopfold::reordering
