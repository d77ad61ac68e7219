#include "solver/bounds/alternatives.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "solver/bounds/cover_program.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::bounds {
namespace {

/// A resource, counted in whole multiples of `unit`.
struct Row {
  int resource;
  std::int64_t unit;

  auto operator<=>(const Row&) const = default;
};

bool has_unequal_alternatives(const Operation& operation) {
  const auto demand = [](const std::vector<Use>& uses) {
    Wide total = 0;
    std::ranges::for_each(uses, [&](const Use& use) { total += Wide{use.amount} * use.cycles; });
    return total;
  };
  return std::ranges::any_of(operation.alternatives, [&](const std::vector<Use>& uses) {
    return demand(uses) != demand(operation.alternatives.front()) ||
           std::ranges::any_of(uses, [](const Use& use) { return use.amount > 1; });
  });
}

class Sharing {
 public:
  explicit Sharing(const Problem& problem) : problem_(problem) {}

  /// False if the program would be too large.
  bool list_kinds_and_rows() {
    std::set<Row> rows;
    int columns = 0;
    for (int op = 0; op < count(problem_.operations); ++op) {
      const Operation& operation = problem_.operations[op];
      const auto same = std::ranges::find_if(kinds_, [&](const std::vector<int>& kind) {
        const Operation& other = problem_.operations[kind.front()];
        return other.uses == operation.uses && other.alternatives == operation.alternatives;
      });
      if (same != kinds_.end()) {
        same->push_back(op);
        continue;
      }
      kinds_.push_back({op});
      for (int mode = 0; mode < modes(operation); ++mode, ++columns) {
        each_use(operation, mode, [&](const Use& use) {
          const std::int64_t capacity = problem_.resources[use.resource].capacity;
          rows.insert({use.resource, 1});
          rows.insert(
              {use.resource, use.amount > 0 && capacity % use.amount != 0 ? use.amount : 1});
        });
      }
      if (count(kinds_) + count(rows) > tuning::most_sharing_rows ||
          columns > 4 * tuning::most_sharing_rows) {
        return false;
      }
    }
    rows_.assign(rows.begin(), rows.end());
    return true;
  }

  /// Per row. Empty if the numbers went astray.
  [[nodiscard]] std::vector<std::int64_t> find_prices() const {
    std::vector<std::int64_t> needed(rows_.size());
    std::ranges::transform(kinds_, std::back_inserter(needed),
                           [](const auto& kind) { return count(kind); });
    CoverProgram program(needed);
    std::vector<CoverProgram::Entry> cycle;
    for (int row = 0; row < count(rows_); ++row) {
      cycle.push_back({row, capacity(row) > 0 ? 1.0 : 0.0});
    }
    double dearest = 1;
    for (int kind = 0; kind < count(kinds_); ++kind) {
      for (int mode = 0; mode < modes(example(kind)); ++mode) {
        std::vector<CoverProgram::Entry> entries{{count(rows_) + kind, 1}};
        for (int row = 0; row < count(rows_); ++row) {
          if (const auto taken = static_cast<double>(demand(kind, mode, row)); taken > 0) {
            entries.push_back({row, -taken / scale(row)});
            dearest = std::max(dearest, taken / scale(row));
          }
        }
        program.add_column(std::move(entries), 0);
      }
    }
    // No operation may cost more than a pattern does.
    program.add_column(std::move(cycle), 1 / dearest);
    Budget budget;
    std::vector<std::int64_t> prices;
    for (int row = 0, rows = program.solve(budget) ? count(rows_) : 0; row < rows; ++row) {
      constexpr double finest = 0x1p40;
      prices.push_back(std::llround(
          std::clamp(program.duals()[row] * dearest / scale(row), 0.0, 16.0) * finest));
    }
    return prices;
  }

  [[nodiscard]] SharedDemand bound(const std::vector<std::int64_t>& prices) const {
    SharedDemand shared;
    Wide supply = 0;
    for (int row = 0; row < count(prices); ++row) {
      supply += Wide{prices[row]} * capacity(row);
      if (prices[row] > 0 && std::ranges::count(shared.resources, rows_[row].resource) == 0) {
        shared.resources.push_back(rows_[row].resource);
      }
    }
    Wide need = 0;
    for (int kind = 0; kind < count(kinds_); ++kind) {
      Wide least = Wide{infinity} << 32;
      for (int mode = 0; mode < modes(example(kind)); ++mode) {
        Wide cost = 0;
        for (int row = 0; row < count(prices); ++row) {
          cost += Wide{prices[row]} * demand(kind, mode, row);
        }
        least = std::min(least, cost);
      }
      need += least * count(kinds_[kind]);
      if (least > 0) {
        std::ranges::copy(kinds_[kind], std::back_inserter(shared.operations));
      }
    }
    std::ranges::sort(shared.operations);
    shared.ii_bound = supply > 0 ? saturate((need + supply - 1) / supply) : 0;
    return shared;
  }

 private:
  static int modes(const Operation& operation) {
    return std::max(count(operation.alternatives), 1);
  }
  template <typename Visit>
  static void each_use(const Operation& operation, int mode, const Visit& visit) {
    std::ranges::for_each(operation.uses, visit);
    if (!operation.alternatives.empty()) {
      std::ranges::for_each(operation.alternatives[mode], visit);
    }
  }

  [[nodiscard]] const Operation& example(int kind) const {
    return problem_.operations[kinds_[kind].front()];
  }
  [[nodiscard]] std::int64_t capacity(int row) const {
    return problem_.resources[rows_[row].resource].capacity / rows_[row].unit;
  }
  [[nodiscard]] double scale(int row) const {
    return static_cast<double>(std::max<std::int64_t>(capacity(row), 1));
  }
  [[nodiscard]] std::int64_t demand(int kind, int mode, int row) const {
    Wide total = 0;
    each_use(example(kind), mode, [&](const Use& use) {
      total += use.resource == rows_[row].resource ? use.amount / rows_[row].unit * use.cycles : 0;
    });
    return saturate(total);
  }

  const Problem& problem_;
  std::vector<std::vector<int>> kinds_;  // The operations that hold the same.
  std::vector<Row> rows_;
};

}  // namespace

SharedDemand bound_by_alternatives(const Problem& problem) {
  Sharing sharing(problem);
  return std::ranges::any_of(problem.operations, has_unequal_alternatives) &&
                 sharing.list_kinds_and_rows()
             ? sharing.bound(sharing.find_prices())
             : SharedDemand{};
}

}  // namespace loopfold::bounds
