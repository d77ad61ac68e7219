#include "solver/driver/total_time.hpp"

#include <algorithm>
#include <cassert>
#include <list>
#include <new>
#include <utility>

#include "solver/bounds/objective.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::solving {
namespace {

constexpr Wide no_total = Wide{infinity} * infinity * 4;

class RunSearch : public Search {
 public:
  RunSearch(const Problem& problem, const Options& options, std::int64_t repeats, Variant& whole,
            const Start& start)
      : problem_(problem),
        options_(options),
        repeats_(repeats),
        whole_(whole),
        task_(whole.call().task()),
        start_(start) {
    run_.total = no_total;
    if (task_.incumbent.status() != Status::infeasible) {
      add_range(task_.incumbent.ii_lower_bound(), task_.incumbent.last_useful_ii());
      ranges_.back().is_whole = true;
      take_news(ranges_.back(), task_.incumbent);
    }
  }

  bool take_turn(std::int64_t ticks) override {
    ranges_.sort(
        [&](const Range& one, const Range& other) { return priority(one) < priority(other); });
    int tried = 0;
    for (Range& range : ranges_) {
      // Each search holds memory, so after one turn the least promising wait.
      if (range.is_spent || !is_open(range) || task_.budget.exhausted() ||
          (++tried > tuning::most_variants && range.has_begun)) {
        range.search.reset();
        continue;
      }
      try {
        work(range,
             range.is_whole || holds_best(range) ? ticks : ticks / tuning::rival_range_divisor);
      } catch (const std::bad_alloc&) {
        range.is_spent = true;
      }
    }
    std::erase_if(ranges_, [&](const Range& range) { return !is_open(range); });
    return tried > 0;
  }

  ShortestRun finish() {
    run_.is_proven =
        std::ranges::none_of(ranges_, [&](const Range& range) { return is_open(range); });
    run_.total_lower_bound = run_.total;
    Wide at_best_ii = run_.total;
    for (const Range& range : ranges_) {
      run_.total_lower_bound = std::min(run_.total_lower_bound, least_total(range));
      at_best_ii = holds_best(range) ? std::min(at_best_ii, least_total(range)) : at_best_ii;
    }
    if (run_.schedule) {
      run_.length_lower_bound =
          std::max(run_.length_lower_bound, saturate(at_best_ii - Wide{repeats_} * best_ii()));
    }
    return std::move(run_);
  }

 private:
  struct Range {
    Time first;
    Time last;
    Time least_length;  // Of a schedule in it that could win.
    bool is_whole = false;
    bool has_begun = false;
    bool is_spent = false;  // More time would not help the method.
    std::unique_ptr<Variant> search = {};
  };

  [[nodiscard]] Time best_ii() const { return run_.schedule ? run_.schedule->ii : infinity; }
  [[nodiscard]] bool holds_best(const Range& range) const {
    return range.first <= best_ii() && best_ii() <= range.last;
  }
  [[nodiscard]] Wide least_total(const Range& range) const {
    return range.first > range.last ? no_total : Wide{repeats_} * range.first + range.least_length;
  }
  // Among equal totals the smaller II wins.
  [[nodiscard]] bool wins(Wide total, Time ii) const {
    return std::pair(total, ii) < std::pair(run_.total, best_ii());
  }
  [[nodiscard]] bool is_open(const Range& range) const {
    return range.first <= range.last && wins(least_total(range), range.first);
  }
  [[nodiscard]] std::tuple<bool, Wide, Time> priority(const Range& range) const {
    return {!holds_best(range), least_total(range), range.first};
  }

  // The bound only falls as the II rises, so it holds below too.
  Time least_length(Time ii) {
    const Loop& loop = whole_.call().loop();
    task_.budget.spend(40 * std::int64_t{loop.size()} + 4 * std::int64_t{loop.graph.arc_count()});
    return loop.size() == 0
               ? 0
               : bounds::objective_bound(task_.problem, loop.graph, ii, Objective::length);
  }

  void add_range(Time first, Time last) { ranges_.push_back({first, last, least_length(last)}); }

  // A larger II mostly gains by a large step, so the ranges double.
  void split_above(Range& range, Time ii) {
    Time last = std::exchange(range.last, ii);
    if (repeats_ > 0) {
      last = std::min(last, saturate((run_.total - range.least_length) / repeats_));
    }
    for (Time first = ii + 1, width = 1 + ii / 16; first <= last;
         first += width, width = std::min(2 * width, infinity)) {
      add_range(first, std::min(first + width - 1, last));
    }
    range.least_length = std::max(range.least_length, least_length(ii));
  }

  void work(Range& range, std::int64_t ticks) {
    if (!range.is_whole && !range.search) {
      Options options = options_;
      Limits& limits = options.limits;
      limits.min_ii = range.first;
      limits.max_ii = range.last;
      const Wide longest =
          run_.total - Wide{repeats_} * range.first - (range.first > best_ii() ? 1 : 0);
      limits.max_length =
          std::min({saturate(longest), limits.max_length.value_or(infinity), model::max_time});
      options.hint = run_.schedule;
      range.search =
          std::make_unique<Variant>(problem_, options, range.first, task_.budget, start_);
    }
    Variant& search = range.is_whole ? whole_ : *range.search;
    task_.budget.monitor().log("IIs from {} to {}", range.first, range.last);
    range.has_begun = true;
    // A schedule on the way to a lower II may have the best total.
    search.watch([this](const Incumbent& found) { take_schedule(found); });
    range.is_spent = !search.take_turn(ticks);
    take_news(range, search.incumbent());
  }

  void take_schedule(const Incumbent& found) {
    const Wide total = Wide{repeats_} * found.ii() + found.value();
    if (found.ii() < infinity && wins(total, found.ii())) {
      if (found.ii() != best_ii()) {
        run_.length_lower_bound = least_length(found.ii());
      }
      run_.total = total;
      run_.schedule = found.schedule();
      run_.schedule->unroll = options_.unroll;
      report();
    }
  }

  void take_news(Range& range, const Incumbent& found) {
    const Time before = range.first;
    run_.rests_on_floating_point = run_.rests_on_floating_point || found.rests_on_floating_point();
    if (found.ii() < infinity) {
      take_schedule(found);
      if (found.ii() < range.last) {
        split_above(range, found.ii());
      }
    }
    range.first = found.status() == Status::infeasible
                      ? range.last + 1
                      : std::max(range.first, found.ii_lower_bound());
    if (range.first == range.last) {
      range.least_length = std::max(range.least_length, found.objective_lower_bound(range.last));
    }
    if (range.is_whole && range.first > before) {
      report();
    }
  }

  void report() {
    if (!options_.on_progress) {
      return;
    }
    Progress progress{.ii_lower_bound = task_.incumbent.ii_lower_bound(),
                      .seconds = task_.budget.seconds_elapsed()};
    if (run_.schedule) {
      progress.ii = best_ii();
      progress.objective_lower_bound = run_.length_lower_bound;
      progress.objective_value = saturate(run_.total - Wide{repeats_} * best_ii());
    }
    options_.on_progress(progress);
  }

  const Problem& problem_;
  const Options& options_;
  std::int64_t repeats_;
  Variant& whole_;
  Task task_;
  const Start& start_;
  std::list<Range> ranges_;  // It grows while it is walked.
  ShortestRun run_;
};

}  // namespace

ShortestRun shorten_run(const Problem& problem, const Options& options, std::int64_t repeats,
                        Variant& whole, const Start& start) {
  assert(options.objective == Objective::length && repeats >= 0);
  RunSearch search(problem, options, repeats, whole, start);
  take_turns(search, whole.call().task().budget);
  return search.finish();
}

}  // namespace loopfold::solving
