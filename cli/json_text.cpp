// The only file of the command line that includes the JSON library, which is slow to compile.
#include "json_text.hpp"

#include <nlohmann/json.hpp>

namespace loopfold::cli {
namespace {

using Json = nlohmann::json;

std::string dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

std::string json_string(std::string_view text) { return dump(Json(text)); }

std::string json_list(const std::vector<std::string>& texts) { return dump(Json(texts)); }

std::map<std::string, std::string> json_members(std::string_view text) {
  const auto top_level_only = [](int depth, Json::parse_event_t, Json&) { return depth <= 1; };
  const Json object = Json::parse(text, top_level_only, false, true);
  std::map<std::string, std::string> members;
  if (object.is_object()) {
    for (const auto& [key, value] : object.items()) {
      members[key] = value.is_string() ? value.get<std::string>() : "";
    }
  }
  return members;
}

}  // namespace loopfold::cli
