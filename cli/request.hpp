// From the flags to the library's problem and options.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "loopfold/io.hpp"
#include "loopfold/options.hpp"

namespace loopfold::cli {

/// Absent when the flag is. Throws `Error` on anything but an integer in the range.
std::optional<std::int64_t> integer_flag(const Arguments& arguments, const std::string& flag,
                                         std::int64_t least, std::int64_t most);

/// The readers' notes are printed, so `arguments` must outlive the options.
ReadOptions read_options(const Arguments& arguments);

/// Throws `Error` on a value out of range, or limits that contradict each other.
Options flag_options(const Arguments& arguments);

/// The same for a command that searches, with a note on each flag that its method does not use.
Options search_options(const Arguments& arguments, const std::string& default_method = "auto");
/// Adds the schedule of --hint, with a note if the search will pass it over.
Options with_hint(Options options, const Arguments& arguments, const Problem& problem);

/// Takes --ii out of the limits, for the commands that pass it on as an argument of its own.
std::optional<Time> take_fixed_ii(const Arguments& arguments, Options& options);

/// One for each flag that has no effect on this problem: a limit that is looser than its own, or a
/// clock where it has no delays.
std::vector<std::string> idle_rule_notes(const Arguments& arguments, const Problem& problem);
void note_idle_rules(const Arguments& arguments, const Problem& problem);

/// The first operand's file, with a note on each input flag that is for another format.
Document read_input(const Arguments& arguments);

/// The problem with the limits of the flags written into it.
Problem narrowed(Problem problem, const Limits& limits);

/// The tighter of each.
Limits tightest(Limits limits, const Limits& other);

/// The problem as `--unroll N` makes it. Throws `Error` on `--unroll auto`.
Problem unrolled(const Problem& problem, const Options& options);

/// The problem that a result file is about. If it has delays and neither it nor `reading` a clock,
/// the result's will do; the problem is then returned without one, and is not valid by itself.
Problem parse_for_result(const Document& document, ReadOptions reading, const Document& result);

/// The first operand's problem.
Problem read_operand(const Arguments& arguments);

}  // namespace loopfold::cli
