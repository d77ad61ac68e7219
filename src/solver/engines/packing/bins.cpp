#include "solver/engines/packing/bins.hpp"

#include <algorithm>
#include <cassert>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/bounds/resource.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::packing {

std::optional<Demands> Demands::make(const Problem& problem) {
  // Leaves room in 16 bits for a bin that is overfull many times.
  constexpr std::int64_t largest_capacity = 1000;
  Demands demands;
  std::vector<int> lanes(problem.resources.size(), -1);
  const std::vector<Wide> totals = bounds::fixed_demands(problem);
  int used = 0;
  for (int resource = 0; resource < count(lanes); ++resource) {
    const std::int64_t capacity = problem.resources[resource].capacity;
    if (totals[resource] > capacity) {
      if (used == count(demands.capacity)) {
        return std::nullopt;
      }
      demands.capacity[used] = static_cast<std::int16_t>(std::min(capacity, largest_capacity));
      lanes[resource] = used++;
    }
  }
  for (const Operation& operation : problem.operations) {
    std::array<std::int64_t, Amounts{}.size()> amounts{};
    for (const auto& [resource, amount, offset, cycles] : operation.uses) {
      if (const int lane = lanes[resource]; lane >= 0 && amount > 0) {
        amounts[lane] +=
            ceil_div(amount * demands.capacity[lane], problem.resources[resource].capacity);
        if (offset > 0 || cycles > 1 || amounts[lane] > demands.capacity[lane]) {
          return std::nullopt;
        }
      }
    }
    if (!operation.alternatives.empty()) {
      return std::nullopt;
    }
    std::ranges::transform(amounts, demands.of.emplace_back().begin(),
                           [](std::int64_t amount) { return static_cast<std::int16_t>(amount); });
  }
  return demands;
}

// A large loop is packed in portions, each of which sees only the bins near its own.
Bins::Bins(const Demands& demands, const Circuits& circuits, Schedule of_circuits, Budget& budget)
    : demands_(&demands),
      circuits_(&circuits),
      schedule_(std::move(of_circuits)),
      bin_of_(demands.of.size(), -1),
      placed_(static_cast<int>(schedule_.ii)) {
  const Time first_ii = schedule_.ii;
  while (size() < first_ii) {
    add_bin();
  }
  std::vector<int> loose;
  for (int op = 0; op < count(bin_of_); ++op) {
    if (demand(op) != Amounts{} && circuits.has(op)) {
      insert(op, static_cast<int>(floor_mod(schedule_.starts[op], first_ii)));
    } else if (demand(op) != Amounts{}) {
      loose.push_back(op);
    }
  }
  const int portions = static_cast<int>(ceil_div(count(loose), tuning::first_fit_portion));
  for (int turn = 0, first_bin = 0; turn < portions; ++turn) {
    std::vector<int> own;
    for (int index = turn; index < count(loose); index += portions) {
      own.push_back(loose[index]);
    }
    first_fit(own, first_bin, budget);
    for (const int op : own) {
      first_bin = std::max(first_bin, bin_of_[op] - tuning::portion_overlap);
    }
  }
  for (const int op : loose) {
    schedule_.starts[op] = bin_of_[op];
  }
  stretch_schedule();
}

// The slots added come last in every stage, which shortens no latency.
void Bins::stretch_schedule() {
  for (int op = 0; op < count(bin_of_); ++op) {
    if (Time& start = schedule_.starts[op]; circuits_->has(op)) {
      start = floor_div(start, schedule_.ii) * size() + floor_mod(start, schedule_.ii);
    }
  }
  schedule_.ii = size();
}

void Bins::add(int bins) {
  for (int added = 0; added < bins; ++added) {
    add_bin();
  }
  stretch_schedule();
}

void Bins::add_bin() {
  excess_.push_back(Amounts{} - demands_->capacity);
  contents_.emplace_back();
}

void Bins::first_fit(std::vector<int> operations, int first_bin, Budget& budget) {
  Amounts shares{};
  std::ranges::transform(demands_->capacity, shares.begin(), [](std::int16_t capacity) {
    return static_cast<std::int16_t>(30'000 / std::max<int>(capacity, 1));
  });
  std::ranges::sort(operations, std::greater{}, [&](int op) {
    return std::tuple(overload(demand(op), shares), demand(op), -op);
  });
  int bin = first_bin;
  for (int index = 0; index < count(operations); ++index) {
    const int op = operations[index];
    bin = index > 0 && demand(operations[index - 1]) == demand(op) ? bin : first_bin;
    const int from = bin;
    while (bin < size() && overload(excess_[bin] + demand(op)) > 0) {
      ++bin;
    }
    if (bin == size()) {
      add_bin();
    }
    insert(op, bin);
    budget.spend(40 + (bin - from) / 2);
  }
}

bool Bins::is_overfull(int bin) const { return overload(excess_[bin]) > 0; }

void Bins::insert(int op, int bin) {
  excess_[bin] = excess_[bin] + demand(op);
  has_overflowed_ = has_overflowed_ ||
                    std::ranges::max(excess_[bin]) > std::numeric_limits<std::int16_t>::max() / 2;
  contents_[bin].push_back(op);
  bin_of_[op] = bin;
}

void Bins::move(int op, Time start) {
  const int bin = bin_of_[op];
  assert(bin >= 0);
  excess_[bin] = excess_[bin] - demand(op);
  std::erase(contents_[bin], op);
  schedule_.starts[op] = start;
  insert(op, static_cast<int>(floor_mod(start, size())));
}

void Bins::remove(int bin, Budget& budget) {
  assert(size() > 1 && schedule_.ii == size());
  for (Time& start : schedule_.starts) {
    start -= floor_div(start - bin - 1, size()) + 1;
  }
  --schedule_.ii;
  circuits_->mend(schedule_, budget);
  budget.spend(8 * count(bin_of_));
  std::vector<int> evicted = std::move(contents_[bin]);
  contents_.erase(contents_.begin() + bin);
  excess_.erase(excess_.begin() + bin);
  for (int op = 0; op < count(bin_of_); ++op) {
    int& own = bin_of_[op];
    own = own == bin ? -1 : own - (own > bin ? 1 : 0);
    if (own >= 0 && circuits_->has(op) && own != floor_mod(schedule_.starts[op], size())) {
      move(op, schedule_.starts[op]);
    }
  }
  for (const int op : evicted) {
    std::pair best{std::numeric_limits<int>::max(), 0};
    for (int other = 0; other < size(); ++other) {
      const std::pair candidate{overload(excess_[other] + demand(op)), other};
      best = candidate < best && admits(op, other) ? candidate : best;
    }
    schedule_.starts[op] = *circuits_->start_in(op, best.second, schedule_);
    insert(op, best.second);
    budget.spend(size());
  }
}

}  // namespace loopfold::packing
