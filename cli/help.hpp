// The text of --help, and the parts of it that the manual page shares.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "arguments.hpp"

namespace loopfold::cli {

inline constexpr std::string_view program_description =
    "Finds modulo schedules for loops, and proves them optimal. FILE is a JSON problem, a listing, "
    "MiniZinc dzn, HatScheT GraphML or CIRCT SSP; - is standard input.";

/// By exit status.
inline constexpr std::array<std::string_view, 4> exit_meanings = {
    "A schedule was found, or the check passed", "Infeasible, or the check failed",
    "Bad usage or input, or the output could not be written",
    "The budget ended with no schedule, or a batch was interrupted"};

std::string join(const std::vector<std::string>& words, std::string_view separator);

/// "-o, --output PATH".
std::string flag_usage(const Flag& flag);
/// The help, with the choices and the default.
std::string flag_help(const Flag& flag);
std::string command_usage(const Command& command);

std::string program_help(const std::vector<Command>& commands);
std::string command_help(const Command& command);

}  // namespace loopfold::cli
