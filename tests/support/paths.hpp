#pragma once

#include <filesystem>
#include <optional>

namespace loopfold::testing {

/// The root of the repository.
std::filesystem::path source_folder();

/// The real loops: `$LOOPFOLD_DATA`, or `../shared/data`. Absent where that does not exist.
/// A test that uses them has `RealLoop` in its name, which is how `scripts/test real` finds it.
std::optional<std::filesystem::path> data_folder();

}  // namespace loopfold::testing
