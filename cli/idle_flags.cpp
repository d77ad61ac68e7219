#include "idle_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "output.hpp"

namespace loopfold::cli {

void note_idle(const Arguments& arguments, const std::vector<std::string>& flags,
               std::string_view since) {
  for (const std::string& flag : flags) {
    if (arguments.has(flag)) {
      note(arguments, fmt::format("--{} has no effect, since {}", flag, since));
    }
  }
}

void note_idle_search_flags(const Arguments& arguments, const std::string& default_method) {
  const std::string method = arguments.has("method") ? arguments.value("method") : default_method;
  const auto only_for = [&](const char* flag, std::initializer_list<std::string_view> methods) {
    if (std::ranges::find(methods, method) == methods.end()) {
      note_idle(arguments, {flag}, fmt::format("method '{}' does not use it", method));
    }
  };
  only_for("formulation", {"ilp", "lp", "colgen"});
  only_for("retiming", {"dsp", "hybrid"});
  only_for("threads", {"auto"});
  if (arguments.has("effort")) {
    note_idle(arguments, {"time-limit"}, "--effort replaces the clock");
  }
}

void note_idle_max_unroll(const Arguments& arguments) {
  if (arguments.value("unroll") != "auto") {
    note_idle(arguments, {"max-unroll"}, "--unroll is not auto");
  }
}

}  // namespace loopfold::cli
