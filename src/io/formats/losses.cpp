#include "io/formats/losses.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/formats/text.hpp"
#include "loopfold/error.hpp"

namespace loopfold::io {

Losses::Losses(const Problem& problem, model::FeatureSet kept) : problem_(problem) {
  for (const auto& [feature, kind, name] : model::Features(problem).beyond(kept)) {
    descriptions_.push_back(kind.empty() ? std::string(feature)
                                         : fmt::format("{} ({} {})", feature, kind, quote(name)));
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
