#include "solver/lower/pool.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <numeric>
#include <set>
#include <utility>

#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::units {
namespace {

// The load of each unit is a field of one word, whose top bit shows an overload.
using Load = std::uint64_t;
constexpr int field_bits = 6;
constexpr int max_pool_units = 64 / field_bits;
constexpr std::int64_t max_unit_capacity = (1 << (field_bits - 1)) - 1;

class GroupFinder {
 public:
  GroupFinder(const std::vector<Resource>& resources, const std::vector<int>& units,
              const std::vector<Choice>& claims)
      : resources_(resources), units_(units), claims_(claims), mix_(claims.size()) {
    for (int unit = 0; unit < count(units); ++unit) {
      empty_ += static_cast<Load>(max_unit_capacity - resources[units[unit]].capacity)
                << (field_bits * unit);
      overloads_ += static_cast<Load>(max_unit_capacity + 1) << (field_bits * unit);
    }
    for (const Choice& claim : claims) {
      std::vector<Load>& options = options_.emplace_back();
      for (const Table& table : claim) {
        options.push_back(load_of(table));
      }
    }
  }

  std::optional<std::vector<Group>> run() {
    // Small mixes first, whose groups often cover the larger ones.
    for (int size = 0; size == 0 || deeper_; ++size) {
      deeper_ = false;
      if (!extend({empty_}, 0, size)) {
        return std::nullopt;
      }
    }
    return std::move(groups_);
  }

 private:
  [[nodiscard]] Load load_of(const Table& table) const {
    Load load = 0;
    for (int unit = 0; unit < count(units_); ++unit) {
      std::int64_t amount = 0;
      for (const Use& use : table) {
        amount += use.resource == units_[unit] ? use.amount : 0;
      }
      load += static_cast<Load>(std::min(amount, max_unit_capacity + 1)) << (field_bits * unit);
    }
    return load;
  }

  // `loads` are all the ways to serve the present mix. Looks at what `more + 1` claims add to it.
  bool extend(const std::vector<Load>& loads, int first_claim, int more) {
    std::vector<Load> next;
    for (int claim = first_claim; claim < count(claims_); ++claim) {
      next.clear();
      for (const Load load : loads) {
        for (const Load option : options_[claim]) {
          if (((load + option) & overloads_) == 0) {
            next.push_back(load + option);
          }
        }
      }
      work_ += 4 + count(loads) * count(options_[claim]);
      ++mix_[claim];
      bool exact = work_ < tuning::most_pool_steps;
      if (next.empty()) {
        exact = exact && (more > 0 || forbid_mix());
      } else if (more > 0) {
        std::ranges::sort(next);
        next.erase(std::ranges::unique(next).begin(), next.end());
        exact = exact && extend(next, claim, more - 1);
      } else {
        deeper_ = true;
      }
      --mix_[claim];
      if (!exact) {
        return false;
      }
    }
    return true;
  }

  // Adds the smallest group that the mix overfills, unless it overfills one already.
  bool forbid_mix() {
    for (int group = 0; group < count(groups_); ++group) {
      if (std::inner_product(mix_.begin(), mix_.end(), demands_[group].begin(), std::int64_t{0}) >
          groups_[group].capacity) {
        return true;
      }
    }
    std::optional<unsigned> best;
    for (unsigned members = 1; members < 1U << units_.size(); ++members) {
      if ((!best || std::popcount(members) < std::popcount(*best)) && overfills(members)) {
        best = members;
      }
    }
    if (best) {
      add_group(*best);
    }
    return best.has_value();
  }

  bool overfills(unsigned members) {
    const auto total = [&](Load load) {
      std::int64_t sum = 0;
      for (unsigned rest = members; rest != 0; rest &= rest - 1) {
        sum += static_cast<std::int64_t>(load >> (field_bits * std::countr_zero(rest))) &
               ((1 << field_bits) - 1);
      }
      return sum;
    };
    std::int64_t excess = total(empty_) - max_unit_capacity * std::popcount(members);
    for (int claim = 0; claim < count(claims_); ++claim) {
      if (mix_[claim] > 0) {
        excess += mix_[claim] * total(std::ranges::min(options_[claim], {}, total));
        work_ += count(options_[claim]);
      }
    }
    return excess > 0;
  }

  void add_group(unsigned members) {
    Group& group = groups_.emplace_back();
    for (int unit = 0; unit < count(units_); ++unit) {
      if ((members >> unit & 1U) != 0) {
        group.units.push_back(units_[unit]);
        group.capacity += resources_[units_[unit]].capacity;
      }
    }
    std::vector<std::int64_t>& demands = demands_.emplace_back();
    for (const Choice& claim : claims_) {
      demands.push_back(group.demand(claim));
    }
  }

  const std::vector<Resource>& resources_;
  const std::vector<int>& units_;
  const std::vector<Choice>& claims_;
  Load empty_ = 0;
  Load overloads_ = 0;
  std::vector<std::vector<Load>> options_;  // Per claim and table.
  std::vector<std::int64_t> mix_;           // Per claim, its number.
  std::vector<Group> groups_;
  std::vector<std::vector<std::int64_t>> demands_;  // Per group and claim.
  std::int64_t work_ = 0;
  bool deeper_ = false;
};

using Rooms = std::set<std::pair<std::size_t, std::vector<std::int64_t>>>;

bool serve_from(std::span<const Choice* const> claims, std::vector<std::int64_t>& room,
                std::vector<int>& chosen, Rooms& failed) {
  if (chosen.size() == claims.size()) {
    return true;
  }
  if (!failed.empty() && failed.contains({chosen.size(), room})) {
    return false;
  }
  const Choice& claim = *claims[chosen.size()];
  for (int option = 0; option < count(claim); ++option) {
    bool fits = true;
    for (const Use& use : claim[option]) {
      fits = (room[use.resource] -= use.amount) >= 0 && fits;
    }
    chosen.push_back(option);
    if (fits && serve_from(claims, room, chosen, failed)) {
      return true;
    }
    chosen.pop_back();
    for (const Use& use : claim[option]) {
      room[use.resource] += use.amount;
    }
  }
  failed.emplace(chosen.size(), room);
  return false;
}

}  // namespace

std::int64_t Group::demand(const Choice& claim) const {
  std::int64_t least = infinity;
  for (const Table& table : claim) {
    std::int64_t amount = 0;
    for (const Use& use : table) {
      amount += std::ranges::binary_search(units, use.resource) ? use.amount : 0;
    }
    least = std::min(least, amount);
  }
  return least;
}

std::optional<std::vector<Group>> find_groups(const std::vector<Resource>& resources,
                                              const std::vector<int>& units,
                                              const std::vector<Choice>& claims) {
  const auto is_small = [&](int unit) { return resources[unit].capacity <= max_unit_capacity; };
  if (count(units) > max_pool_units || !std::ranges::all_of(units, is_small)) {
    return std::nullopt;
  }
  return GroupFinder(resources, units, claims).run();
}

std::vector<int> serve(std::span<const Choice* const> claims, std::vector<std::int64_t>& room) {
  std::vector<int> chosen;
  Rooms failed;
  [[maybe_unused]] const bool served = serve_from(claims, room, chosen, failed);
  assert(served);
  chosen.resize(claims.size());
  return chosen;
}

}  // namespace loopfold::units
