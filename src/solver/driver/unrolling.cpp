#include "solver/driver/unrolling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <tuple>
#include <utility>

#include "loopfold/error.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::solving {
namespace {

// The largest II at which a factor is preferred to another's II: per iteration it is smaller, or
// equal with less unrolling.
Time last_better_ii(int unroll, Time best_ii, int best_unroll) {
  const Wide scaled = Wide{best_ii} * unroll - (unroll < best_unroll ? 0 : 1);
  return best_ii == infinity ? model::max_time
                             : std::min(saturate(scaled / best_unroll), model::max_time);
}

class FactorSearch : public Search {
 public:
  FactorSearch(const Problem& problem, const Options& options, Budget& budget, const Start& start)
      : problem_(problem), options_(options), budget_(budget), start_(start) {
    for (int unroll = 1; unroll <= options.max_unroll; ++unroll) {
      factors_.push_back({unroll, unroll > 1 && model::unrolling_fault(problem, unroll)});
    }
    chosen_.least_iis.assign(options.max_unroll, 1);
    if (const int hinted = options.hint ? options.hint->unroll : 0;
        hinted > 1 && hinted <= options.max_unroll && !factors_[hinted - 1].is_spent) {
      work(factors_[hinted - 1], 0);
    }
  }

  bool take_turn(std::int64_t ticks) override {
    // Nothing is known of a factor that has not begun, so those come last, the smallest first.
    const auto key = [&](const Factor& one, const Factor& other) {
      return std::tuple(!one.has_begun, one.has_begun ? Wide{least_ii(one)} * other.unroll : 0,
                        one.unroll);
    };
    std::ranges::sort(factors_, [&](const Factor& one, const Factor& other) {
      return key(one, other) < key(other, one);
    });
    int open = 0;
    for (Factor& factor : factors_) {
      const bool is_open =
          !factor.is_spent && least_ii(factor) <= last_ii(factor) && !budget_.exhausted();
      // Each search holds memory, so after one turn the least promising wait.
      const bool waits = !is_open || ++open > tuning::most_variants;
      if (is_open && (factor.has_begun ? !waits : ticks >= first_turn(factor))) {
        try {
          work(factor, ticks);
        } catch (const std::bad_alloc&) {
          factor.is_spent = true;
        }
      }
      if (waits) {
        factor.search.reset();
      }
    }
    return open > 0;
  }

  ChosenFactor finish() { return std::move(chosen_); }

 private:
  struct Factor {
    int unroll;
    bool is_spent;  // It is too large, or more time would not help the method.
    std::unique_ptr<Variant> search = {};
    Time max_ii = 0;  // Of that search.
    bool has_begun = false;
  };

  // A large kernel sits out the turns that would not repay unrolling it.
  [[nodiscard]] std::int64_t first_turn(const Factor& factor) const {
    return std::min(4 * tuning::variant_ticks * (factor.unroll - 1) * count(problem_.operations),
                    tuning::longest_turn);
  }

  Time& least_ii(const Factor& factor) { return chosen_.least_iis[factor.unroll - 1]; }
  [[nodiscard]] Time last_ii(const Factor& factor) const {
    return last_better_ii(factor.unroll, chosen_.schedule ? chosen_.schedule->ii : infinity,
                          chosen_.unroll);
  }

  void work(Factor& factor, std::int64_t ticks) {
    const Time last = last_ii(factor);
    // Another factor's gain narrows this one's range.
    if (!factor.search || (last < factor.max_ii && factor.unroll != chosen_.unroll)) {
      Options options = options_;
      options.objective = Objective::none;
      options.unroll = factor.unroll;
      if (chosen_.schedule) {
        options.limits.max_ii = std::min(last, options.limits.max_ii.value_or(infinity));
      }
      factor.max_ii = last;
      factor.search.reset();
      factor.search =
          std::make_unique<Variant>(problem_, options, least_ii(factor), budget_, start_);
    }
    budget_.monitor().log("unrolled {} times", factor.unroll);
    factor.has_begun = true;
    factor.is_spent = ticks > 0 && !factor.search->take_turn(ticks);
    const Incumbent& found = factor.search->incumbent();
    least_ii(factor) =
        found.status() == Status::infeasible ? factor.max_ii + 1 : found.ii_lower_bound();
    chosen_.rests_on_floating_point |= found.rests_on_floating_point();
    if (found.ii() <= last) {
      chosen_.schedule = found.schedule();
      chosen_.unroll = chosen_.schedule->unroll = factor.unroll;
    }
  }

  const Problem& problem_;
  const Options& options_;
  Budget& budget_;
  const Start& start_;
  std::vector<Factor> factors_;
  ChosenFactor chosen_;
};

}  // namespace

std::optional<int> ChosenFactor::rival(Time ii) const {
  for (int other = 1; other <= count(least_iis); ++other) {
    if (other != unroll && least_iis[other - 1] <= last_better_ii(other, ii, unroll)) {
      return other;
    }
  }
  return std::nullopt;
}

ChosenFactor choose_factor(const Problem& problem, const Options& options, Budget& budget,
                           const Start& start) {
  if (options.max_unroll < 1 || options.max_unroll > model::max_unroll) {
    throw Error(fmt::format("the largest unroll factor is {}, but must be from 1 to {}",
                            options.max_unroll, model::max_unroll));
  }
  validate(problem);
  Budget part = budget.share(options.objective == Objective::none ? 1 : tuning::factor_share);
  FactorSearch search(problem, options, part, start);
  take_turns(search, part);
  return search.finish();
}

}  // namespace loopfold::solving
