// The text of --help, wrapped for a terminal of 80 columns.
#include "help.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace loopfold::cli {
namespace {

constexpr std::size_t help_width = 80;

/// `term`, then the text in a column that begins at `indent`.
std::string help_entry(std::string term, std::size_t indent, std::string_view text) {
  std::string lines;
  std::string line = std::move(term);
  line.resize(std::max(indent, line.size()), ' ');
  while (!text.empty()) {
    const std::size_t length = std::min(text.find(' '), text.size());
    if (line.size() > indent && line.size() + 1 + length > help_width) {
      lines += line + '\n';
      line.assign(indent, ' ');
    }
    line += line.size() > indent ? " " : "";
    line += text.substr(0, length);
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return lines + line + '\n';
}

std::string example_help(const Example& example) {
  return fmt::format("  # {}\n  {}\n", example.purpose, example.command);
}

}  // namespace

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) {
    text += &word == words.data() ? "" : separator;
    text += word;
  }
  return text;
}

std::string flag_usage(const Flag& flag) {
  return fmt::format("{}--{}{}{}", flag.letter == 0 ? "" : fmt::format("-{}, ", flag.letter),
                     flag.name, flag.value.empty() ? "" : " ", flag.value);
}

std::string flag_help(const Flag& flag) {
  std::string text = flag.help;
  if (!flag.choices.empty()) {
    text += ": " + join(flag.choices, ", ");
  }
  if (!flag.default_value.empty()) {
    text += fmt::format(" (default {})", flag.default_value);
  }
  return text;
}

std::string command_usage(const Command& command) {
  return fmt::format("loopfold {} {}{}[OPTION...]", command.name, command.operands,
                     command.operands.empty() ? "" : " ");
}

std::string program_help(const std::vector<Command>& commands) {
  std::string text = "Usage: loopfold COMMAND [FILE] [OPTION...]\n\n";
  text += help_entry("", 0, program_description) + "\nCommands:\n";
  for (const Command& command : commands) {
    text += help_entry("  " + command.name, 14, command.summary);
  }
  text += "\nExamples:\n";
  for (const Example& example : commands.front().examples) {
    text += example_help(example);
  }
  text += "\nExit status:\n";
  for (std::size_t status = 0; status < exit_meanings.size(); ++status) {
    text += help_entry(fmt::format("  {}", status), 5, exit_meanings.at(status));
  }
  return text +
         "\n'loopfold COMMAND --help' lists options; 'loopfold --version' gives the version.\n";
}

std::string command_help(const Command& command) {
  std::string text = fmt::format("Usage: {}\n\n{}\nOptions:\n", command_usage(command),
                                 help_entry("", 0, command.summary + ". " + command.description));
  for (const Flag& flag : command.flags) {
    text += help_entry("  " + flag_usage(flag), 26, flag_help(flag));
  }
  text += "\nExamples:\n";
  for (const Example& example : command.examples) {
    text += example_help(example);
  }
  return text;
}

}  // namespace loopfold::cli
