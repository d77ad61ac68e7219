// From the flags to the library's problem and options.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "arguments.hpp"
#include "loopfold/io.hpp"
#include "loopfold/options.hpp"

namespace loopfold::cli {

/// Absent when the flag is. Throws `Error` on anything but an integer in the range.
std::optional<std::int64_t> integer_flag(const Arguments& arguments, const std::string& flag,
                                         std::int64_t least, std::int64_t most);

ReadOptions read_options(const Arguments& arguments);

/// Throws `Error` on a value out of range, or limits that contradict each other.
Options search_options(const Arguments& arguments);

/// Takes --ii out of the limits, for the commands that pass it on as an argument of its own.
std::optional<Time> take_fixed_ii(const Arguments& arguments, Options& options);

/// Notes each limit flag that is looser than the file's limit, and so has no effect.
void note_loose_limits(const Arguments& arguments, const Limits& file);

/// The problem with the limits of the flags written into it.
Problem narrowed(Problem problem, const Limits& limits);

/// The first operand's problem.
Problem read_operand(const Arguments& arguments);

}  // namespace loopfold::cli
