#include "api/solve/published.hpp"

#include <fmt/core.h>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"

namespace loopfold::solving {

void require_published_form(const Options& options) {
  if (!options.published) {
    return;
  }
  const Method method = options.method;
  if (method != Method::ilp && method != Method::dsp && method != Method::hybrid &&
      method != Method::lagrangian) {
    throw Error(fmt::format(
        "method '{}' has no published form, since the thesis does not describe it; 'published' is "
        "for the methods ilp, dsp, hybrid and lagrangian",
        to_string(method)));
  }
  if (options.hint) {
    throw Error("a published method takes no hint, since the thesis starts from none");
  }
}

void require_published_form(const Options& options, BoundMethod method) {
  if (options.published && method == BoundMethod::packing) {
    throw Error(
        "method 'packing' has no published form, since the thesis does not describe it; "
        "'published' is for the bounds mii, lp, colgen and lagrangian");
  }
}

}  // namespace loopfold::solving
