// A change helps only if it breaks every obstacle, so the obstacles supply the candidates. Where
// no single change helps, as when two resources are full, several are tried together.
#include "api/explain/suggestions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <set>
#include <string>
#include <utility>

#include "api/explain/changes.hpp"
#include "api/explain/reasons.hpp"
#include "api/explain/wording.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::explaining {
namespace {

constexpr int most_combined_changes = 8;

bool same_number(const Change& left, const Change& right) {
  return left.kind == right.kind && left.index == right.index;
}

/// A second change to one number continues the first.
void merge(std::vector<Change>& changes, const Change& change) {
  const auto earlier = std::ranges::find_if(
      changes, [&](const Change& other) { return same_number(other, change); });
  if (earlier == changes.end()) {
    changes.push_back(change);
  } else {
    earlier->to = change.to;
  }
}

class Adviser {
 public:
  Adviser(const Subject& subject, std::optional<Time> ii_bound, Prober& prober)
      : subject_(subject), problem_(subject.original), ii_bound_(ii_bound), prober_(prober) {}

  void try_singly(const std::vector<Ladder>& ladders) {
    for (int index = 0; index < count(ladders); ++index) {
      // Most probes end at once, so the few slow ones can have more than an even share.
      share_ = 1.0 / std::min(count(ladders) - index + 1, 2 * most_combined_changes);
      climb(ladders[index]);
    }
  }

  void try_together(const std::vector<Reason>& obstacles) {
    share_ = 1.0 / 4;
    std::vector<Change> changes = against_every_bound(obstacles);
    std::optional<Suggestion> found = attempt(changes);
    if (!found) {
      double_each_resource(changes);
      found = attempt(changes);
    }
    if (!found) {
      return;
    }
    for (int index = count(changes) - 1; index >= 0 && changes.size() > 1; --index) {
      std::vector<Change> fewer = changes;
      fewer.erase(fewer.begin() + index);
      if (auto simpler = attempt(fewer)) {
        found = std::move(simpler);
        changes = std::move(fewer);
      }
    }
    for (int index = 0; index < count(changes); ++index) {
      shrink(*found, index, changes[index].from);
    }
    record(std::move(*found));
  }

  [[nodiscard]] const Advice& advice() const { return advice_; }

 private:
  void record(Suggestion suggestion) {
    std::vector<Suggestion>& list = advice_.suggestions;
    const auto place = std::ranges::upper_bound(list, suggestion.ii, {}, &Suggestion::ii);
    list.insert(place, std::move(suggestion));
  }

  /// Records the lowest step that helps. If the top one does not, none does.
  void climb(const Ladder& ladder) {
    assert(!ladder.empty());
    std::optional<Suggestion> found = attempt_with(ladder.back());
    if (!found) {
      return;
    }
    std::int64_t too_little = ladder.front().from;
    for (int step = 0; step + 1 < count(ladder); ++step) {
      if (auto smaller = attempt_with(ladder[step])) {
        found = std::move(smaller);
        break;
      }
      too_little = *ladder[step].to;
    }
    shrink(*found, 0, too_little);
    record(std::move(*found));
  }

  /// Bisects one of the changes, if it raises a number, for the least value that still helps.
  void shrink(Suggestion& found, int index, std::int64_t too_little) {
    while (found.changes[index].kind != Change::Kind::latency &&
           found.changes[index].to > too_little + 1) {
      std::vector<Change> changes = found.changes;
      changes[index].to = std::midpoint(too_little, *changes[index].to);
      if (auto smaller = attempt(changes)) {
        found = std::move(*smaller);
      } else {
        too_little = *changes[index].to;
      }
    }
  }

  /// A `min_ii` that stands in the way has to go along with any other change.
  std::optional<Suggestion> attempt_with(const Change& change) {
    const std::optional<Time> min_ii = problem_.limits.min_ii;
    if (ii_bound_ && min_ii >= ii_bound_ && change.kind != Change::Kind::min_ii) {
      return attempt({change, {Change::Kind::min_ii, 0, *min_ii}});
    }
    return attempt({change});
  }

  /// Takes the first step against each obstacle, and against those that come to light behind them.
  std::vector<Change> against_every_bound(std::vector<Reason> obstacles) {
    std::vector<Change> changes;
    Problem problem = problem_;
    for (int round = 0; round < most_combined_changes && !obstacles.empty(); ++round) {
      for (const Reason& obstacle : obstacles) {
        if (const auto ladders = ladders_against(problem, obstacle); !ladders.empty()) {
          merge(changes, ladders.front().front());
        }
      }
      if (!ii_bound_ || prober_.exhausted()) {
        break;
      }
      problem = changed(problem_, changes);
      obstacles = subject_.folded(classic_reasons(subject_.kernel(changes), *ii_bound_));
    }
    return changes;
  }

  void double_each_resource(std::vector<Change>& changes) const {
    Reason all{.kind = Reason::Kind::resource};
    for (int resource = 0; resource < std::min(count(problem_.resources), most_combined_changes);
         ++resource) {
      all.resources.push_back(resource);
    }
    for (const Ladder& ladder : ladders_against(changed(problem_, changes), all)) {
      merge(changes, ladder.back());
    }
  }

  std::optional<Suggestion> attempt(const std::vector<Change>& changes) {
    if (prober_.exhausted()) {
      advice_.complete = false;
      return std::nullopt;
    }
    Problem problem = subject_.kernel(changes);
    Limits& limits = problem.limits;
    if (ii_bound_) {
      limits.max_ii = std::min(limits.max_ii.value_or(infinity), *ii_bound_ - 1);
    }
    if (changes.empty() || limits.min_ii.value_or(1) > limits.max_ii.value_or(infinity)) {
      return std::nullopt;
    }
    const Result result = prober_.probe(problem, share_);
    if (result.status == Status::unknown || result.status == Status::feasible) {
      advice_.complete = false;
    }
    if (!result.schedule) {
      return std::nullopt;
    }
    std::vector<std::string> phrases;
    phrases.reserve(changes.size());
    for (const Change& change : changes) {
      phrases.push_back(describe(problem_, change));
    }
    const Time ii = result.schedule->ii;
    assert(!ii_bound_ || ii < *ii_bound_);
    const bool proven = ii == result.ii_lower_bound;
    return Suggestion{
        .changes = changes,
        .ii = ii,
        .proven = proven,
        .text = fmt::format("{} {} {}{}", listed(phrases),
                            changes.size() == 1 ? "gives" : "together give",
                            ii_phrase(ii, subject_.factor), proven ? "" : ", or perhaps less"),
        .unroll = subject_.factor};
  }

  const Subject& subject_;
  const Problem& problem_;
  std::optional<Time> ii_bound_;
  Prober& prober_;
  double share_ = 1;
  Advice advice_;
};

}  // namespace

Advice suggest(const Subject& subject, const std::vector<Reason>& obstacles,
               std::optional<Time> ii_bound, Prober& prober) {
  std::vector<Ladder> ladders;
  std::set<std::pair<Change::Kind, int>> numbers;
  for (const Reason& obstacle : obstacles) {
    if (obstacle.kind == Reason::Kind::limit && ii_bound && obstacles.size() > 1) {
      continue;  // It goes along with the others' changes.
    }
    for (Ladder& ladder : ladders_against(subject.original, obstacle)) {
      if (numbers.emplace(ladder.front().kind, ladder.front().index).second) {
        ladders.push_back(std::move(ladder));
      }
    }
  }
  Adviser adviser(subject, ii_bound, prober);
  adviser.try_singly(ladders);
  if (adviser.advice().suggestions.empty()) {
    adviser.try_together(obstacles);
  }
  return adviser.advice();
}

}  // namespace loopfold::explaining
