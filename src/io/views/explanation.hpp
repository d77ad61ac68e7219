// The words that the text, JSON and HTML forms of an explanation share.
#pragma once

#include <string_view>

#include "loopfold/explain.hpp"

namespace loopfold::views {

std::string_view kind_name(Reason::Kind kind);
std::string_view reasons_heading(const Explanation& explanation);
/// A closing sentence on what the explanation leaves open; empty if nothing.
std::string_view explanation_caveat(const Explanation& explanation);

}  // namespace loopfold::views
