#pragma once

#include <stdexcept>

#include "loopfold/export.h"

namespace loopfold {

/// Bad input or a request that cannot be served. `what()` gives the file, place and cause.
class LOOPFOLD_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace loopfold
