// Which methods have a published form. For the others `Options::published` would mean nothing.
#pragma once

#include "loopfold/solve.hpp"

namespace loopfold::solving {

/// Both throw `Error` if the options ask for a published form that the method does not have.
void require_published_form(const Options& options);
void require_published_form(const Options& options, BoundMethod method);

}  // namespace loopfold::solving
