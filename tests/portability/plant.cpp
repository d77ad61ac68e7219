// usage: plant FOLDER
// Writes seeded problems with every kind of rule, so that each platform reads the same ones.
#include <fmt/core.h>

#include <fstream>

#include "loopfold/io.hpp"
#include "support/planted.hpp"
#include "support/processor_problem.hpp"

int main(int argc, char** argv) {
  using namespace loopfold;
  if (argc != 2) {
    return 2;
  }
  for (int seed = 0; seed < 60; ++seed) {
    const testing::Planted planted = testing::plant_schedule(seed, 15 + seed / 2);
    const Problem problem = seed % 4 == 0   ? testing::processor_problem(seed, 20 + seed / 2)
                            : seed % 4 == 1 ? planted.problem
                                            : testing::plant_rules(planted, seed).problem;
    std::ofstream(fmt::format("{}/{:02}.json", argv[1], seed))
        << write_problem(problem, Format::json);
  }
}
