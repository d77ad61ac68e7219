// Where a command's answer goes. Mistakes in the path are caught before the work, not after it.
#include "output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "files.hpp"
#include "json_text.hpp"
#include "loopfold/io.hpp"

namespace loopfold::cli {
namespace {

/// The files named on the command line, and the resource files that may be found beside them.
std::vector<std::string> input_paths(const Arguments& arguments) {
  std::vector<std::string> paths = {arguments.value("resources"), arguments.value("machine"),
                                    arguments.value("result"), arguments.value("hint")};
  for (const std::string& path : arguments.paths) {
    paths.push_back(path);
    for (std::filesystem::path stem = path; stem.has_extension();) {
      stem.replace_extension();
      paths.push_back(stem.string() + "_RM.xml");
      paths.push_back(stem.string() + "RM.xml");
    }
  }
  return paths;
}

/// A listing can name its machine file itself, and no command writes such a file.
bool is_listings_machine(const Arguments& arguments, const std::string& path) {
  return !arguments.paths.empty() && format_of_path(arguments.paths.front()) == Format::listing &&
         format_of_path(path) == Format::json && std::filesystem::is_regular_file(path) &&
         json_members(read_document(path).bytes).contains("classes");
}

}  // namespace

void note(const Arguments& arguments, std::string_view message) {
  if (!arguments.has("quiet")) {
    tell("note", message);
  }
}

void refuse_to_overwrite_inputs(const Arguments& arguments, const std::string& path) {
  const std::vector<std::string> inputs = input_paths(arguments);
  const auto is_output = [&path](const std::string& input) { return same_file(path, input); };
  if (!arguments.has("force") &&
      (std::ranges::any_of(inputs, is_output) || is_listings_machine(arguments, path))) {
    throw Error(path + ": the output would replace an input; choose another path, or add --force");
  }
}

Output::Output(const Arguments& arguments, const std::string& flag, bool may_be_input)
    : path_(arguments.value(flag) == "-" ? "" : arguments.value(flag)) {
  if (!is_file()) {
    return;
  }
  if (!may_be_input) {
    refuse_to_overwrite_inputs(arguments, path_);
  }
  check_writable(path_);
}

void Output::deliver(std::string_view text) const {
  if (!is_file()) {
    print(text);
    return;
  }
  try {
    save(path_, text);
  } catch (const std::exception& error) {
    const bool printed = write_all(STDOUT_FILENO, text);
    throw Error(fmt::format("{}{}", error.what(), printed ? "; printed it instead" : ""));
  }
}

}  // namespace loopfold::cli
