#include <gtest/gtest.h>

#include "solver/core/footprint.hpp"
#include "solver/core/random.hpp"
#include "solver/engines/ims/reservation_table.hpp"

namespace loopfold::ims {
namespace {

// Long enough kernels and walks that the memory of full stretches is used.
TEST(ReservationTable, FindsRoomExactlyWhereACountBySlotDoes) {
  constexpr Time ii = 900;
  const Problem problem{.resources = {{"a", 2}, {"b", 1}}};
  const std::vector<std::vector<Use>> tables{
      {{0}}, {{1}}, {{0, 2}, {1, 1, 1}}, {{0, 1, 0, 3}}, {{0}, {1, 1, 2, 2}}};
  std::vector<std::vector<std::int64_t>> loads(2, std::vector<std::int64_t>(ii));
  const auto change = [&](const std::vector<Use>& uses, Time start, int sign) {
    bool fits = true;
    for (const auto& [resource, amount, offset, cycles] : uses) {
      for (Time time = start + offset; time < start + offset + cycles; ++time) {
        loads[resource][time % ii] += sign * amount;
        fits = fits && loads[resource][time % ii] <= problem.resources[resource].capacity;
      }
    }
    return fits;
  };
  Random random(1);
  ReservationTable table(problem, ii);
  std::vector<std::pair<int, Time>> placed;
  int refusals = 0;
  for (int step = 0; step < 2500; ++step) {
    const int kind = random.below(count(tables));
    const Time earliest = random.between(0, random.percent(80) ? 20 : 3 * ii);
    if (const Time start = table.first_fit(tables[kind], earliest); start < infinity) {
      ASSERT_TRUE(start >= earliest && start < earliest + ii && change(tables[kind], start, 1));
      table.reserve(tables[kind], start);
      placed.emplace_back(kind, start);
      continue;
    }
    ++refusals;
    for (Time slot = 0; slot < ii; ++slot) {
      ASSERT_FALSE(change(tables[kind], slot, 1));
      change(tables[kind], slot, -1);
    }
    std::swap(placed[random.below(count(placed))], placed.back());
    table.release(tables[placed.back().first], placed.back().second);
    change(tables[placed.back().first], placed.back().second, -1);
    placed.pop_back();
  }
  EXPECT_GT(refusals, 100);
}

TEST(Footprints, FoldATableThatIsLongerThanTheII) {
  const Problem problem{.resources = {{"unit", 2}},
                        .operations = {{.name = "a", .uses = {{0, 1, 2, 5}}}}};
  const Footprints at_three(problem, 3);
  EXPECT_TRUE(std::ranges::equal(at_three.of(0, 0),
                                 std::vector<Use>{{0, 2, 0, 1}, {0, 1, 1, 1}, {0, 2, 2, 1}}));
  EXPECT_TRUE(at_three.fits_alone(0, 0));
  EXPECT_FALSE(Footprints(problem, 2).fits_alone(0, 0));
}

}  // namespace
}  // namespace loopfold::ims
