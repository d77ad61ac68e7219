// Each propagator of the slot model, against all the solutions of tiny instances.
#include <gtest/gtest.h>

#include <numeric>

#include "solver/core/normal_form.hpp"
#include "solver/engines/exact/slots/bit_set.hpp"
#include "solver/engines/exact/slots/capacity.hpp"
#include "solver/engines/exact/slots/congruence.hpp"
#include "solver/engines/exact/slots/interference.hpp"
#include "solver/engines/exact/slots/live_profile.hpp"
#include "solver/engines/exact/slots/live_total.hpp"
#include "solver/engines/exact/slots/matching.hpp"
#include "solver/search/differences.hpp"
#include "tiny_slots.hpp"

namespace loopfold::exact {
namespace {

using search::Solution;
using testing::check_explanations;

TEST(Channel, KeepsSlotsAndStartsInStep) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    const Tiny tiny(seed, 2, 2 + seed % 6, 3 + seed % 11);
    Slots slots(tiny);
    check_explanations(slots.solver, slots.solutions(tiny.all()), seed, [&] {
      const std::vector<Time> times = slots.variables.read().times;
      for (int cell = 0; cell < 2 * tiny.ii; ++cell) {
        const int task = cell % 2;
        if (slots.solver.trail().is_true(slots.variables.grid().at(task, cell / 2)) !=
            (tiny.slot_of(times[task]) == cell / 2)) {
          return false;
        }
      }
      return true;
    });
    checked += slots.solver.audit()->checked(0);
  }
  EXPECT_GT(checked, 1000);
}

void draw_uses(Tiny& tiny, std::int64_t largest) {
  for (Operation& task : tiny.tasks.operations) {
    task.uses = {{0, tiny.random.between(1, largest), tiny.random.between(0, 2),
                  tiny.random.percent(30) ? 2 : 1}};
  }
  tiny.add_tight_resource();
}

TEST(Capacity, AcceptsExactlyWhatFits) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Tiny tiny(seed, 4, 3 + seed % 2, 4);
    draw_uses(tiny, 3);
    tiny.tasks.operations[0].alternatives = {{{0, 1, 1}}, {{0, 1, 0, 1 + seed % 2}}};
    ++tiny.tasks.resources[0].capacity;
    Slots slots(tiny);
    const Footprints footprints(tiny.tasks, tiny.ii);
    slots.solver.add_propagator<Capacity>(
        slots.variables.grid(), make_claims(tiny.tasks, footprints), tiny.tasks.resources);
    slots.variables.add_mode_clauses(footprints);
    check_explanations(slots.solver, slots.solutions(tiny.all_that_fit()), seed,
                       [&] { return tiny.fits(slots.variables.read()); });
    checked += slots.solver.audit()->checked(1);
  }
  EXPECT_GT(checked, 1000);
}

void add_tiny_matchings(const Tiny& tiny, Slots& slots) {
  add_matchings(slots.solver, slots.variables.grid(), slots.channel,
                make_claims(tiny.tasks, Footprints(tiny.tasks, tiny.ii)), tiny.tasks);
}

TEST(Matching, FailsOnlyWhereNoSolutionIsLeft) {
  std::int64_t conflicts = 0;
  for (int seed = 0; seed < 150; ++seed) {
    Tiny tiny(seed, 4, 3 + seed % 4, 5);
    draw_uses(tiny, 1 + seed % 3);
    Slots slots(tiny);
    add_tiny_matchings(tiny, slots);
    check_explanations(slots.solver, slots.solutions(tiny.all_that_fit()), seed);
    conflicts += slots.solver.conflicts();
  }
  EXPECT_GT(conflicts, 100);
}

TEST(Matching, RefutesAnOverfullHallSetWithoutADecision) {
  // At this II a set of slots takes two words, and the Hall set lies in both.
  const Tiny tiny = on_one_unit(100, {{63, 64}, {63, 64}, {63, 64}, {63, 66}});
  Slots slots(tiny);
  add_tiny_matchings(tiny, slots);
  EXPECT_EQ(propagate_at_root(slots.solver), search::Outcome::refuted);
}

TEST(BitSet, RotatesAcrossWords) {
  for (const int size : {5, 64, 65, 128, 200}) {
    for (int by = 1; by < size; ++by) {
      BitSet<4> set;
      set.add(0);
      set.add(size / 2);
      set.add(size - 1);
      const BitSet<4> moved = set.rotated(by, size);
      for (int member = 0; member < size; ++member) {
        ASSERT_EQ(moved.has((member + by) % size), set.has(member)) << size << " " << by;
      }
    }
  }
}

// The worked conflict of docs/solver.md.
TEST(SlotModel, LearnsThatATaskCannotTakeASlot) {
  Tiny tiny = on_one_unit(4, {{0, 0}, {1, 2}, {2, 3}, {1, 6}});
  tiny.matrix.least.require(1, 2, 1);
  tiny.matrix.least.require(2, 1, -1);
  Slots slots(tiny);
  const Grid& grid = slots.variables.grid();
  const search::Variables times = slots.variables.times();
  slots.solver.add_propagator<Capacity>(grid, make_claims(tiny.tasks, Footprints(tiny.tasks, 4)),
                                        tiny.tasks.resources);
  slots.solver.add_propagator<search::Differences>(times, tiny.matrix.least.essential_pairs());
  add_tiny_matchings(tiny, slots);
  const search::Trail& trail = slots.solver.trail();
  const search::Literal late = search::at_least(times[3], 6);
  Budget budget;
  slots.solver.search([&] { return trail.is_open(late) ? std::optional(late) : std::nullopt; },
                      budget);
  EXPECT_EQ(slots.solver.conflicts(), 1);
  EXPECT_TRUE(trail.is_root(!grid.at(3, 2)));
  EXPECT_TRUE(trail.is_root(!late));
}

TEST(Spans, CoverEachSlotAsOftenAsTheLifetimesDo) {
  int joined = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Tiny tiny(seed, 4, 2 + seed % 3, 4);
    tiny.add_lifetimes(5);
    const Spans spans = join_lifetimes(tiny.matrix, 0);
    joined += spans.varying.size() < tiny.matrix.lifetimes.size() ? 1 : 0;
    for (const auto& [times, modes, registers] : tiny.all()) {
      std::vector<std::int64_t> load(tiny.ii, spans.always_live);
      for (const auto& [birth, death, offset, size, shortest] : spans.varying) {
        const Time cycles = times[death] + offset - times[birth];
        ASSERT_GE(cycles, shortest) << seed;
        tiny.cover(load, times[birth], cycles, size);
      }
      ASSERT_EQ(load, tiny.live(times)) << seed;
    }
  }
  EXPECT_GT(joined, 50);
}

// `need` is the least MaxLive that the propagator's rule allows for the loads of the slots.
template <typename Add, typename Need>
std::int64_t check_register_propagator(const Add& add, const Need& need) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Tiny tiny(seed, 4, 3 + seed % 3, 5);
    tiny.add_lifetimes(4);
    const std::vector<Assignment> all = tiny.all();
    std::int64_t limit = infinity;
    for (const Assignment& assignment : all) {
      limit = std::min(limit, need(tiny.live(assignment.times)) + seed % 3);
    }
    Slots slots(tiny);
    const search::View peak = slots.solver.add_variable(0, limit);
    slots.solver.add_propagator<search::Differences>(slots.variables.times(),
                                                     tiny.matrix.least.essential_pairs());
    add(slots, join_lifetimes(tiny.matrix, 0), peak);
    std::vector<Solution> solutions;
    for (const Assignment& assignment : all) {
      for (std::int64_t most = need(tiny.live(assignment.times)); most <= limit; ++most) {
        solutions.push_back(slots.solutions({assignment})[0]);
        solutions.back().set(peak, most);
      }
    }
    check_explanations(slots.solver, solutions, seed, [&] {
      return need(tiny.live(slots.variables.read().times)) <= slots.solver.trail().low(peak);
    });
    checked += slots.solver.audit()->checked(2);
  }
  return checked;
}

TEST(LiveProfile, BoundsTheFullestSlot) {
  const auto add = [](Slots& slots, const Spans& spans, search::View peak) {
    slots.solver.add_propagator<LiveProfile>(slots.variables.grid(), slots.variables.times(), spans,
                                             peak);
  };
  const auto fullest = [](const std::vector<std::int64_t>& load) { return std::ranges::max(load); };
  EXPECT_GT(check_register_propagator(add, fullest), 500);
}

TEST(LiveTotal, BoundsTheAverageSlot) {
  const auto add = [](Slots& slots, const Spans& spans, search::View peak) {
    slots.solver.add_propagator<LiveTotal>(slots.variables.grid().ii(), slots.variables.times(),
                                           spans, peak);
  };
  const auto average = [](const std::vector<std::int64_t>& load) {
    return ceil_div(std::reduce(load.begin(), load.end()), count(load));
  };
  EXPECT_GT(check_register_propagator(add, average), 500);
}

TEST(Congruence, AcceptsExactlyTimesWholeIIsFromTheOrigin) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    const Tiny tiny(seed, 3, 2 + seed % 3, 8);
    const auto are_congruent = [&](const Assignment& assignment) {
      const std::vector<Time>& times = assignment.times;
      return tiny.slot_of(times[1] - times[0]) == 0 && tiny.slot_of(times[2] - times[0]) == 0;
    };
    Slots slots(tiny);
    const search::Variables times = slots.variables.times();
    slots.solver.add_propagator<Congruence>(tiny.ii, times[0], std::vector{times[1], times[2]});
    check_explanations(slots.solver, slots.solutions(tiny.all(are_congruent)), seed,
                       [&] { return are_congruent(slots.variables.read()); });
    checked += slots.solver.audit()->checked(1);
  }
  EXPECT_GT(checked, 500);
}

// Two values, from node 0 to node 1 and from node 2 to node 3, and two registers.
TEST(Interference, AcceptsExactlyTheSharersThatAreNeverLiveTogether) {
  const Problem problem{
      .register_files = {{"file", 2, {"r0", "r1"}}},
      .operations = {{.name = "a", .result = Value{}}, {.name = "b", .result = Value{}}}};
  const NormalForm form(problem);
  std::int64_t checked = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Tiny tiny(seed, 4, 3 + seed % 3, 5);
    tiny.matrix.lifetimes = {{0, 1, 0, 1}, {2, 3, 0, 1}};
    if (!std::ranges::all_of(tiny.matrix.lifetimes, [&](const Lifetime& lifetime) {
          return tiny.matrix.least.require(lifetime.birth, lifetime.death, 1) &&
                 tiny.matrix.least.require(lifetime.death, lifetime.birth, -tiny.ii);
        })) {
      continue;
    }
    const auto is_valid = [&](const std::vector<Time>& times, const std::vector<int>& registers) {
      return registers[0] != registers[1] || std::ranges::max(tiny.live(times)) == 1;
    };
    Slots slots(tiny);
    const search::Variables times = slots.variables.times();
    const RegisterChoice choice(slots.solver, form.webs);
    slots.solver.add_propagator<search::Differences>(times, tiny.matrix.least.essential_pairs());
    slots.solver.add_propagator<Interference>(
        tiny.ii,
        std::vector<Interference::NamedValue>{{times[0], times[1], 0}, {times[2], times[3], 1}},
        choice);
    choice.add_clauses();
    std::vector<Solution> solutions;
    for (const Assignment& assignment : tiny.all()) {
      for (const std::vector<int>& registers : {std::vector{0, 0}, {0, 1}, {1, 0}, {1, 1}}) {
        if (is_valid(assignment.times, registers)) {
          choice.assign(registers, solutions.emplace_back(slots.solutions({assignment})[0]));
        }
      }
    }
    check_explanations(slots.solver, solutions, seed,
                       [&] { return is_valid(slots.variables.read().times, choice.read()); });
    checked += slots.solver.audit()->checked(2);
  }
  EXPECT_GT(checked, 100);
}

}  // namespace
}  // namespace loopfold::exact
