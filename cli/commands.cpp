// The table of commands. The search flags come from the library's own table of options.
#include "commands.hpp"

#include <algorithm>
#include <limits>

#include "loopfold/generate.hpp"
#include "loopfold/option_table.hpp"

namespace loopfold::cli {
namespace {

using Flags = std::vector<Flag>;

Flags operator+(Flags left, const Flags& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::string value_name(const OptionInfo& option) {
  if (option.name == "time-limit") {
    return "SECONDS";
  }
  if (option.name == "clock-period") {
    return "TIME";
  }
  return option.choices.empty() ? "N" : "NAME";
}

/// The library's options of these names, or all but the switches.
Flags option_flags(const std::vector<std::string>& names = {}) {
  Flags flags;
  for (OptionInfo option : describe_options()) {
    std::ranges::replace(option.name, '_', '-');
    const bool named = std::ranges::find(names, option.name) != names.end();
    if (named && option.is_switch) {
      flags.push_back({.name = option.name, .help = option.help, .sets_option = true});
    } else if (named || (names.empty() && !option.is_switch)) {
      flags.push_back({.name = option.name,
                       .value = value_name(option),
                       .help = option.help,
                       .choices = option.choices,
                       .default_value = option.default_value,
                       .sets_option = true});
    }
  }
  return flags;
}

Flags with_default(Flags flags, const std::string& name, const std::string& value) {
  for (Flag& flag : flags) {
    if (flag.name == name) {
      flag.default_value = value;
    }
  }
  return flags;
}

Flags hint_flag() { return {{"hint", "PATH", "Start from the schedule in this result file"}}; }

Flags limit_flags() { return option_flags({"ii", "min-ii", "max-ii", "max-stages", "max-length"}); }

/// For seeing how a method runs.
Flags study_flags() {
  const Flags verbose = {{.name = "verbose",
                          .help = "One line on standard error per step and per II tried",
                          .letter = 'v'}};
  return option_flags({"published", "stats"}) + verbose;
}

Flags input_flags() {
  return {{.name = "format",
           .value = "NAME",
           .help = "The input's format, where extension and content do not tell",
           .choices = {"json", "dzn", "graphml", "ssp", "listing", "dot"}},
          {"resources", "PATH", "GraphML's resource file, if it is not beside the graph"},
          {"instance", "NAME", "Which loop, in a file with several"},
          {"machine", "PATH", "The machine file of a listing or a DOT graph, or st200"}};
}

Flags json_flag(const std::string& help = "Print JSON instead of text") {
  return {{"json", "", help}};
}

Flags output_flags(const std::string& help = "Write to this file instead of standard output") {
  return {{.name = "output", .value = "PATH", .help = help, .letter = 'o'},
          {"force", "", "Let an output replace an input, or a batch's earlier results"},
          {.name = "quiet", .help = "No progress and no notes", .letter = 'q'}};
}

Command solve_command() {
  return {
      .name = "solve",
      .operands = "FILE",
      .summary = "Find the schedule with the least II",
      .description =
          "Minimises the II, then the objective, and prints the verdict, the bounds and the "
          "kernel. At the time limit or on Ctrl-C it prints the best schedule so far. The "
          "limit options narrow the file's own limits.",
      .flags = option_flags() + hint_flag() + study_flags() + input_flags() +
               json_flag("Print the result file instead of text") +
               output_flags("Also save the result file; X.mlir gets SSP with the solution"),
      .examples = {{"loopfold solve examples/dot_product.json", "Print an optimal schedule"},
                   {"loopfold solve examples/dot_product.json --objective registers -o result.json",
                    "Minimise register pressure, and save the result"},
                   {"loopfold solve examples/biquad.json --effort 100 --json",
                    "The same result on every run"}},
      .run = run_solve};
}

Command verify_command() {
  return {.name = "verify",
          .operands = "FILE [RESULT]",
          .most_operands = 2,
          .summary = "Check a schedule from any tool",
          .description =
              "Checks the schedule and the certificate in RESULT, and names every broken rule. "
              "Without RESULT it checks the solutions that an SSP file carries: all of them, or "
              "that of --instance.",
          .flags = limit_flags() + option_flags({"clock-period"}) + input_flags() + json_flag() +
                   output_flags(),
          .examples = {{"loopfold verify examples/dot_product.json result.json",
                        "Check a saved result"}},
          .run = run_verify};
}

Command bound_command() {
  const Flags method = {{.name = "method",
                         .value = "NAME",
                         .help = "The relaxation",
                         .choices = {"mii", "packing", "lp", "colgen", "lagrangian"},
                         .default_value = "mii"}};
  return {
      .name = "bound",
      .operands = "FILE",
      .summary = "Compute lower bounds without scheduling",
      .description =
          "Gives a lower bound on the II and, at that II, on the objective. With --ii it "
          "works at that II only, and says whether the relaxation rules it out.",
      .flags = method +
               option_flags({"objective", "formulation", "time-limit", "effort", "threads", "seed",
                             "unroll", "clock-period"}) +
               limit_flags() + study_flags() + input_flags() + json_flag() + output_flags(),
      .examples = {{"loopfold bound examples/biquad.json", "The recurrence and resource bounds"},
                   {"loopfold bound examples/biquad.json --method packing --json",
                    "A stronger bound, for a program"}},
      .run = run_bound};
}

Command explain_command() {
  const Flags core = {
      {"core", "PATH", "Save the part that rules out a lower II, as a problem file"}};
  return {.name = "explain",
          .operands = "FILE",
          .summary = "Say why the II is not lower, and what would lower it",
          .description =
              "Names the circuit, resource or group of operations that sets the II, then solves "
              "changed problems to find what would help. The budget covers both steps.",
          .flags = with_default(option_flags(), "objective", "none") + hint_flag() + core +
                   input_flags() + json_flag() + output_flags(),
          .examples = {{"loopfold explain examples/biquad.json --core core.json",
                        "Explain, and save the part that is to blame"}},
          .run = run_explain};
}

Command report_command() {
  return {.name = "report",
          .operands = "FILE",
          .summary = "Draw the schedule as one HTML page",
          .description =
              "Solves and explains the loop, and writes a page that needs no network: the "
              "reservation table, the timeline, the dependence graph and register pressure.",
          .flags = option_flags() + hint_flag() + input_flags() + output_flags(),
          .examples = {{"loopfold report examples/biquad.json -o biquad.html", "Write the page"}},
          .run = run_report};
}

Command emit_command() {
  const Flags own = {{"trip-count", "N", "Emit code for exactly this many iterations"},
                     {"result", "PATH", "Use this result's schedule instead of solving"}};
  Flags search = option_flags();
  std::erase_if(search, [](const Flag& flag) { return flag.name == "trip-count"; });
  return {.name = "emit",
          .operands = "FILE",
          .summary = "Print prologue, kernel and epilogue",
          .description =
              "Solves the loop and prints the pipelined code as bundles. A listing's registers "
              "are renamed by modulo variable expansion.",
          .flags = own + search + hint_flag() + input_flags() + json_flag() + output_flags(),
          .examples = {{"loopfold emit examples/fir.loop", "Code for any trip count"},
                       {"loopfold emit examples/dot_product.json --trip-count 100",
                        "Code for 100 iterations"}},
          .run = run_emit};
}

Command convert_command() {
  const Flags to = {{.name = "to",
                     .value = "NAME",
                     .help = "The format to write, if the output's extension does not tell",
                     .choices = {"json", "dzn", "ssp", "dot", "lp", "mps"}}};
  return {
      .name = "convert",
      .operands = "FILE",
      .summary = "Write the loop in another format",
      .description =
          "A conversion to dzn or ssp that would lose information fails. lp and mps are the "
          "integer program at the II that --ii gives.",
      .flags = to + option_flags({"objective", "formulation", "unroll", "clock-period"}) +
               limit_flags() + input_flags() + output_flags(),
      .examples = {{"loopfold convert examples/biquad.json --to dot", "The graph, for Graphviz"},
                   {"loopfold convert examples/biquad.json --to lp --ii 6 -o biquad.lp",
                    "A model for another solver"}},
      .run = run_convert};
}

Command batch_command() {
  const Flags own = {
      {.name = "jobs",
       .value = "N",
       .help = "Loops solved at once; 0 is one per processor",
       .default_value = "1",
       .letter = 'j'},
      {"json", "", "One result a line, as JSON Lines"},
      {"csv", "", "One result a line, as CSV, without the schedules"},
      {"resume", "", "Skip the loops that the output already has, and add the rest"}};
  return {.name = "batch",
          .operands = "PATH...",
          .most_operands = std::numeric_limits<std::size_t>::max(),
          .summary = "Solve many loops",
          .description =
              "Solves every loop in the files and folders, and writes each result as it finishes. "
              "A bad file gets a line of its own and stops nothing. The budget is per loop.",
          .flags = own + option_flags() + option_flags({"published", "stats"}) + input_flags() +
                   output_flags("Write to this file: CSV for X.csv, otherwise JSON Lines"),
          .examples = {{"loopfold batch examples --jobs 2", "A table and a summary"},
                       {"loopfold batch examples --csv -o results.csv --resume",
                        "Start a run, or continue it after a kill"}},
          .run = run_batch};
}

Command generate_command() {
  const GenerateOptions loop;
  const DemandOptions demands;
  const auto number = [](const char* name, const char* help, std::int64_t value) {
    return Flag{.name = name, .value = "N", .help = help, .default_value = std::to_string(value)};
  };
  const Flags own = {
      number("operations", "The size of the loop", loop.operations),
      number("recurrence-percent", "The chance that an operation closes a recurrence",
             loop.recurrence_percent),
      number("capacity", "Redraw the demands, against this capacity", demands.capacity),
      number("min-demand", "Redraw the demands, from this amount", demands.min_demand),
      {"max-demand", "N", "Redraw the demands, up to this amount rather than the capacity"},
      {.name = "to",
       .value = "NAME",
       .help = "The format to write; otherwise by the output's extension, or json",
       .choices = {"json", "dzn", "ssp", "dot"}}};
  return {.name = "generate",
          .operands = "[FILE]",
          .least_operands = 0,
          .summary = "Make a seeded problem",
          .description =
              "Makes a loop like those of the ST200 compiler, the same on every platform. Given "
              "FILE, it keeps that loop's graph and draws new resource demands.",
          .flags = own + option_flags({"seed", "clock-period"}) + input_flags() + output_flags(),
          .examples = {{"loopfold generate --operations 30 --seed 7 -o loop.json", "A new loop"},
                       {"loopfold generate loop.json --capacity 10 --max-demand 5",
                        "The same graph with tighter resources"}},
          .run = run_generate};
}

Command completion_command() {
  return {.name = "completion",
          .operands = "bash|zsh|fish",
          .summary = "Print a shell's completion script",
          .description = "An installed loopfold has these scripts in place already.",
          .flags = output_flags(),
          .examples = {{"loopfold completion bash -o loopfold.bash", "Write a script to source"}},
          .run = run_completion};
}

Command manual_command() {
  return {.name = "manual",
          .operands = "",
          .least_operands = 0,
          .most_operands = 0,
          .summary = "Print the manual page",
          .description = "The page is in roff, which man -l reads.",
          .flags = output_flags(),
          .examples = {{"loopfold manual -o loopfold.1", "Write the page"}},
          .run = run_manual};
}

}  // namespace

std::vector<Command> describe_commands() {
  std::vector<Command> commands = {solve_command(),      verify_command(), bound_command(),
                                   explain_command(),    report_command(), emit_command(),
                                   convert_command(),    batch_command(),  generate_command(),
                                   completion_command(), manual_command()};
  for (Command& command : commands) {
    command.flags.push_back({.name = "help", .help = "Print this help", .letter = 'h'});
  }
  return commands;
}

}  // namespace loopfold::cli
