#include "api/solve/methods.hpp"

#include <cassert>
#include <utility>

#include "api/solve/published.hpp"
#include "api/solve/support.hpp"
#include "api/solve/thesis.hpp"
#include "solver/driver/automatic.hpp"
#include "solver/engines/ims/ims.hpp"

namespace loopfold::solving {
namespace {

bool is_automatic(Call& call) {
  return call.task().options.method == Method::automatic && call.loop().size() > 0 &&
         call.is_lowered();
}

void run_at_one_go(const Task& task, const Call& call) {
  if (task.problem.operations.empty()) {
    task.incumbent.offer({.ii = task.incumbent.ii_lower_bound()});
  } else if (call.is_lowered() && task.options.method == Method::ims) {
    task.budget.monitor().begin("ims");
    ims::run_ims(task, call.loop().graph);
  } else if (call.is_lowered()) {
    run_thesis_method(task);
  }
}

// A method that cannot pause saves up its turns, and starts anew with twice as much each time.
class Restarts : public Search {
 public:
  explicit Restarts(Call& call) : call_(call) {}

  bool take_turn(std::int64_t ticks) override {
    saved_ += ticks;
    if (saved_ < allowance_) {
      return true;
    }
    const Task task = call_.task();
    Budget part = task.budget.part(std::exchange(allowance_, saturating_product(allowance_, 2)));
    run_at_one_go({task.problem, task.options, part, task.incumbent}, call_);
    saved_ = 0;
    return !task.incumbent.closed() && part.exhausted();
  }

 private:
  Call& call_;
  std::int64_t allowance_ = tuning::first_restart_ticks;
  std::int64_t saved_ = allowance_;
};

}  // namespace

void run_method(Call& call) {
  const Task task = call.task();
  assert(!task.incumbent.closed());
  if (is_automatic(call)) {
    task.budget.monitor().begin("auto");
    take_turns(*start_automatic(call, longest_step(task.options)), task.budget);
  } else {
    run_at_one_go(task, call);
  }
}

std::unique_ptr<Search> start_method(Call& call, int shares) {
  const Options& options = call.task().options;
  require_support(call.loop().features, options.method);
  require_published_form(options);
  return is_automatic(call) ? start_automatic(call, longest_step(options) / shares)
                            : std::make_unique<Restarts>(call);
}

}  // namespace loopfold::solving
