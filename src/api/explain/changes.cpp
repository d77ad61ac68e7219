#include "api/explain/changes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "api/explain/core.hpp"
#include "api/explain/rules.hpp"
#include "api/explain/wording.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::explaining {
namespace {

using Kind = Change::Kind;

constexpr int most_dependences = 6;
constexpr int most_rules_of_a_kind = 6;
/// From here on one cycle more or less is not a change that anyone would make.
constexpr Time long_latency = 16;

/// A value beyond what a problem may hold gives way to the largest that it may.
Ladder rising(Kind kind, int index, std::int64_t from, const std::set<std::int64_t>& values) {
  const bool is_limit = kind == Kind::max_stages || kind == Kind::max_length;
  const std::int64_t most =
      kind == Kind::clock_period ? model::thousandths(model::max_magnitude) : model::max_magnitude;
  Ladder ladder;
  for (const std::int64_t wanted : values) {
    const std::int64_t value = std::min(wanted, is_limit ? model::max_time : most);
    if (value > (ladder.empty() ? from : ladder.back().to)) {
      ladder.push_back({kind, index, from, value});
    }
  }
  return ladder;
}

/// Per resource: the most that the uses of one operation add up to.
std::vector<std::int64_t> hungriest_users(const Problem& problem) {
  std::vector<std::int64_t> most(problem.resources.size());
  std::vector<std::int64_t> amounts(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    for_each_use(operation, [&](const Use& use) { amounts[use.resource] += use.amount; });
    for_each_use(operation, [&](const Use& use) {
      most[use.resource] = std::max(most[use.resource], std::exchange(amounts[use.resource], 0));
    });
  }
  return most;
}

Ladder capacity_ladder(const Problem& problem, int resource, std::int64_t hungriest) {
  const std::int64_t capacity = problem.resources[resource].capacity;
  return rising(Kind::capacity, resource, capacity, {capacity + 1, 2 * capacity, hungriest});
}

Ladder latency_ladder(const Problem& problem, int index) {
  const Time latency = problem.dependences[index].latency;
  const std::set<Time, std::greater<>> values = {latency < long_latency ? latency - 1 : latency / 2,
                                                 latency / 2, 1, 0};
  Ladder ladder;
  for (const Time value : values) {
    if (value >= 0 && value < latency) {
      ladder.push_back({Kind::latency, index, latency, value});
    }
  }
  return ladder;
}

Ladder cap_ladder(Kind kind, int index, std::optional<std::int64_t> cap) {
  if (!cap) {
    return {};
  }
  Ladder ladder = rising(kind, index, *cap, {*cap + 1, 2 * *cap});
  ladder.push_back({kind, index, *cap, std::nullopt});
  return ladder;
}

Ladder lifting(Kind kind, std::optional<Time> limit) {
  return limit ? Ladder{{kind, 0, *limit, std::nullopt}} : Ladder{};
}

/// A file without its names is another kind of change, so a named one is never made unlimited.
Ladder register_ladder(const Problem& problem, int file) {
  const int named = count(problem.register_files[file].registers);
  return named > 0 ? rising(Kind::registers, file, named, {named + 1, 2 * named})
                   : cap_ladder(Kind::registers, file, problem.register_files[file].capacity);
}

/// No chain is longer than all delays together.
Ladder clock_ladder(const Problem& problem, std::int64_t period) {
  Wide all = 0;
  for (const Operation& operation : problem.operations) {
    all += model::thousandths(operation.delay_in) + model::thousandths(operation.delay_out);
  }
  return rising(Kind::clock_period, 0, period, {2 * period, saturate(all)});
}

void add_rule_ladders(const Problem& problem, const Reason& reason, std::vector<Ladder>& ladders) {
  std::map<Kind, int> taken;
  for (const Change& rule : reason.rules) {
    if (++taken[rule.kind] > most_rules_of_a_kind) {
      continue;
    }
    if (rule.kind == Kind::clock_period) {
      ladders.push_back(clock_ladder(problem, rule.from));
    } else if (rule.kind == Kind::issue_width) {
      const std::int64_t twice = std::min<std::int64_t>(2 * rule.from, model::max_issue_width);
      ladders.push_back(rising(rule.kind, 0, rule.from, {std::min(rule.from + 1, twice), twice}));
    } else if (rule.kind == Kind::max_stage) {
      ladders.push_back(cap_ladder(rule.kind, rule.index, rule.from));
    } else {
      ladders.push_back({rule});
    }
  }
}

void add_dependence_ladders(const Problem& problem, const Reason& reason,
                            std::vector<Ladder>& ladders) {
  std::vector<int> by_latency = reason.dependences;
  std::ranges::sort(by_latency, {}, [&](int index) {
    return std::pair(-problem.dependences[index].latency, index);
  });
  for (int rank = 0; rank < std::min(count(by_latency), most_dependences); ++rank) {
    ladders.push_back(latency_ladder(problem, by_latency[rank]));
  }
  // A longer distance is a real option only where the dependence is carried already, or must be.
  const bool must_be_carried = reason.kind == Reason::Kind::circuit && !reason.ii_bound;
  int carried = 0;
  for (const int index : by_latency) {
    const std::int64_t distance = problem.dependences[index].distance;
    if ((distance > 0 || must_be_carried) && carried++ < most_dependences) {
      ladders.push_back(rising(Kind::distance, index, distance, {distance + 1, 2 * distance}));
    }
  }
}

/// Results that have `allowed` registers do not get the new ones.
void resize_file(RegisterFile& file, std::optional<std::int64_t> size) {
  if (file.registers.empty() || file.capacity) {
    file.capacity = size;
  }
  std::set<std::string> taken(file.registers.begin(), file.registers.end());
  for (int number = 0; !taken.empty() && count(taken) < size; ++number) {
    if (std::string name = fmt::format("new{}", number); taken.insert(name).second) {
      file.registers.push_back(std::move(name));
    }
  }
}

void make(Problem& problem, const Change& change) {
  const std::int64_t value = change.to.value_or(change.from);
  switch (change.kind) {
    case Kind::capacity:
      problem.resources[change.index].capacity = value;
      break;
    case Kind::registers:
      resize_file(problem.register_files[change.index], change.to);
      break;
    case Kind::latency:
      problem.dependences[change.index].latency = value;
      if (value == 0) {  // Any later position will do now.
        problem.dependences[change.index].forwarded_at.reset();
      }
      break;
    case Kind::distance:
      problem.dependences[change.index].distance = value;
      break;
    case Kind::min_ii:
      problem.limits.min_ii = change.to;
      break;
    case Kind::max_ii:
      problem.limits.max_ii = change.to;
      break;
    case Kind::max_stages:
      problem.limits.max_stages = change.to;
      break;
    case Kind::max_length:
      problem.limits.max_length = change.to;
      break;
    case Kind::unroll:
      break;
    default:
      change_rule(problem, change);
  }
}

}  // namespace

std::vector<Ladder> ladders_against(const Problem& problem, const Reason& reason) {
  std::vector<Ladder> ladders;
  const Limits& limits = problem.limits;
  if (reason.kind == Reason::Kind::limit) {
    ladders.push_back(reason.ii_bound ? lifting(Kind::min_ii, limits.min_ii)
                                      : lifting(Kind::max_ii, limits.max_ii));
  }
  add_rule_ladders(problem, reason, ladders);
  const std::vector<std::int64_t> hungriest = hungriest_users(problem);
  for (const int resource : reason.resources) {
    ladders.push_back(capacity_ladder(problem, resource, hungriest[resource]));
  }
  if (reason.kind == Reason::Kind::search) {
    for (int file = 0; file < count(problem.register_files); ++file) {
      ladders.push_back(register_ladder(problem, file));
    }
    ladders.push_back(cap_ladder(Kind::max_stages, 0, limits.max_stages));
    ladders.push_back(cap_ladder(Kind::max_length, 0, limits.max_length));
    if (!reason.ii_bound) {
      ladders.push_back(lifting(Kind::min_ii, limits.min_ii));
      ladders.push_back(lifting(Kind::max_ii, limits.max_ii));
    }
  }
  add_dependence_ladders(problem, reason, ladders);
  std::erase_if(ladders, [](const Ladder& ladder) { return ladder.empty(); });
  return ladders;
}

Problem changed(Problem problem, const std::vector<Change>& changes) {
  for (const Change& change : changes) {
    make(problem, change);
  }
  const auto lifts_rule = [](const Change& change) {
    return change.kind > Kind::max_length && !change.to;
  };
  if (std::ranges::any_of(changes, lifts_rule)) {
    tidy_rules(problem);
  }
  return problem;
}

std::string describe(const Problem& problem, const Change& change) {
  const std::int64_t value = change.to.value_or(change.from);
  const std::string more =
      value == change.from + 1 ? "one more" : fmt::format("{} more", value - change.from);
  const auto limit = [&](std::string_view name) {
    return change.to ? fmt::format("{} {}", name, value) : fmt::format("lifting {}", name);
  };
  switch (change.kind) {
    case Kind::capacity:
      return fmt::format("{} `{}`", more, problem.resources[change.index].name);
    case Kind::registers:
      return fmt::format("{} in `{}`",
                         change.to ? counted(value, "register") : "unlimited registers",
                         problem.register_files[change.index].name);
    case Kind::latency:
      return fmt::format("latency {} on {}", value,
                         arrow(problem, problem.dependences[change.index]));
    case Kind::distance:
      return fmt::format("distance {} on {}", value,
                         arrow(problem, problem.dependences[change.index]));
    case Kind::min_ii:
      return limit("min_ii");
    case Kind::max_ii:
      return limit("max_ii");
    case Kind::max_stages:
      return limit("max_stages");
    case Kind::max_length:
      return limit("max_length");
    case Kind::unroll:
      return value == 1 ? "not unrolling" : fmt::format("unrolling {} times", value);
    default:
      return describe_rule_change(problem, change);
  }
}

}  // namespace loopfold::explaining
