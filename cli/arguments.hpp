// What the command line accepts, as data, and what one call of it asked for.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace loopfold::cli {

enum class Exit { success = 0, refuted = 1, bad_input = 2, out_of_budget = 3 };

struct Flag {
  std::string name;        ///< Without the dashes.
  std::string value = {};  ///< What its value is called; empty for a switch.
  std::string help = {};
  std::vector<std::string> choices = {};
  std::string default_value = {};
  char letter = 0;
  bool sets_option = false;  ///< Whether the library's option table reads it.
};

struct Example {
  std::string command;
  std::string purpose;
};

struct Arguments {
  std::vector<std::string> paths = {};
  std::map<std::string, std::string> values = {};  ///< By flag name; a switch has an empty value.
  std::vector<std::string> option_flags = {};      ///< Those given that have `sets_option`.

  [[nodiscard]] bool has(const std::string& flag) const { return values.contains(flag); }
  [[nodiscard]] std::string value(const std::string& flag) const {
    return has(flag) ? values.at(flag) : "";
  }
};

struct Command {
  std::string name;
  std::string operands;  ///< As in the usage line: "FILE [RESULT]".
  std::size_t least_operands = 1;
  std::size_t most_operands = 1;
  std::string summary;
  std::string description;
  std::vector<Flag> flags;
  std::vector<Example> examples;
  Exit (*run)(const Arguments&);
};

/// Reads the words after the command's name. The operands are not counted and the values are not
/// checked. An unknown flag is put in `unknown`. Throws `Error` on a flag without its value.
Arguments split_arguments(const Command& command, std::span<const std::string> words,
                          std::vector<std::string>& unknown);

}  // namespace loopfold::cli
