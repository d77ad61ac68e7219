// usage: plant FOLDER
// Writes seeded problems with every kind of rule, so that each platform reads the same ones.
#include <fmt/core.h>

#include <fstream>
#include <string_view>

#include "loopfold/io.hpp"
#include "solver/core/arithmetic.hpp"
#include "support/planted.hpp"
#include "support/processor_problem.hpp"
#include "support/random_order.hpp"

namespace {

using namespace loopfold;

Problem unordered_problem(int seed) {
  if (seed % 4 == 0) {
    return testing::processor_problem(seed, 20 + seed / 2);
  }
  const testing::Planted planted = testing::plant_schedule(seed, 15 + seed / 2);
  return seed % 4 == 1 ? planted.problem : testing::plant_rules(planted, seed).problem;
}

Problem ordered_problem(int seed) {
  if (seed % 3 == 0) {
    return testing::random_ordered_problem(seed);
  }
  Problem problem = testing::processor_problem(seed, 10 + seed / 3);
  problem.issue_width = 2;
  Hazard hazard{.followed_by = {Follower{}}};
  for (int op = 0; op < count(problem.operations); ++op) {
    problem.operations[op].home_stage = 1;
    if (op % 5 == 0) {
      problem.operations[op].issue_slots = {0};
      hazard.operations.push_back(op);
    } else if (op % 5 == 2) {
      hazard.followed_by.front().operations.push_back(op);
    }
  }
  problem.hazards = {hazard};
  return problem;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    return 2;
  }
  for (int seed = 0; seed < 60; ++seed) {
    const auto save = [&](std::string_view kind, const Problem& problem) {
      std::ofstream(fmt::format("{}/{}-{:02}.json", argv[1], kind, seed))
          << write_problem(problem, Format::json);
    };
    save("unordered", unordered_problem(seed));
    save("ordered", ordered_problem(seed));
  }
}
