// Checks a schedule against every rule of a problem, and measures it on the way.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {

/// Times count from the earliest start. Under stage rules, `stages` and `weighted` count from
/// cycle 0.
struct Figures {
  Time ii = 0;
  Exact length = 0;
  Exact stages = 1;
  Exact weighted = 0;
  Exact lifetimes = 0;  ///< At most `largest_figure`, like `stalls`.
  Exact stalls = 0;
  Exact overlap = 0;
  std::vector<Exact> max_live = {};
};

/// Appends a sentence per broken rule. The problem must be valid. There are no figures for a
/// schedule without a positive II and a start per operation.
std::optional<Figures> check_rules(const Problem& problem, const Schedule& schedule,
                                   std::vector<std::string>& violations);

/// `whose` opens the limit's name in a message, such as "the problem's".
void check_limits(const Limits& limits, std::string_view whose, const Figures& figures,
                  std::vector<std::string>& violations);

}  // namespace loopfold::model
