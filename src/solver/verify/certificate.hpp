// Checks the proof of a bound on the II, in integers and with no solver.
#pragma once

#include "loopfold/result.hpp"
#include "loopfold/verify.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {

/// What `check_certificate` returns for a proof that no II works at all.
inline constexpr Exact beyond_every_ii = Exact{1} << 126;

/// Adds one sentence to `verification`. Returns the bound on the II that the certificate proves,
/// which may exceed the one it states, or 0 if it is not confirmed. The problem must be valid.
Exact check_certificate(const Problem& problem, const Certificate& certificate,
                        Verification& verification);

}  // namespace loopfold::model
