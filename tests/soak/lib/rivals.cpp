#include "soak/lib/rivals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <string>
#include <vector>

#include "loopfold/generate.hpp"
#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "solver/model/ranges.hpp"
#include "support/processor_problem.hpp"
#include "support/random_problem.hpp"
#include "support/random_rules.hpp"

namespace loopfold::soak {
namespace {

/// Adds the body's operations and dependences, on the resources and registers of `problem`.
void append_body(Problem& problem, Problem body) {
  const int first = count(problem.operations);
  for_each_use(body, [&](Use& use) {
    use.resource %= count(problem.resources);
    use.amount = std::min(use.amount, problem.resources[use.resource].capacity);
  });
  for (Operation& operation : body.operations) {
    operation.name = fmt::format("o{}", count(problem.operations));
    if (operation.result) {
      operation.result->register_file %= count(problem.register_files);
    }
    problem.add_operation(operation);
  }
  for (Dependence dependence : body.dependences) {
    dependence.from += first;
    dependence.to += first;
    problem.add_dependence(dependence);
  }
}

/// The rules are drawn with enough named registers for a tiny problem only.
void add_spare_registers(Problem& problem, int spare) {
  for (RegisterFile& file : problem.register_files) {
    for (int index = 0; index < spare && !file.registers.empty(); ++index) {
      file.registers.push_back(fmt::format("spare{}", index));
      file.capacity.reset();
    }
  }
}

/// Scales one kind of number, if that kind is drawn: all of them or only some.
class Magnifier {
 public:
  Magnifier(Random& random, std::int64_t most)
      : random_(random),
        most_(most),
        chance_(random.percent(55) ? 0 : (random.percent(60) ? 100 : 35)),
        factor_(most / (random.percent(75) ? random.between(1, 6) : 30'000)) {}

  void operator()(std::int64_t& number) const {
    if (random_.percent(chance_)) {
      number = std::clamp(saturating_product(number, factor_), -most_, most_);
    }
  }

 private:
  Random& random_;
  std::int64_t most_;
  int chance_;
  std::int64_t factor_;
};

void magnify_limits(Limits& limits, Random& random) {
  for (const auto limit :
       {&Limits::min_ii, &Limits::max_ii, &Limits::max_stages, &Limits::max_length}) {
    if (limits.*limit && random.percent(70)) {
      const std::int64_t most = model::max_time >> (random.percent(30) ? 0 : random.below(32));
      limits.*limit = random.percent(50) ? most : random.between(1, most);
    }
  }
}

struct Rival {
  std::string name;
  Result result;
};

class Rivalry {
 public:
  Rivalry(std::uint64_t seed, Comparisons& comparisons) : seed_(seed), comparisons_(comparisons) {}

  void enter(const std::string& name, const Problem& problem, Options options) {
    testing::Features features = testing::all_features;
    features.late_latencies = true;
    options.objective = testing::random_objective(seed_, features);
    const auto fail = [&](const std::string& cause) {
      comparisons_.failures.push_back(
          {name,
           fmt::format("{}, seed {}, objective {}, effort {}: {}\n", name, seed_,
                       to_string(options.objective), *options.effort, cause),
           problem});
    };
    try {
      const Result result = solve(problem, options);
      if (const Verification check = verify(problem, result); result.schedule && !check.ok()) {
        fail(check.violations.front());
      }
      parse_result(write_result(problem, result), problem);
      for (const Rival& rival : rivals_) {
        if (contradict(result, rival.result)) {
          fail(
              fmt::format("{}, but {} has {}", summary(result), rival.name, summary(rival.result)));
        }
      }
      rivals_.push_back({name, result});
    } catch (const std::exception& error) {
      const std::string message = error.what();
      if (message.find("does not support") == std::string::npos &&
          message.find("too large for 64 bits") == std::string::npos) {
        fail(message);
      }
    }
  }

  /// The latest run's, if it has one.
  [[nodiscard]] std::optional<Schedule> schedule() const {
    return rivals_.empty() ? std::nullopt : rivals_.back().result.schedule;
  }

  [[nodiscard]] bool proven_twice() const {
    return std::ranges::count_if(rivals_, is_proven, &Rival::result) > 1;
  }

 private:
  std::uint64_t seed_;
  Comparisons& comparisons_;
  std::vector<Rival> rivals_;
};

}  // namespace

Problem medium_problem(std::uint64_t seed) {
  Random random(seed);
  testing::Features features = testing::all_features;
  features.overloads = false;
  Problem problem = testing::random_problem(seed, features);
  problem.operations.clear();
  problem.dependences.clear();

  const bool unrolled = random.percent(30);
  const std::uint64_t same = random.next();
  features.zero_circuits = random.percent(30);
  for (const auto size = random.between(8, 21); count(problem.operations) < size;) {
    append_body(problem, testing::random_problem(unrolled ? same : random.next(), features));
  }
  const int size = count(problem.operations);
  for (int arcs = unrolled ? 0 : random.below(size); arcs > 0; --arcs) {
    const int from = random.below(size);
    const int to = random.below(size);
    // No body has five operations between its ends, so no circuit of distance 0 is added.
    problem.add_dependence({from, to, random.between(0, 4), to < from + 5 ? 1 + from % 2 : 0});
  }
  for (RegisterFile& file : problem.register_files) {
    file.capacity = file.capacity ? std::optional(*file.capacity + size / 3) : std::nullopt;
  }
  for (const auto limit : {&Limits::max_ii, &Limits::max_length}) {
    if (problem.limits.*limit) {
      problem.limits.*limit = *(problem.limits.*limit) * size / 3;
    }
  }
  if (seed % 3 == 2) {
    testing::draw_rules(problem, testing::all_rules, random);
    add_spare_registers(problem, size / 2);
  }
  return problem;
}

Problem crowded_problem(std::uint64_t seed) {
  const int size = 17 + Random(seed).below(34);
  if (seed % 8 > 0) {
    return testing::processor_problem(seed, size);
  }
  return redraw_demands(generate({.operations = 4 * size, .seed = seed}),
                        {.max_demand = 5 + size % 3, .seed = seed});
}

Problem extreme_problem(std::uint64_t seed) {
  Random random(seed);
  Problem problem =
      testing::random_problem(seed, seed % 3 == 2 ? testing::all_rules : testing::all_features);
  const auto draw = [&] { return Magnifier(random, model::max_magnitude); };
  const Magnifier amounts = draw();
  const Magnifier tables = draw();
  const Magnifier latencies = draw();
  const Magnifier distances = draw();
  const Magnifier durations = draw();
  const Magnifier weights = draw();
  const Magnifier sizes = draw();
  for_each_use(problem, [&](Use& use) {
    amounts(use.amount);
    tables(use.offset);
    tables(use.cycles);
  });
  for (Resource& resource : problem.resources) {
    amounts(resource.capacity);
  }
  for (RegisterFile& file : problem.register_files) {
    if (file.capacity && file.registers.empty()) {
      sizes(*file.capacity);
    }
  }
  for (Operation& operation : problem.operations) {
    durations(operation.duration);
    weights(operation.weight);
    for (Value& value : values_of(operation)) {
      if (problem.register_files[value.register_file].registers.empty()) {
        sizes(value.size);
      }
      if (value.offset > 0) {
        latencies(value.offset);
      }
    }
    for (std::optional<std::int64_t>* stage : {&operation.min_stage, &operation.max_stage}) {
      if (*stage) {
        distances(**stage);
      }
    }
  }
  for (Dependence& dependence : problem.dependences) {
    latencies(dependence.latency);
    distances(dependence.distance);
  }
  magnify_limits(problem.limits, random);
  return problem;
}

void compare_rivals(const Problem& problem, std::uint64_t seed, std::int64_t effort,
                    Comparisons& comparisons) {
  const Problem reordered = disguise(problem, Disguise::reordered, seed);
  const std::int64_t brief = 1 + static_cast<std::int64_t>(seed % 4);
  Rivalry rivalry(seed, comparisons);
  rivalry.enter("dsp", problem, {.method = Method::dsp, .effort = effort});
  rivalry.enter("auto cut short", problem, {.effort = brief, .seed = seed});
  rivalry.enter("ims", problem, {.method = Method::ims, .effort = effort});
  rivalry.enter("auto with a hint", problem, {.effort = effort, .hint = rivalry.schedule()});
  rivalry.enter("auto reordered", reordered, {.effort = effort, .seed = seed});
  rivalry.enter("threads", problem, {.effort = effort / 2, .threads = 3, .seed = ~seed});
  ++(rivalry.proven_twice() ? comparisons.proven : comparisons.open);
}

}  // namespace loopfold::soak
