#include "api/solve/support.hpp"

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "api/solve/thesis.hpp"
#include "loopfold/error.hpp"
#include "loopfold/names.hpp"

namespace loopfold::solving {
namespace {

void require(const model::Features& features, model::FeatureSet supported, std::string_view method,
             std::string_view instead) {
  if (features.are(supported)) {
    return;
  }
  const auto [feature, kind, name] = features.beyond(supported).front();
  const std::string example = kind.empty() ? "" : fmt::format(", which {} '{}' has", kind, name);
  throw Error(fmt::format("method '{}' does not support {}{}; use method '{}'", method, feature,
                          example, instead));
}

}  // namespace

void require_support(const model::Features& features, Method method) {
  if (method == Method::automatic && features.has(model::Feature::issue_order)) {
    if (!features.are(model::supported::by_ordered_auto)) {
      throw Error(fmt::format(
          "with an issue_width, {} is not supported; choose 'length', 'overlap' or 'none'",
          features.beyond(model::supported::by_ordered_auto).front().feature));
    }
    return;
  }
  if (method != Method::automatic && method != Method::ims) {
    require_thesis(to_string(method), to_string(Method::automatic));
  }
  const model::FeatureSet supported = method == Method::automatic ? model::supported::by_auto
                                      : method == Method::ims     ? model::supported::by_ims
                                                                  : model::supported::by_thesis;
  require(features, supported, to_string(method), to_string(Method::automatic));
}

void require_support(const model::Features& features, BoundMethod method) {
  const bool is_classic = method == BoundMethod::mii || method == BoundMethod::packing;
  if (!is_classic) {
    require_thesis(to_string(method), to_string(BoundMethod::packing));
  }
  require(features, is_classic ? model::supported::by_classic_bounds : model::supported::by_thesis,
          to_string(method), to_string(BoundMethod::packing));
}

}  // namespace loopfold::solving
