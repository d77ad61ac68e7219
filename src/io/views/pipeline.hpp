// A run of the pipelined loop, cut into straight and repeated blocks of bundles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "loopfold/result.hpp"

namespace loopfold::views {

enum class Part { prologue, kernel, epilogue, remainder };

struct Issue {
  int op = 0;
  std::int64_t iteration = 0;           ///< In the block's first pass.
  std::string text = {};                ///< Filled in when the code is printed.
  std::optional<int> alternative = {};  ///< Absent: the schedule's.
  std::optional<int> issue_slot = {};   ///< Present under an issue order.
};

struct Bundle {
  Time cycle = 0;  ///< From the start of the block.
  std::vector<Issue> issues = {};
};

struct Block {
  Part part = Part::kernel;
  Time cycles = 0;  ///< Of one pass.
  std::int64_t passes = 1;
  std::int64_t counter = 0;          ///< The loop counter when the block is entered.
  std::int64_t advance = 0;          ///< What each pass adds to it.
  std::vector<Bundle> bundles = {};  ///< Idle cycles have none.
};

/// The cycles from an operation's start until it has released every resource; at least 1.
Time busy_cycles(const Operation& operation);

/// That of the last operation to start, in an `aligned` schedule.
std::int64_t last_stage(const Schedule& schedule);

/// So many whole iterations, and one more of the first operations alone.
struct Trips {
  std::int64_t whole = 0;
  int further_operations = 0;
};

/// Exactly these iterations of an `aligned` schedule. A repeated block spans `unroll` IIs, and
/// the last block lasts until every operation has finished. Throws `Error` if that is too much
/// code.
std::vector<Block> lay_out_pipeline(const Problem& problem, const Schedule& schedule,
                                    std::int64_t unroll, Trips trips);

}  // namespace loopfold::views
