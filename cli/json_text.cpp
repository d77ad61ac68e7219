// The only file of the command line that includes the JSON library, which is slow to compile.
#include "json_text.hpp"

#include <nlohmann/json.hpp>

namespace loopfold::cli {
namespace {

using Json = nlohmann::json;

std::string dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Discarded if the text is no JSON.
Json top_level_of(std::string_view text) {
  const auto top_level_only = [](int depth, Json::parse_event_t, Json&) { return depth <= 1; };
  return Json::parse(text, top_level_only, false, true);
}

}  // namespace

std::string json_string(std::string_view text) { return dump(Json(text)); }

std::string json_list(const std::vector<std::string>& texts) { return dump(Json(texts)); }

std::map<std::string, std::string> json_members(std::string_view text) {
  const Json object = top_level_of(text);
  std::map<std::string, std::string> members;
  if (object.is_object()) {
    for (const auto& [key, value] : object.items()) {
      members[key] = value.is_string()   ? value.get<std::string>()
                     : value.is_number() ? dump(value)
                                         : "";
    }
  }
  return members;
}

std::optional<double> json_number(std::string_view text, const std::string& key) {
  const Json json = top_level_of(text);
  const auto member = json.find(key);
  return member != json.end() && member->is_number() ? std::optional(member->get<double>())
                                                     : std::nullopt;
}

}  // namespace loopfold::cli
