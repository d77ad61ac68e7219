#include "solver/engines/reordering/engine.hpp"

#include <algorithm>
#include <array>
#include <limits>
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
// the rest has gained. An exact window finds what needs several moves at once.
enum Technique : std::uint8_t { whole_kernel, stretch, exact_window };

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
    while (kept_ && !meets(incumbent_, goal) && budget_.spent() < until && !budget_.exhausted()) {
      const std::int64_t before = budget_.spent();
      if (!annealing_) {
        choose_technique();
      }
      technique_ == exact_window ? solve_window() : anneal();
      spent_[technique_] += budget_.spent() - before;
    }
    return outcome_of(incumbent_, goal, kept_ ? Outcome::paused : Outcome::declined);
  }

 private:
  void begin() {
    std::optional<Code> code = compile(context_.order, budget_);
    if (!code) {
      return;
    }
    moves_.emplace(code_.emplace(std::move(*code)));
    adopt_if_better();
    if (const std::optional<KernelOrder> written = written_order(*code_)) {
      if (const std::optional<Sequence> timed = Sequence::time(*code_, *written)) {
        keep(*timed, is_valid_ ? tuning::recolouring_steps : tuning::first_colouring_steps);
      }
      interleaved_ = Sequence::time(*code_, interleave(*code_, *written));
    }
  }

  void adopt_if_better() {
    if (code_ && incumbent_.ii() < (is_valid_ ? kept_->ii() : infinity)) {
      const Schedule best = *incumbent_.schedule();
      allocator_.remember(best);
      kept_ = Sequence::of(*code_, best);
      is_valid_ = kept_.has_value();
      budget_.spend(tuning::verifying_ticks * code_->size());
    }
  }

  // The one that is furthest behind its share.
  void choose_technique() {
    const std::array percents{tuning::whole_kernel_percent, tuning::stretch_percent,
                              is_valid_ ? tuning::exact_window_percent : 0};
    technique_ = whole_kernel;
    for (const Technique other : {stretch, exact_window}) {
      if (spent_[other] * percents[technique_] < spent_[technique_] * percents[other]) {
        technique_ = other;
      }
    }
    // Until an order has registers, many small steps come nearer to them than a few large ones.
    const bool creeps = !is_valid_ && !interleaved_ && kept_->excess() == 0;
    technique_ = creeps ? stretch : technique_;
    present_ = interleaved_ ? std::exchange(interleaved_, std::nullopt) : kept_;
    for (int steps = random_.pick(present_->size()); steps > 0; --steps) {
      present_->advance();
    }
    if (technique_ == whole_kernel) {
      whole_sweeps_ += whole_sweeps_ / tuning::sweep_growth_divisor;
      annealing_.emplace(present_->size(), whole_sweeps_, allocator_.fee(), random_);
    } else if (technique_ == stretch) {
      const auto length = random_.between(tuning::least_stretch, tuning::most_stretch);
      annealing_.emplace(
          std::min(static_cast<int>(length), present_->size()),
          creeps ? tuning::creeping_sweeps : tuning::annealing_sweeps * luby(stretches_++),
          allocator_.fee(), random_);
    }
  }

  void anneal() {
    annealing_->sweep(*present_, *moves_, random_);
    budget_.spend(present_->take_work() + moves_->take_work());
    if (annealing_->is_over()) {
      annealing_.reset();
      keep(*present_, tuning::recolouring_steps);
    }
  }

  // A window that gains earns the time for several more.
  void solve_window() {
    const auto length = random_.between(tuning::least_window, tuning::most_window);
    const Time before = kept_->ii();
    if (shorten_window(*code_, *present_, static_cast<int>(length), solve_)) {
      keep(*present_, tuning::recolouring_steps);
    }
    budget_.spend(present_->take_work() + tuning::verifying_ticks * length);
    spent_[exact_window] -= kept_ && kept_->ii() < before ? tuning::window_ticks : 0;
  }

  // Once an order has registers, only such orders are kept, so the search never strays far from
  // one.
  void keep(const Sequence& sequence, std::int64_t colouring_steps) {
    if (sequence.excess() > 0) {
      if (!kept_ || sequence.excess() <= kept_->excess()) {
        kept_ = sequence;
      }
      return;
    }
    if (is_valid_ && sequence.ii() > kept_->ii()) {
      allocator_.lower_fee();
      return;
    }
    Schedule schedule = sequence.schedule();
    const bool is_wanted = schedule.ii <= incumbent_.last_open_ii();
    const int missing = allocator_.colour(schedule, colouring_steps);
    if (!is_valid_ && missing <= fewest_missing_) {
      fewest_missing_ = missing;
      kept_ = sequence;
      allocator_.remember(schedule);
    }
    if (missing == 0) {
      if (!is_wanted || context_.offer(schedule)) {
        allocator_.remember(schedule);
        kept_ = sequence;
        is_valid_ = true;
      }
    } else if (const auto repaired = is_wanted ? allocator_.repair(schedule) : std::nullopt) {
      context_.offer(*repaired);
      adopt_if_better();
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
  std::optional<Sequence> kept_;         // The best so far. Its II may be above the limit.
  bool is_valid_ = false;                // Whether that has registers.
  std::optional<Sequence> interleaved_;  // Until the first annealing takes it.
  std::optional<Sequence> present_;
  std::optional<Annealing> annealing_;
  Technique technique_ = whole_kernel;
  std::array<std::int64_t, 3> spent_{};
  std::int64_t whole_sweeps_ = tuning::annealing_sweeps;
  int stretches_ = 0;
  int fewest_missing_ = std::numeric_limits<int>::max();  // Webs without a register, until then.
};

}  // namespace

std::unique_ptr<Engine> make_engine(issue::Context& context, WindowSolver solve) {
  return std::make_unique<ReorderingEngine>(context, std::move(solve));
}

}  // namespace loopfold::reordering
