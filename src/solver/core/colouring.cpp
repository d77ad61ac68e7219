#include "solver/core/colouring.hpp"

#include <algorithm>
#include <deque>
#include <tuple>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold {
namespace {

class Colouring {
 public:
  Colouring(const NormalForm& form, const Schedule& schedule, std::uint64_t seed, Budget& budget)
      : form_(form),
        budget_(budget),
        schedule_(schedule),
        clashes_(form.webs.size()),
        registers_(form.webs.size(), -1),
        random_(seed) {}

  /// False if a web clashes with itself, or the budget ends.
  bool find_clashes() {
    std::vector<std::vector<Interval>> files(form_.problem.register_files.size());
    for (int value = 0; value < count(form_.values); ++value) {
      if (const LiveValue& live = form_.values[value]; form_.webs.of(value) >= 0) {
        files[live.file].push_back({floor_mod(live.birth(schedule_), schedule_.ii),
                                    saturate(live.cycles(schedule_)), form_.webs.of(value)});
      }
    }
    if (!std::ranges::all_of(
            files, [&](std::vector<Interval>& intervals) { return add_clashes(intervals); })) {
      return false;
    }
    std::vector<int> place(order_.size());
    for (int at = 0; at < count(order_); ++at) {
      place[order_[at]] = at;
    }
    std::ranges::sort(order_, {}, [&](int web) {
      const Web& own = form_.webs[web];
      return std::tuple(own.allowed.size() > 1, own.groups.empty(), place[web]);
    });
    return true;
  }

  /// Keeps those of these registers that do not clash.
  void start_from(const std::vector<int>& registers) {
    for (const int web : order_) {
      const auto shares = [&](int other) { return registers_[other] == registers[web]; };
      registers_[web] = std::ranges::none_of(clashes_[web], shares) ? registers[web] : -1;
      pay(count(clashes_[web]) / 2);
    }
  }

  /// The most complete colouring that it came by.
  std::vector<int> colour(std::int64_t steps) {
    std::ranges::copy_if(order_, std::back_inserter(waiting_),
                         [&](int web) { return registers_[web] < 0; });
    std::vector<int> best = registers_;
    for (int fewest = count(waiting_); !waiting_.empty() && steps > 0 && pay(1); --steps) {
      const int web = waiting_.front();
      waiting_.pop_front();
      if (registers_[web] < 0 && !place(web)) {
        break;
      }
      if (count(waiting_) < fewest && (has_evicted_ || waiting_.empty())) {
        fewest = count(waiting_);
        best = registers_;
        pay(count(best) / 8);
      }
    }
    return best;
  }

 private:
  struct Interval {
    Time slot;
    Time cycles;
    int web;
  };

  // Two intervals of a circle meet if one begins within the other.
  bool add_clashes(std::vector<Interval>& intervals) {
    std::ranges::sort(intervals, {}, [](const Interval& one) {
      return std::tuple(one.slot, -one.cycles, one.web);
    });
    for (int index = 0; index < count(intervals); ++index) {
      const auto [slot, cycles, web] = intervals[index];
      for (int later = index + 1;; ++later) {
        const Interval& other = intervals[later % count(intervals)];
        if (other.slot + later / count(intervals) * schedule_.ii - slot >= cycles) {
          break;
        }
        if (other.web == web) {
          return false;
        }
        clashes_[web].push_back(other.web);
        clashes_[other.web].push_back(web);
      }
      if (!pay(4 * std::int64_t{count(clashes_[web])})) {
        return false;
      }
      if (!std::exchange(is_ordered_[web], true)) {
        order_.push_back(web);
      }
    }
    return true;
  }

  // A small colouring is finished even after the budget, so that its schedule is not lost.
  bool pay(std::int64_t ticks) {
    work_ += ticks;
    return budget_.spend(ticks) || work_ < tuning::millisecond;
  }

  // Per register, the weight of the webs that would have to give way to this one.
  void price_registers(int web) {
    prices_.assign(form_.problem.register_files[form_.webs[web].file].registers.size(), 0);
    for (const int other : clashes_[web]) {
      if (registers_[other] >= 0) {
        prices_[registers_[other]] +=
            form_.webs[other].allowed.size() == 1 ? fixed : weights_[other];
      }
    }
    pay(count(clashes_[web]) + count(prices_));
  }

  // The first of the cheapest, until evictions begin and could go round in circles.
  template <typename Price>
  int cheapest(int choices, const Price& price) {
    const int first = has_evicted_ ? random_.pick(choices) : 0;
    std::pair<std::int64_t, int> best{fixed, -1};
    for (int tried = 0; tried < choices && best.first > 0; ++tried) {
      const int choice = (first + tried) % choices;
      best = price(choice) < best.first ? std::pair(price(choice), choice) : best;
    }
    return best.second;
  }

  bool place(int web) {
    const Web& own = form_.webs[web];
    if (!own.groups.empty()) {
      return place_group(own.groups[random_.pick(count(own.groups))]);
    }
    price_registers(web);
    const int choice =
        cheapest(count(own.allowed), [&](int at) { return prices_[own.allowed[at]]; });
    if (choice < 0) {
      return false;
    }
    give(web, own.allowed[choice]);
    return true;
  }

  bool place_group(int number) {
    const auto& [webs, rows] = form_.webs.groups()[number];
    std::vector<std::int64_t> row_prices(rows.size());
    for (int column = 0; column < count(webs); ++column) {
      const int kept = std::exchange(registers_[webs[column]], -1);
      price_registers(webs[column]);
      for (int row = 0; row < count(rows); ++row) {
        const int name = rows[row][column];
        row_prices[row] += prices_[name] + (kept < 0 || kept == name ? 0 : weights_[webs[column]]);
      }
      pay(count(rows));
    }
    const int row = cheapest(count(rows), [&](int at) { return row_prices[at]; });
    for (int column = 0; row >= 0 && column < count(webs); ++column) {
      give(webs[column], rows[row][column]);
    }
    for (const int web : webs) {
      for (const int other : form_.webs[web].groups) {
        if (row >= 0 && !has_row(form_.webs.groups()[other])) {
          for (const int member : form_.webs.groups()[other].webs) {
            evict_unless(std::ranges::count(webs, member) > 0 && member != web, member);
          }
        }
      }
    }
    return row >= 0;
  }

  bool has_row(const WebGroup& group) {
    pay(count(group.rows));
    return std::ranges::any_of(group.rows, [&](const std::vector<int>& row) {
      return std::ranges::equal(group.webs, row, [&](int member, int name) {
        return registers_[member] < 0 || registers_[member] == name;
      });
    });
  }

  void give(int web, int name) {
    for (const int other : clashes_[web]) {
      evict_unless(registers_[other] != name, other);
    }
    registers_[web] = name;
  }

  // A web that is evicted often grows heavy, so that others give way instead.
  void evict_unless(bool stays, int web) {
    if (!stays && std::exchange(registers_[web], -1) >= 0) {
      ++weights_[web];
      waiting_.push_back(web);
      has_evicted_ = true;
    }
  }

  static constexpr std::int64_t fixed = std::int64_t{1} << 40;  // The weight of such a web.

  const NormalForm& form_;
  Budget& budget_;
  const Schedule& schedule_;
  std::vector<std::vector<int>> clashes_;
  std::vector<int> registers_;
  Random random_;
  std::vector<int> order_;
  std::vector<char> is_ordered_ = std::vector<char>(registers_.size());
  std::deque<int> waiting_;
  std::vector<std::int64_t> weights_ = std::vector<std::int64_t>(registers_.size(), 1);
  std::vector<std::int64_t> prices_;
  bool has_evicted_ = false;
  std::int64_t work_ = 0;
};

}  // namespace

std::vector<int> colour_webs(const NormalForm& form, const Schedule& schedule,
                             const ColouringPlan& plan, Budget& budget) {
  Colouring colouring(form, schedule, plan.seed, budget);
  if (!colouring.find_clashes()) {
    return std::vector<int>(form.webs.size(), -1);
  }
  if (!plan.start.empty()) {
    colouring.start_from(plan.start);
  }
  return colouring.colour(plan.steps_per_web * count(form.webs));
}

bool assign_registers(const NormalForm& form, Schedule& schedule, Budget& budget) {
  const std::vector<int> registers = colour_webs(form, schedule, {tuning::colouring_steps}, budget);
  if (std::ranges::count(registers, -1) > 0) {
    return false;
  }
  schedule.registers = form.webs.expand(registers);
  return true;
}

}  // namespace loopfold
