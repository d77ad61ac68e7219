// CIRCT's kinds of problem, and what each enforces besides latencies.
#pragma once

#include <string_view>

#include "io/formats/ssp_syntax.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::io::ssp {

struct Kind {
  std::string_view name;
  bool is_cyclic = false;  ///< Has an II and distances.
  bool has_limits = false;
  bool has_delays = false;
};

/// Fails on a kind that CIRCT does not have.
Kind kind_of(const Source& source, const Instance& instance);
/// The kind that enforces all of this problem.
Kind kind_for(const Problem& problem);

/// An acyclic problem is one stage of a loop whose II is long enough to run the operations one
/// after the other, so that it excludes no shortest schedule.
Limits acyclic_limits(const Problem& problem);

}  // namespace loopfold::io::ssp
