// The kernel as a slot-by-resource table. A row is a run of slots in which nothing begins or ends,
// found by a sweep over the ends of the uses, so the size never depends on the II. Resources that
// do not fit side by side continue in further tables, each with its own runs.
#include "io/views/text_kernel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <set>

#include "io/views/text_issue.hpp"
#include "io/views/text_table.hpp"
#include "loopfold/error.hpp"
#include "loopfold/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views::terminal {
namespace {

constexpr std::size_t page_width = 100;
constexpr std::size_t narrowest_cell = 12;
/// Listing every holder in every row would take quadratic room.
constexpr std::size_t most_holders_named = 4;

/// What changes in one column at one slot. Holders are indices into `Lane::holders`.
struct LaneEvents {
  std::vector<int> starting;  ///< Their operations start here.
  std::vector<int> acquiring;
  std::vector<int> releasing;
};

struct LaneHolder {
  std::string name;
  std::int64_t stage = 0;
  std::int64_t amount = 1;
};

/// One column: a resource, or the operations that hold none as they start.
struct Lane {
  Words heading;
  std::int64_t capacity = 0;
  double demand = 0;
  std::vector<LaneHolder> holders = {};
  std::map<Time, LaneEvents> events = {};
};

/// A use longer than the II is a part that starts, of at most II cycles, and whole turns of earlier
/// iterations, which hold every slot.
void hold_lane(Lane& lane, LaneHolder holder, const Use& use, Time start, Time ii) {
  lane.demand += static_cast<double>(use.amount) * static_cast<double>(use.cycles);
  assert(use.cycles > 0 && ii > 0);
  const Time turns = (use.cycles - 1) / ii;
  const Time first = (floor_mod(start, ii) + floor_mod(use.offset, ii)) % ii;
  const Time end = first + use.cycles - turns * ii;
  const int index = count(lane.holders);
  holder.amount = use.amount;
  lane.holders.push_back(holder);
  if (use.offset == 0) {
    lane.events[first].starting.push_back(index);
  }
  lane.events[first].acquiring.push_back(index);
  if (end > ii) {
    lane.events[0].acquiring.push_back(index);
  }
  if (end != ii) {
    lane.events[end % ii].releasing.push_back(index);
  }
  if (turns > 0) {
    holder.amount *= turns;
    lane.events[0].acquiring.push_back(index + 1);
    lane.holders.push_back(holder);
  }
}

std::vector<Use> uses_held(const Problem& problem, const Schedule& schedule, std::size_t index) {
  const Operation& operation = problem.operations[index];
  std::vector<Use> uses = operation.uses;
  if (!operation.alternatives.empty()) {
    const int choice = index < schedule.alternatives.size() ? schedule.alternatives[index] : 0;
    if (choice < 0 || choice >= count(operation.alternatives)) {
      throw Error(fmt::format("operation '{}' has no alternative {}", operation.name, choice));
    }
    const std::vector<Use>& chosen = operation.alternatives[choice];
    uses.insert(uses.end(), chosen.begin(), chosen.end());
  }
  std::erase_if(uses, [](const Use& use) { return use.amount == 0 || use.cycles == 0; });
  return uses;
}

/// One lane per resource, then the lane of no resource.
std::vector<Lane> kernel_lanes(const Problem& problem, const Schedule& schedule) {
  std::vector<Lane> lanes;
  for (const Resource& resource : problem.resources) {
    lanes.push_back(
        {.heading = {fmt::format("{} ({})", printable(resource.name), resource.capacity)},
         .capacity = resource.capacity});
  }
  lanes.push_back({.heading = {"no resource"}});
  for (std::size_t i = 0; i < problem.operations.size(); ++i) {
    const Time start = schedule.starts[i];
    const LaneHolder holder{printable(problem.operations[i].name), floor_div(start, schedule.ii)};
    const std::vector<Use> uses = uses_held(problem, schedule, i);
    // Under an issue order, the table of issue slots shows every start.
    if (!problem.issue_width &&
        std::ranges::none_of(uses, [](const Use& use) { return use.offset == 0; })) {
      Lane& lane = lanes.back();
      lane.events[floor_mod(start, schedule.ii)].starting.push_back(count(lane.holders));
      lane.holders.push_back(holder);
    }
    for (const Use& use : uses) {
      hold_lane(lanes[use.resource], holder, use, start, schedule.ii);
    }
  }
  return lanes;
}

std::string amount_mark(const LaneHolder& holder) {
  return holder.amount == 1 ? "" : fmt::format("*{}", holder.amount);
}

/// `starting` is sorted, and those of them that hold anything are among `holding`.
Words lane_cell(const Lane& lane, const std::vector<int>& starting, const std::set<int>& holding) {
  Words words;
  std::size_t unnamed = holding.size();
  for (const int index : starting) {
    const LaneHolder& holder = lane.holders[index];
    words.push_back(fmt::format("{}[{}]{}", holder.name, holder.stage, amount_mark(holder)));
    unnamed -= holding.count(index);
  }
  for (const int index : holding) {
    if (words.size() == starting.size() + most_holders_named) {
      break;
    }
    if (!std::ranges::binary_search(starting, index)) {
      const LaneHolder& holder = lane.holders[index];
      words.push_back(fmt::format("~{}{}", holder.name, amount_mark(holder)));
      --unnamed;
    }
  }
  if (unnamed > 0) {
    words.push_back(fmt::format("and {} more", unnamed));
  }
  return words;
}

Words lane_load(const Lane& lane, Time ii) {
  if (lane.capacity == 0) {
    return {};
  }
  const double supply = static_cast<double>(lane.capacity) * static_cast<double>(ii);
  // Rounded down, so that 100% means full.
  return {fmt::format("{}%", static_cast<std::int64_t>(100 * lane.demand / supply))};
}

/// The first slot of each run.
std::set<Time> run_starts(const std::vector<const Lane*>& lanes) {
  std::set<Time> slots = {0};
  for (const Lane* lane : lanes) {
    for (const auto& event : lane->events) {
      slots.insert(event.first);
    }
  }
  return slots;
}

TableColumn lane_column(const Lane& lane, const std::set<Time>& runs, Time ii,
                        std::size_t wrap_at) {
  TableColumn column{.cells = {lane.heading}, .wrap_at = wrap_at};
  const LaneEvents nothing;
  std::set<int> holding;
  for (const Time slot : runs) {
    const auto found = lane.events.find(slot);
    const LaneEvents& events = found == lane.events.end() ? nothing : found->second;
    for (const int index : events.releasing) {
      holding.erase(index);
    }
    holding.insert(events.acquiring.begin(), events.acquiring.end());
    column.cells.push_back(lane_cell(lane, events.starting, holding));
  }
  column.cells.push_back(lane_load(lane, ii));
  return column;
}

TableColumn slot_column(const std::set<Time>& runs, Time ii) {
  TableColumn column{.cells = {{"slot"}}};
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    const Time last = (std::next(run) == runs.end() ? ii : *std::next(run)) - 1;
    column.cells.push_back(
        {last == *run ? std::to_string(last) : fmt::format("{}-{}", *run, last)});
  }
  column.cells.push_back({"busy"});
  return column;
}

std::size_t lane_width(const Lane& lane, Time ii, std::size_t wrap_at) {
  return column_gap + column_width(lane_column(lane, run_starts({&lane}), ii, wrap_at));
}

/// The room beside the widest possible slot column.
std::size_t lane_room(Time ii) {
  return page_width - 2 - std::max<std::size_t>(4, 2 * std::to_string(ii).size() + 1);
}

/// Wraps the cells as late as the page allows.
std::string lane_panel(const std::vector<const Lane*>& lanes, Time ii) {
  const std::set<Time> runs = run_starts(lanes);
  std::vector<TableColumn> columns = {slot_column(runs, ii)};
  for (const Lane* lane : lanes) {
    columns.push_back(lane_column(*lane, runs, ii, narrowest_cell));
  }
  const auto width_when_wrapped_at = [&columns](std::size_t wrap_at) {
    std::size_t width = 0;
    for (std::size_t c = 1; c < columns.size(); ++c) {
      columns[c].wrap_at = wrap_at;
      width += column_gap + column_width(columns[c]);
    }
    return width;
  };
  std::size_t wrap_at = page_width;
  while (width_when_wrapped_at(wrap_at) > lane_room(ii) && wrap_at > narrowest_cell) {
    wrap_at = std::max(narrowest_cell, wrap_at * 4 / 5);
  }
  return '\n' + lay_out(columns);
}

std::string kernel_legend(const std::vector<Lane>& lanes, const Problem& problem,
                          const Schedule& schedule) {
  bool amounts = false;
  bool held_later = false;
  for (std::size_t i = 0; i < problem.operations.size(); ++i) {
    for (const Use& use : uses_held(problem, schedule, i)) {
      amounts = amounts || use.amount != 1;
      held_later = held_later || use.offset != 0 || use.cycles != 1;
    }
  }
  std::string legend = "\n  op[s] starts in stage s, at cycle s * II + the row's first slot.\n";
  if (schedule.unroll > 1) {
    legend += fmt::format("  op#c belongs to iteration c of the {} that start in each II.\n",
                          schedule.unroll);
  }
  if (held_later) {
    legend += "  ~op holds the resource after its start.\n";
  }
  if (amounts) {
    legend += "  *N takes N units of the capacity in the heading.\n";
  }
  const auto idle = std::count_if(lanes.begin(), lanes.end() - 1,
                                  [](const Lane& lane) { return lane.holders.empty(); });
  if (idle > 0) {
    legend += fmt::format("  {} unused resource{} not shown.\n", idle, idle == 1 ? " is" : "s are");
  }
  return legend;
}

}  // namespace

std::string kernel_table(const Problem& problem, const Schedule& schedule) {
  if (schedule.ii < 1 || schedule.starts.size() != problem.operations.size()) {
    throw Error("the schedule needs an II of at least 1 and one start per operation");
  }
  const std::vector<Lane> lanes = kernel_lanes(problem, schedule);
  std::string text = issue_table(problem, schedule);
  std::vector<const Lane*> panel;
  std::size_t filled = 0;
  for (const Lane& lane : lanes) {
    if (lane.holders.empty()) {
      continue;
    }
    const std::size_t width = lane_width(lane, schedule.ii, narrowest_cell);
    if (!panel.empty() && filled + width > lane_room(schedule.ii)) {
      text += lane_panel(panel, schedule.ii);
      panel.clear();
      filled = 0;
    }
    panel.push_back(&lane);
    filled += width;
  }
  if (!panel.empty()) {
    text += lane_panel(panel, schedule.ii);
  }
  return text.empty() ? text : text + kernel_legend(lanes, problem, schedule);
}

}  // namespace loopfold::views::terminal
