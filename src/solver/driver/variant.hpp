// A problem under other options than the user's, such as another unroll factor or a narrower range
// of IIs, with a search of its own. Several of them take turns.
#pragma once

#include <functional>
#include <memory>

#include "solver/driver/call.hpp"
#include "solver/driver/turns.hpp"

namespace loopfold::solving {

/// Starts the user's method on a call that is not closed.
using Start = std::function<std::unique_ptr<Search>(Call&)>;

class Variant : public Search {
 public:
  /// No II below `least_ii` has a schedule.
  Variant(const Problem& problem, Options options, Time least_ii, Budget& budget,
          const Start& start)
      : options_(unwatched(std::move(options))), call_(problem, options_, &budget), start_(start) {
    call_.task().incumbent.refute(1, least_ii - 1);
    call_.offer_hint();
    budget.spend(tuning::variant_ticks * (1 + call_.loop().size()));
  }

  bool take_turn(std::int64_t ticks) override {
    if (!search_ && !incumbent().closed()) {
      search_ = start_(call_);
    }
    return !incumbent().closed() && search_->take_turn(ticks);
  }
  /// Calls `on_gain` whenever its incumbent improves.
  void watch(const std::function<void(const Incumbent&)>& on_gain) {
    options_.on_progress = [this, on_gain](const Progress&) { on_gain(incumbent()); };
  }
  Call& call() { return call_; }
  const Incumbent& incumbent() { return call_.task().incumbent; }

 private:
  // Its gains need not be the whole search's.
  static Options unwatched(Options options) {
    options.on_progress = {};
    return options;
  }

  Options options_;
  Call call_;
  const Start& start_;
  std::unique_ptr<Search> search_;
};

}  // namespace loopfold::solving
