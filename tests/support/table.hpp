#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace loopfold::testing {

/// The rows of a CSV file, by the names in its first line. Only the last column may hold commas.
std::vector<std::map<std::string, std::string>> read_table(const std::filesystem::path& path);

}  // namespace loopfold::testing
