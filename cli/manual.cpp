// `loopfold manual`: the manual page, written from the table of commands.
#include <fmt/core.h>

#include <map>

#include "commands.hpp"
#include "help.hpp"
#include "loopfold/names.hpp"
#include "output.hpp"

namespace loopfold::cli {
namespace {

/// A bare hyphen would be typeset as a dash, and so could not be pasted into a shell.
std::string roff(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    escaped += letter == '-' ? "\\-" : std::string(1, letter);
  }
  return escaped;
}

/// A flag that an earlier command described in the same words is only named.
std::string manual_section(const Command& command, std::map<std::string, std::string>& described) {
  std::string text = fmt::format(".SS {}\n{}.\n{}\n", roff(command_usage(command)),
                                 roff(command.summary), roff(command.description));
  std::map<std::string, std::vector<std::string>> shared;
  for (const Flag& flag : command.flags) {
    const std::string entry =
        fmt::format(".TP\n.B {}\n{}.\n", roff(flag_usage(flag)), roff(flag_help(flag)));
    const auto [first, is_new] = described.emplace(entry, command.name);
    if (is_new) {
      text += entry;
    } else {
      shared[first->second].push_back("\\fB" + roff("--" + flag.name) + "\\fR");
    }
  }
  for (const auto& [other, flags] : shared) {
    text += fmt::format(".PP\nAs for {}: {}.\n", other, join(flags, ", "));
  }
  return text;
}

}  // namespace

Exit run_manual(const Arguments& arguments) {
  std::string page = fmt::format(
      ".TH LOOPFOLD 1 \"\" \"loopfold {}\" \"User Commands\"\n.nh\n.ad l\n"
      ".SH NAME\nloopfold \\- exact modulo scheduling\n"
      ".SH SYNOPSIS\n.B loopfold\n.I COMMAND\n[\\fIFILE\\fR] [\\fIOPTION\\fR...]\n"
      ".br\n.B loopfold \\-\\-version\n.SH DESCRIPTION\n{}\n"
      "Results go to standard output; progress and errors go to standard error.\n.SH COMMANDS\n",
      version(), roff(program_description));
  std::map<std::string, std::string> described;
  std::string examples = ".SH EXAMPLES\n";
  for (const Command& command : describe_commands()) {
    page += manual_section(command, described);
    for (const Example& example : command.examples) {
      examples += fmt::format(".TP\n.B {}\n{}.\n", roff(example.command), roff(example.purpose));
    }
  }
  page += ".SH EXIT STATUS\n";
  for (std::size_t status = 0; status < exit_meanings.size(); ++status) {
    page += fmt::format(".TP\n.B {}\n{}.\n", status, roff(exit_meanings.at(status)));
  }
  Output(arguments).deliver(page + examples);
  return Exit::success;
}

}  // namespace loopfold::cli
