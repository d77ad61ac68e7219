// File names are UTF-8. On Windows a path would take or give plain text in another encoding.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace loopfold::io {

inline std::filesystem::path path_named(std::string_view name) {
  return std::u8string(name.begin(), name.end());
}

inline std::string name_of_path(const std::filesystem::path& path) {
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
}

}  // namespace loopfold::io
