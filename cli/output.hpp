// Where a command's answer goes.
#pragma once

#include <string>
#include <string_view>

#include "arguments.hpp"

namespace loopfold::cli {

/// On standard error, unless --quiet.
void note(const Arguments& arguments, std::string_view message);

/// Throws `Error` if writing to `path` would replace an input, unless --force allows it.
void refuse_to_overwrite_inputs(const Arguments& arguments, const std::string& path);

class Output {
 public:
  /// The file that `flag` names, or else standard output. Throws `Error` at once if the file cannot
  /// be written, or is an input and neither --force nor `may_be_input` allows that.
  explicit Output(const Arguments& arguments, const std::string& flag = "output",
                  bool may_be_input = false);

  [[nodiscard]] bool is_file() const { return !path_.empty(); }
  /// Empty for standard output.
  [[nodiscard]] const std::string& path() const { return path_; }

  /// Text that cannot be saved is printed, so that no search is lost, and then `Error` is thrown.
  void deliver(std::string_view text) const;

 private:
  std::string path_;
};

}  // namespace loopfold::cli
