#include "io/formats/losses.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/formats/text.hpp"
#include "loopfold/error.hpp"

namespace loopfold::io {

Losses::Losses(const Problem& problem, bool keeps_limits) : problem_(problem) {
  if (!problem.register_files.empty()) {
    descriptions_.emplace_back("register files");
  }
  if (!keeps_limits && problem.limits != Limits{}) {
    descriptions_.emplace_back("limits");
  }
  for (const Operation& operation : problem.operations) {
    if (operation.weight != 0) {
      add("weights", operation);
    }
    if (!operation.alternatives.empty()) {
      add("alternatives", operation);
    }
    for (const Use& use : operation.uses) {
      if (use.offset != 0) {
        add("uses with an offset", operation);
      }
      if (use.cycles != 1) {
        add("uses of several cycles", operation);
      }
    }
  }
  for (const Dependence& dependence : problem.dependences) {
    if (dependence.late) {
      add("late latencies", problem.operations[dependence.from]);
    }
  }
}

void Losses::add(std::string_view feature, const Operation& example) {
  if (std::ranges::find(features_, feature) == features_.end()) {
    features_.push_back(feature);
    descriptions_.push_back(fmt::format("{} (operation {})", feature, quote(example.name)));
  }
}

void Losses::refuse(std::string_view format) const {
  if (!descriptions_.empty()) {
    throw Error(fmt::format("writing {} as {} would lose its {}",
                            problem_.name.empty() ? "the problem" : quote(problem_.name), format,
                            join(descriptions_, "; ")));
  }
}

}  // namespace loopfold::io
