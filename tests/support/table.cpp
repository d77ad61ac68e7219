#include "support/table.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>

namespace loopfold::testing {

std::vector<std::map<std::string, std::string>> read_table(const std::filesystem::path& path) {
  std::ifstream file(path);
  if (!file) {
    throw std::runtime_error("cannot read " + path.string());
  }
  std::vector<std::string> columns;
  std::vector<std::map<std::string, std::string>> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream cells(line.substr(0, line.find('\r')));
    if (columns.empty()) {
      for (std::string name; std::getline(cells, name, ',');) {
        columns.push_back(name);
      }
      continue;
    }
    auto& row = rows.emplace_back();
    for (const std::string& column : columns) {
      std::getline(cells, row[column], column == columns.back() ? '\n' : ',');
    }
  }
  return rows;
}

}  // namespace loopfold::testing
