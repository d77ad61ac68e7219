#include "solver/core/tuning.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <map>
#include <sstream>
#include <string>

#include "loopfold/error.hpp"

namespace loopfold::tuning {
namespace {

// Those that no constant has taken yet. A release build reads none.
std::map<std::string, std::string, std::less<>>& unread_settings() {
  static auto settings = [] {
    std::map<std::string, std::string, std::less<>> found;
    const char* const text = std::getenv("LOOPFOLD_TUNING");
    std::istringstream list(text == nullptr ? "" : text);
    for (std::string name; std::getline(list, name, '=');) {
      std::getline(list, found[name], ',');
    }
    return found;
  }();
  return settings;
}

}  // namespace

double setting(std::string_view name, double otherwise) {
  const auto found = unread_settings().find(name);
  double value = 0;
  if (found == unread_settings().end() || !(std::istringstream(found->second) >> value)) {
    return otherwise;
  }
  unread_settings().erase(found);
  return value;
}

void require_known_settings() {
#ifdef LOOPFOLD_TUNABLE
  for (const auto& [name, value] : unread_settings()) {
    throw Error(fmt::format("LOOPFOLD_TUNING: no constant '{}' can be set to '{}'", name, value));
  }
#endif
}

}  // namespace loopfold::tuning
