#include "extensions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "files.hpp"
#include "help.hpp"
#include "loopfold/io.hpp"

namespace loopfold::cli {

std::string named_format(const Arguments& arguments, const std::string& flag) {
  const std::string path = arguments.value(flag);
  // A listing is text, so its extensions suit emitted code as well as any other.
  if (const std::optional<Format> format = format_of_path(path)) {
    return format == Format::listing ? "" : std::string(to_string(*format));
  }
  const std::string extension = extension_of(path);
  constexpr std::array<std::string_view, 4> others = {".lp", ".mps", ".csv", ".html"};
  return std::ranges::find(others, extension) != others.end() ? extension.substr(1) : "";
}

std::string checked_format(const Arguments& arguments,
                           std::initializer_list<std::string_view> writable,
                           const std::string& flag) {
  std::string format = named_format(arguments, flag);
  if (!format.empty() && std::ranges::find(writable, format) == writable.end()) {
    throw Error(fmt::format("{}: the extension stands for {}, but --{} writes {} here",
                            arguments.value(flag), format, flag,
                            join({writable.begin(), writable.end()}, " or ")));
  }
  return format;
}

bool wants_json(const Arguments& arguments) {
  return checked_format(arguments, {"text", "json"}) == "json" || arguments.has("json");
}

}  // namespace loopfold::cli
