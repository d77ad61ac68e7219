#include "soak/lib/metamorphic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>

#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/random.hpp"
#include "support/table.hpp"

namespace loopfold::soak {
namespace {

template <typename Element>
void rename_all(std::vector<Element>& list, Random& random) {
  for (int index = 0; index < std::ssize(list); ++index) {
    list[index].name = fmt::format("{:x} \"é\" {}", random.next(), index);
  }
}

/// Returns each element's new index.
template <typename Element>
std::vector<int> permute(std::vector<Element>& list, Random& random) {
  std::vector<int> places(list.size());
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  std::vector<Element> moved(list.size());
  for (int index = 0; index < std::ssize(list); ++index) {
    moved[places[index]] = std::move(list[index]);
  }
  list = std::move(moved);
  return places;
}

void reorder_registers(Problem& problem, Random& random) {
  std::vector<std::vector<int>> places;
  for (RegisterFile& file : problem.register_files) {
    places.push_back(permute(file.registers, random));
  }
  for (Operation& operation : problem.operations) {
    for (Value& value : values_of(operation)) {
      for (int& index : value.allowed) {
        index = places[value.register_file][index];
      }
    }
  }
  for (RegisterGroup& group : problem.register_groups) {
    for (std::vector<int>& row : group.allowed) {
      for (int column = 0; column < std::ssize(row); ++column) {
        const auto [op, result] = group.values[column];
        row[column] = places[results_of(problem.operations[op])[result].register_file][row[column]];
      }
    }
  }
}

void reorder(Problem& problem, Random& random) {
  const std::vector<int> operations = permute(problem.operations, random);
  const std::vector<int> resources = permute(problem.resources, random);
  random.shuffle(problem.dependences);
  for_each_operation_index(problem, [&](int& op) { op = operations[op]; });
  reorder_registers(problem, random);
  for_each_use(problem, [&](Use& use) { use.resource = resources[use.resource]; });
}

/// Joins each dependence with one that follows it, and now and then weakens the result.
void add_implied_dependences(Problem& problem, Random& random) {
  const std::vector<Dependence> given = problem.dependences;
  std::vector<std::vector<Dependence>> leaving(problem.operations.size());
  for (const Dependence& dependence : given) {
    leaving[dependence.from].push_back(dependence);
  }
  for (Dependence implied : given) {
    if (const std::vector<Dependence>& next = leaving[implied.to]; !next.empty()) {
      const Dependence& second = next[random.below(static_cast<int>(next.size()))];
      implied.to = second.to;
      implied.latency += second.latency;
      implied.distance += second.distance;
    }
    implied.latency -= random.percent(20) ? 1 : 0;
    implied.distance += random.percent(20) ? 1 : 0;
    implied.kind = DependenceKind::order;
    implied.late.reset();
    implied.result = 0;
    implied.in_place.reset();
    problem.add_dependence(implied);
  }
}

/// Whether the schedule of `found` is one that `proof` says cannot exist.
bool refutes(const Result& found, const Result& proof) {
  if (!found.schedule) {
    return false;
  }
  return proof.status == Status::infeasible || found.schedule->ii < proof.ii_lower_bound ||
         (proof.schedule && proof.schedule->ii == found.schedule->ii &&
          found.objective_value < proof.objective_lower_bound);
}

}  // namespace

std::string summary(const Result& result) {
  return fmt::format("{}, II {} (bound {}), objective {} (bound {})", to_string(result.status),
                     result.schedule ? result.schedule->ii : 0, result.ii_lower_bound,
                     result.objective_value, result.objective_lower_bound);
}

bool is_proven(const Result& result) {
  return result.status == Status::optimal || result.status == Status::infeasible;
}

bool contradict(const Result& one, const Result& other) {
  return refutes(one, other) || refutes(other, one);
}

Problem disguise(Problem problem, Disguise how, std::uint64_t seed) {
  Random random(seed);
  switch (how) {
    case Disguise::renamed:
      rename_all(problem.operations, random);
      rename_all(problem.resources, random);
      problem.name += " renamed";
      break;
    case Disguise::reordered:
      reorder(problem, random);
      problem.name += " reordered";
      break;
    case Disguise::implied_dependences:
      add_implied_dependences(problem, random);
      problem.name += " with implied dependences";
      break;
    case Disguise::scaled_amounts:
      for_each_use(problem, [](Use& use) { use.amount *= 3; });
      for (Resource& resource : problem.resources) {
        resource.capacity = 3 * resource.capacity + random.below(3);
      }
      problem.name += " with tripled amounts";
      break;
  }
  return problem;
}

void compare_disguises(const Problem& problem, std::uint64_t seed, std::int64_t effort,
                       Comparisons& comparisons) {
  const auto fail = [&](const Problem& culprit, std::string_view cause) {
    comparisons.failures.push_back(
        {"auto", fmt::format("{}, effort {}: {}\n", culprit.name, effort, cause), culprit});
  };
  const auto solve_and_verify = [&](const Problem& variant) {
    const Result result = solve(variant, {.effort = effort});
    if (const Verification verification = verify(variant, result); !verification.ok()) {
      fail(variant, verification.violations.front());
    }
    return result;
  };
  const Result original = solve_and_verify(problem);
  for (const Disguise how : all_disguises) {
    const Problem variant = disguise(problem, how, seed);
    const Result result = solve_and_verify(variant);
    if (contradict(result, original)) {
      fail(variant, fmt::format("{}, but the original is {}", summary(result), summary(original)));
    } else {
      ++(is_proven(original) && is_proven(result) ? comparisons.proven : comparisons.open);
    }
  }
}

std::vector<Problem> real_loops(const std::filesystem::path& folder, int stride) {
  std::vector<Problem> loops;
  auto rows = testing::read_table(folder / "reference.csv");
  for (int index = 0; index < std::ssize(rows); index += stride) {
    loops.push_back(read_problem(folder / rows[index]["file"]));
    loops.back().name = rows[index]["file"];
  }
  return loops;
}

}  // namespace loopfold::soak
