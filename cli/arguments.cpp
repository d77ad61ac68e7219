// The only file that includes CLI11, which is slow to compile.
#include "arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "help.hpp"
#include "loopfold/error.hpp"

namespace loopfold::cli {
namespace {

void declare_flag(CLI::App& app, const Flag& flag) {
  const std::string names =
      (flag.letter == 0 ? "--" : std::string{'-', flag.letter} + ",--") + flag.name;
  if (flag.value.empty()) {
    app.add_flag(names)->disable_flag_override();
  } else {
    app.add_option(names)
        ->type_name(flag.value)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  }
}

/// CLI11 would take the word after `--output=` as its value.
void refuse_empty_values(const Command& command, std::span<const std::string> words) {
  for (const std::string& word : words) {
    if (word == "--") {
      return;
    }
    for (const Flag& flag : command.flags) {
      if (!flag.value.empty() && word == "--" + flag.name + "=") {
        throw Error("--" + flag.name + " needs a value: " + flag_usage(flag));
      }
    }
  }
}

}  // namespace

Arguments split_arguments(const Command& command, std::span<const std::string> words,
                          std::vector<std::string>& unknown) {
  refuse_empty_values(command, words);
  CLI::App app;
  app.set_help_flag();
  // Operands are taken from the extras, since CLI11 would split a file named "[a,b]".
  app.allow_extras();
  for (const Flag& flag : command.flags) {
    declare_flag(app, flag);
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::Error& error) {
    throw Error(error.what());
  }

  Arguments arguments;
  for (const Flag& flag : command.flags) {
    const std::vector<std::string>& given = app.get_option("--" + flag.name)->results();
    if (!given.empty()) {
      arguments.values[flag.name] = flag.value.empty() ? "" : given.back();
    }
  }
  bool only_operands = false;
  for (const std::string& word : app.remaining()) {
    if (only_operands || word.size() < 2 || word.front() != '-') {
      arguments.paths.push_back(word);
    } else if (word == "--") {
      only_operands = true;
    } else {
      unknown.push_back(word);
    }
  }
  return arguments;
}

}  // namespace loopfold::cli
