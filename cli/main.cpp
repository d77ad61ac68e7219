// Picks the command, checks its arguments against its description, and turns failures into a
// message and an exit status.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <new>
#include <numeric>

#include "commands.hpp"
#include "files.hpp"
#include "help.hpp"
#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "signals.hpp"

namespace loopfold::cli {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// `known` holds commands or flags.
template <typename Named>
std::string did_you_mean(std::string_view word, const std::vector<Named>& known,
                         std::string_view prefix) {
  word = word.substr(0, word.find('='));
  std::string hint;
  std::size_t least = word.size() / 3 + 2;
  for (const Named& candidate : known) {
    const std::string name = std::string(prefix) + candidate.name;
    const bool abbreviated = word.size() > 3 && name.starts_with(word);
    const std::size_t distance = abbreviated ? 1 : edit_distance(word, name);
    if (distance < least) {
      least = distance;
      hint = fmt::format(" (did you mean '{}'?)", name);
    }
  }
  return hint;
}

const Command& command_named(const std::vector<Command>& commands, const std::string& name) {
  const auto found = std::ranges::find_if(
      commands, [&name](const Command& command) { return command.name == name; });
  if (found == commands.end()) {
    const std::string hint = access(name.c_str(), F_OK) == 0
                                 ? fmt::format(" (did you mean 'solve {}'?)", name)
                                 : did_you_mean(name, commands, "");
    throw Error(fmt::format("unknown command '{}'{}; see 'loopfold --help'", name, hint));
  }
  return *found;
}

void check_value(const Flag& flag, const std::string& value) {
  if (!flag.value.empty() && (value.empty() || value.starts_with("--"))) {
    throw Error(fmt::format("--{} needs a value: {}", flag.name, flag_usage(flag)));
  }
  if (!flag.choices.empty() && std::ranges::find(flag.choices, value) == flag.choices.end()) {
    throw Error(fmt::format("--{} must be one of {}, not '{}'", flag.name, join(flag.choices, ", "),
                            value));
  }
}

void check_operands(const Command& command, const Arguments& arguments) {
  const std::vector<std::string>& paths = arguments.paths;
  if (paths.size() < command.least_operands) {
    throw Error(fmt::format("missing operand; usage: {}", command_usage(command)));
  }
  if (paths.size() > command.most_operands) {
    throw Error(fmt::format("unexpected '{}'; usage: {}{}", paths[command.most_operands],
                            command_usage(command),
                            command.run == run_solve ? "; 'loopfold batch' takes many files" : ""));
  }
  if (std::ranges::count(paths, "-") + (arguments.value("result") == "-" ? 1 : 0) > 1) {
    throw Error("standard input can be read only once");
  }
}

Exit run_command(const Command& command, std::span<const std::string> words) {
  std::vector<std::string> unknown;
  Arguments arguments = split_arguments(command, words, unknown);
  if (arguments.has("help")) {
    print(command_help(command));
    return Exit::success;
  }
  if (!unknown.empty()) {
    throw Error(fmt::format("{0} has no option '{1}'{2}; see 'loopfold {0} --help'", command.name,
                            unknown.front(), did_you_mean(unknown.front(), command.flags, "--")));
  }
  for (const Flag& flag : command.flags) {
    if (arguments.has(flag.name)) {
      check_value(flag, arguments.value(flag.name));
      if (flag.sets_option) {
        arguments.option_flags.push_back(flag.name);
      }
    }
  }
  check_operands(command, arguments);
  return command.run(arguments);
}

Exit run_program(std::span<const std::string> words) {
  const std::vector<Command> commands = describe_commands();
  if (words.empty()) {
    write_all(STDERR_FILENO, program_help(commands));
    return Exit::bad_input;
  }
  if (words[0] == "--version") {
    print(fmt::format("loopfold {}\n", version()));
  } else if (words[0] == "help" && words.size() > 1) {
    print(command_help(command_named(commands, words[1])));
  } else if (words[0] == "help" || words[0] == "--help" || words[0] == "-h") {
    print(program_help(commands));
  } else {
    return run_command(command_named(commands, words[0]), words.subspan(1));
  }
  return Exit::success;
}

}  // namespace
}  // namespace loopfold::cli

int main(int count, char** words) {
  using namespace loopfold::cli;
  reserve_standard_streams();
  ignore_write_signals();
  try {
    return static_cast<int>(run_program(std::vector<std::string>(words + 1, words + count)));
  } catch (const ClosedPipe&) {
    return static_cast<int>(Exit::bad_input);  // No message, since `| head` is no fault.
  } catch (const std::bad_alloc&) {
    tell("error", "out of memory");
  } catch (const std::exception& error) {
    tell("error", error.what());
  }
  return static_cast<int>(Exit::bad_input);
}
