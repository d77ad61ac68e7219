// Flags that are legal but change nothing in this call. Each gets a note, so that nobody believes
// a result to rest on one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "arguments.hpp"

namespace loopfold::cli {

/// Notes those of the flags that were given. `since` ends the sentence.
void note_idle(const Arguments& arguments, const std::vector<std::string>& flags,
               std::string_view since);

/// The search flags that the chosen method, or --effort, leaves without effect.
void note_idle_search_flags(const Arguments& arguments, const std::string& default_method);

/// For the commands that make no suggestions, and so try other factors only under --unroll auto.
void note_idle_max_unroll(const Arguments& arguments);

}  // namespace loopfold::cli
