// The little JSON that the command line reads and writes itself, around the library's.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace loopfold::cli {

std::string json_string(std::string_view text);
std::string json_list(const std::vector<std::string>& texts);

/// The members of a JSON object, with empty text for all but strings and numbers. Empty if the
/// text is no object.
std::map<std::string, std::string> json_members(std::string_view text);

/// Absent unless the text is an object with a number at this key.
std::optional<double> json_number(std::string_view text, const std::string& key);

}  // namespace loopfold::cli
