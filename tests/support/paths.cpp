#include "support/paths.hpp"

#include <cstdlib>

namespace loopfold::testing {

std::filesystem::path source_folder() { return LOOPFOLD_SOURCE_DIR; }

std::optional<std::filesystem::path> data_folder() {
  const char* setting = std::getenv("LOOPFOLD_DATA");
  const std::filesystem::path folder =
      setting != nullptr ? setting : source_folder().parent_path() / "shared" / "data";
  return std::filesystem::is_directory(folder) ? std::optional(folder) : std::nullopt;
}

}  // namespace loopfold::testing
