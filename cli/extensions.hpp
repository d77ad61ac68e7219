// What an output's extension asks for. One format goes into a file named for another only when a
// flag names the format.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "arguments.hpp"

namespace loopfold::cli {

/// The format that the extension of the flag's path stands for, spelled as for --to. Empty if it
/// stands for none that loopfold knows.
std::string named_format(const Arguments& arguments, const std::string& flag = "output");

/// The same, but throws `Error` on a format that is not `writable`.
std::string checked_format(const Arguments& arguments,
                           std::initializer_list<std::string_view> writable,
                           const std::string& flag = "output");

/// For a command that writes text or JSON: whether --json or the output's extension asks for JSON.
/// Throws like `checked_format`.
bool wants_json(const Arguments& arguments);

}  // namespace loopfold::cli
