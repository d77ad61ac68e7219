#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "loopfold/options.hpp"

namespace loopfold {

/// One option that `set_option` takes. The command line spells `time_limit` as `--time-limit`.
struct OptionInfo {
  std::string name;
  std::string default_value;         ///< Empty when the option is absent by default.
  std::string range;                 ///< In words: "an integer from 1 to 256".
  std::vector<std::string> choices;  ///< Empty for a number or a switch.
  std::string help;
  bool is_switch = false;  ///< Takes "true" or "false"; the empty text is "true".
};

/// Every option that can be given as text.
LOOPFOLD_API std::vector<OptionInfo> describe_options();

/// Sets one option from text, as in `set_option(options, "time_limit", "2.5")`. The name may use
/// `-` for `_`. Throws `Error` on an unknown name or a value outside the option's range.
LOOPFOLD_API void set_option(Options& options, std::string_view name, std::string_view value);

}  // namespace loopfold
