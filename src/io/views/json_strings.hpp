#pragma once

#include <string>
#include <vector>

#include "io/formats/json_writer.hpp"

namespace loopfold::views {

/// A JSON list of these texts.
inline std::string json_strings(std::vector<std::string> texts) {
  for (std::string& text : texts) {
    text = io::json_string(text);
  }
  return io::json_list(texts);
}

}  // namespace loopfold::views
