// `loopfold completion`: scripts for bash, zsh and fish, written from the table of commands.
#include <fmt/core.h>

#include "commands.hpp"
#include "help.hpp"
#include "loopfold/error.hpp"
#include "output.hpp"

namespace loopfold::cli {
namespace {

constexpr std::string_view shell_names = "bash zsh fish";

/// For use between single quotes, which all three shells can close and reopen.
std::string within_quotes(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    escaped += letter == '\'' ? "'\\''" : std::string(1, letter);
  }
  return escaped;
}

std::string bash_case(const Command& command) {
  std::vector<std::string> flags;
  std::string values;
  for (const Flag& flag : command.flags) {
    flags.push_back("--" + flag.name);
    if (!flag.value.empty() && flag.value != "PATH") {
      values += fmt::format("        --{}{}) words='{} ' ;;\n", flag.name,
                            flag.letter == 0 ? "" : fmt::format("|-{}", flag.letter),
                            join(flag.choices, " "));
    }
  }
  if (command.run == run_completion) {
    values += fmt::format("        {}) words='{}' ;;\n", command.name, shell_names);
  }
  return fmt::format("    {})\n      flags='{}'\n      case $previous in\n{}      esac ;;\n",
                     command.name, join(flags, " "), values);
}

std::string bash_script(const std::vector<Command>& commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += command.name + ' ';
    cases += bash_case(command);
  }
  return fmt::format(R"(_loopfold() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD-1]}} flags='' words=''
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${{COMP_WORDS[COMP_CWORD-2]}}
  fi
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    words='{}--help --version'
  elif [[ $current == -* ]]; then
    words=$flags
  fi
  if [[ $words ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  else
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$current")
  fi
}}
complete -F _loopfold loopfold
)",
                     cases, names);
}

std::string zsh_case(const Command& command) {
  std::string text = fmt::format("  {})\n    _arguments", command.name);
  for (const Flag& flag : command.flags) {
    std::string action;
    if (!flag.choices.empty()) {
      action = fmt::format(":{}:({})", flag.value, join(flag.choices, " "));
    } else if (!flag.value.empty()) {
      action = fmt::format(":{}:{}", flag.value, flag.value == "PATH" ? "_files" : " ");
    }
    const std::string rest = fmt::format("[{}]{}", within_quotes(flag.help), action);
    text += fmt::format(" \\\n      '--{}{}{}'", flag.name, action.empty() ? "" : "=", rest);
    if (flag.letter != 0) {
      text += fmt::format(" \\\n      '-{}{}'", flag.letter, rest);
    }
  }
  const std::string operands =
      command.run == run_completion ? fmt::format("1:shell:({})", shell_names) : "*:file:_files";
  return text + fmt::format(" \\\n      '{}' ;;\n", operands);
}

std::string zsh_script(const std::vector<Command>& commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += fmt::format("    '{}:{}'\n", command.name, within_quotes(command.summary));
    cases += zsh_case(command);
  }
  return fmt::format(R"(#compdef loopfold
if ((CURRENT == 2)); then
  local -a subcommands=(
{}  )
  _describe command subcommands
  return
fi
shift words
((CURRENT--))
case $words[1] in
{}esac
)",
                     names, cases);
}

std::string fish_script(const std::vector<Command>& commands) {
  std::string text;
  for (const Command& command : commands) {
    text += fmt::format("complete -c loopfold -n __fish_use_subcommand -f -a {} -d '{}'\n",
                        command.name, within_quotes(command.summary));
    const std::string start =
        fmt::format("complete -c loopfold -n '__fish_seen_subcommand_from {}'", command.name);
    if (command.run == run_completion) {
      text += fmt::format("{} -f -a '{}'\n", start, shell_names);
    }
    for (const Flag& flag : command.flags) {
      text += fmt::format("{} -l {}", start, flag.name);
      text += flag.letter == 0 ? "" : fmt::format(" -s {}", flag.letter);
      if (!flag.value.empty()) {
        text += flag.value == "PATH" ? " -r" : fmt::format(" -x -a '{}'", join(flag.choices, " "));
      }
      text += fmt::format(" -d '{}'\n", within_quotes(flag.help));
    }
  }
  return text;
}

}  // namespace

Exit run_completion(const Arguments& arguments) {
  const std::string& shell = arguments.paths.front();
  const Output output(arguments);
  if (shell == "bash") {
    output.deliver(bash_script(describe_commands()));
  } else if (shell == "zsh") {
    output.deliver(zsh_script(describe_commands()));
  } else if (shell == "fish") {
    output.deliver(fish_script(describe_commands()));
  } else {
    throw Error(fmt::format("unknown shell '{}'; choose bash, zsh or fish", shell));
  }
  return Exit::success;
}

}  // namespace loopfold::cli
