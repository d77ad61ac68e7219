#include "solver/core/colouring.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <vector>

#include "solver/core/tuning.hpp"

namespace loopfold {
namespace {

class Colouring {
 public:
  Colouring(const NormalForm& form, const Schedule& schedule, Budget& budget)
      : form_(form),
        budget_(budget),
        schedule_(schedule),
        clashes_(form.webs.size()),
        registers_(form.webs.size(), -1) {}

  /// False if a web clashes with itself, or the budget ends.
  bool find_clashes() {
    std::vector<std::vector<Interval>> files(form_.problem.register_files.size());
    for (int value = 0; value < count(form_.values); ++value) {
      if (const LiveValue& live = form_.values[value]; form_.webs.of(value) >= 0) {
        files[live.file].push_back({floor_mod(live.birth(schedule_), schedule_.ii),
                                    saturate(live.cycles(schedule_)), form_.webs.of(value)});
      }
    }
    return std::ranges::all_of(
        files, [&](std::vector<Interval>& intervals) { return add_clashes(intervals); });
  }

  bool colour() {
    std::vector<int> position(form_.webs.size());
    for (int at = 0; at < count(order_); ++at) {
      position[order_[at]] = at;
    }
    std::ranges::sort(order_, {}, [&](int web) {
      const Web& own = form_.webs[web];
      return std::tuple(own.allowed.size() > 1, own.groups.empty(), position[web]);
    });
    std::vector<int> next(order_.size());
    std::int64_t steps = tuning::colouring_steps * std::int64_t{count(order_)};
    for (int depth = 0; depth < count(order_); --steps) {
      const int web = order_[depth];
      const std::vector<int>& allowed = form_.webs[web].allowed;
      is_taken_.assign(form_.problem.register_files[form_.webs[web].file].registers.size(), false);
      for (const int other : clashes_[web]) {
        if (registers_[other] >= 0) {
          is_taken_[registers_[other]] = true;
        }
      }
      bool fitting = false;
      while (!fitting && next[depth] < count(allowed)) {
        registers_[web] = allowed[next[depth]++];
        fitting = !is_taken_[registers_[web]] && fits_groups(web);
      }
      if (!pay(count(clashes_[web]) + next[depth])) {
        return false;
      }
      if (fitting) {
        ++depth;
      } else if (depth == 0 || steps <= 0) {
        return false;
      } else {
        registers_[web] = -1;
        next[depth--] = 0;
      }
    }
    return true;
  }

  [[nodiscard]] const std::vector<int>& registers() const { return registers_; }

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

  bool fits_groups(int web) {
    const auto has_row = [&](int number) {
      const WebGroup& group = form_.webs.groups()[number];
      return pay(count(group.rows)) &&
             std::ranges::any_of(group.rows, [&](const std::vector<int>& row) {
               return std::ranges::equal(group.webs, row, [&](int member, int name) {
                 return registers_[member] < 0 || registers_[member] == name;
               });
             });
    };
    return std::ranges::all_of(form_.webs[web].groups, has_row);
  }

  const NormalForm& form_;
  Budget& budget_;
  const Schedule& schedule_;
  std::vector<std::vector<int>> clashes_;
  std::vector<int> registers_;
  std::vector<int> order_;
  std::vector<bool> is_taken_;  // Per register, by the webs that the present one clashes with.
  std::int64_t work_ = 0;
  std::vector<char> is_ordered_ = std::vector<char>(registers_.size());
};

}  // namespace

bool assign_registers(const NormalForm& form, Schedule& schedule, Budget& budget) {
  Colouring colouring(form, schedule, budget);
  if (!colouring.find_clashes() || !colouring.colour()) {
    return false;
  }
  schedule.registers = form.webs.expand(colouring.registers());
  return true;
}

}  // namespace loopfold
