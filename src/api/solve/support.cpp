#include "api/solve/support.hpp"

#include <fmt/core.h>

#include <string_view>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"

namespace loopfold::solving {
namespace {

// The thesis's models have reservation tables and limits, but neither choices nor registers.
void require_thesis_model(const Problem& problem, Objective objective, std::string_view method,
                          std::string_view instead) {
  const auto refuse = [&](const std::string& feature) {
    throw Error(
        fmt::format("method '{}' does not support {}; use method '{}'", method, feature, instead));
  };
  if (objective != Objective::length && objective != Objective::weighted &&
      objective != Objective::none) {
    refuse(fmt::format("the objective '{}'", to_string(objective)));
  }
  for (const Operation& operation : problem.operations) {
    if (!operation.alternatives.empty()) {
      refuse(fmt::format("alternatives, which operation '{}' has", operation.name));
    }
  }
  for (const RegisterFile& file : problem.register_files) {
    if (file.capacity) {
      refuse(fmt::format("register capacities, which register file '{}' has", file.name));
    }
  }
}

}  // namespace

void require_support(const Problem& problem, Objective objective, Method method) {
  if (method != Method::automatic && method != Method::ims) {
    require_thesis_model(problem, objective, to_string(method), to_string(Method::automatic));
  }
}

void require_support(const Problem& problem, Objective objective, BoundMethod method) {
  if (method != BoundMethod::mii && method != BoundMethod::packing) {
    require_thesis_model(problem, objective, to_string(method), to_string(BoundMethod::packing));
  }
}

}  // namespace loopfold::solving
