#include "api/solve/published.hpp"

#include <fmt/core.h>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"

namespace loopfold::solving {

void require_published_form(const Options& options) {
  if (options.published) {
    throw Error(fmt::format("method '{}' has no published form", to_string(options.method)));
  }
}

void require_published_form(const Options& options, BoundMethod method) {
  if (options.published && method != BoundMethod::mii) {
    throw Error(fmt::format("method '{}' has no published form", to_string(method)));
  }
}

}  // namespace loopfold::solving
