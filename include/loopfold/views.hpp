#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "loopfold/explain.hpp"
#include "loopfold/listing.hpp"
#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold {

enum class EmitFormat { text, json };

struct EmitOptions {
  /// Code for exactly this many iterations. Absent: for a trip count known only at run time.
  std::optional<std::int64_t> trip_count = {};
  EmitFormat format = EmitFormat::text;
};

/// Prologue, kernel and epilogue as bundles. Throws `Error` if the schedule breaks a rule, or if
/// the code would run to millions of instructions. An unrolled schedule goes with the original
/// problem, here and below.
LOOPFOLD_API std::string emit(const Problem& problem, const Schedule& schedule,
                              const EmitOptions& options = {});

/// The same as instructions, with the schedule's registers if the machine names them, and else
/// with registers renamed by modulo variable expansion.
LOOPFOLD_API std::string emit(const Listing& listing, const Schedule& schedule,
                              const EmitOptions& options = {});

/// An explanation of this problem, for a person and as JSON.
LOOPFOLD_API std::string to_text(const Problem& problem, const Explanation& explanation);
LOOPFOLD_API std::string write_explanation(const Problem& problem, const Explanation& explanation);

/// One self-contained HTML page that shows `explanation.result` and the explanation.
LOOPFOLD_API std::string report(const Problem& problem, const Explanation& explanation);

}  // namespace loopfold
