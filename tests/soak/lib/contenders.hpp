// Every way to call `solve` and `bound`, by name.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "loopfold/solve.hpp"

namespace loopfold::soak {

struct Contender {
  std::string name;  ///< Such as "auto", "bound/lp/decomp+" or "published/dsp/hd".
  Options options = {};
  std::optional<BoundMethod> relaxation = {};  ///< Present: `bound` is called, not `solve`.
  bool takes_everything = false;               ///< To refuse a problem is a fault.
  bool must_close = false;                     ///< To end without a proof is a fault.
};

/// Those called `name` or `name/...` for any of the names; all of them for none. Methods that need
/// CBC are left out of a build without it. Throws `Error` on a name that matches nothing.
std::vector<Contender> contenders(const std::vector<std::string>& names = {});

}  // namespace loopfold::soak
