#include "io/formats/ssp_kinds.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "io/formats/text.hpp"

namespace loopfold::io::ssp {
namespace {

constexpr auto problem_kinds = std::to_array<Kind>({
    {.name = "Problem"},
    {.name = "SharedOperatorsProblem", .has_limits = true},
    {.name = "CyclicProblem", .is_cyclic = true},
    {.name = "ModuloProblem", .is_cyclic = true, .has_limits = true},
    {.name = "ChainingProblem", .has_delays = true},
    {.name = "ChainingCyclicProblem", .is_cyclic = true, .has_delays = true},
});

}  // namespace

Kind kind_of(const Source& source, const Instance& instance) {
  std::vector<std::string_view> names;
  for (const Kind& kind : problem_kinds) {
    if (kind.name == instance.kind.text) {
      return kind;
    }
    names.push_back(kind.name);
  }
  source.fail(instance.kind.offset, unknown_name("problem kind", instance.kind.text, names));
}

Kind kind_for(const Problem& problem) {
  const bool is_cyclic = problem.limits != acyclic_limits(problem) ||
                         std::ranges::any_of(problem.dependences, [](const Dependence& one) {
                           return one.distance != 0;
                         });
  return *std::ranges::find_if(problem_kinds, [&](const Kind& kind) {
    return kind.is_cyclic == is_cyclic && kind.has_limits != problem.resources.empty();
  });
}

Limits acyclic_limits(const Problem& problem) {
  Time cycles = 0;
  for (const Operation& operation : problem.operations) {
    cycles += std::max<Time>(operation.duration, 1);
  }
  return {.min_ii = std::max<Time>(cycles, 1), .max_stages = 1};
}

}  // namespace loopfold::io::ssp
