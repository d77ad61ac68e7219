// The soak: random tiny problems against enumeration, larger ones and those with huge numbers in
// rival runs, then the real loops against their disguises.
#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "loopfold/io.hpp"
#include "soak/lib/large.hpp"
#include "soak/lib/metamorphic.hpp"
#include "soak/lib/rivals.hpp"
#include "soak/lib/tiny.hpp"
#include "support/paths.hpp"

namespace loopfold::soak {
namespace {

constexpr std::string_view usage = R"(usage: soak [OPTION VALUE]...
  --count N        tiny problems (1000)
  --seed N         the seed of the first; each problem has the next (0)
  --methods A,B    such as auto, threads, ims, dsp, ilp/decomp+, bound, bound/lp (all)
  --operations N   the most that a tiny problem has (5)
  --effort N       the budget of each call (200)
  --medium N       problems of 8 to 25 operations, each solved in several ways (0)
  --crowded N      larger problems with units to choose from or awkward demands, likewise (0)
  --extreme N      tiny problems with huge numbers, likewise (0)
  --large N        problems of every rule at large sizes and unroll factors, within 1 GB and 0.5 s each (0)
  --loops N        disguise every Nth real loop; 0 for none (1)
  --save FOLDER    also write each failing problem there
Exit status: 0 no fault, 1 faults, 2 bad usage.
)";

struct Settings {
  TinyRun tiny;
  int medium = 0;
  int crowded = 0;
  int extreme = 0;
  int large = 0;
  int loop_stride = 1;
  std::filesystem::path save;
};

template <typename Number>
void parse_number(std::string_view text, Number& number, Number least) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || number < least) {
    throw Error(fmt::format("'{}' is not a whole number of at least {}", text, least));
  }
}

std::vector<std::string> split_at_commas(const std::string& text) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, ',');) {
    parts.push_back(part);
  }
  return parts;
}

Settings parse_settings(const std::vector<std::string>& arguments) {
  Settings settings;
  for (std::size_t index = 0; index < arguments.size(); index += 2) {
    const std::string& option = arguments[index];
    if (index + 1 == arguments.size()) {
      throw Error(fmt::format("'{}' has no value\n{}", option, usage));
    }
    const std::string& value = arguments[index + 1];
    if (option == "--count") {
      parse_number(value, settings.tiny.count, 0);
    } else if (option == "--seed") {
      parse_number<std::uint64_t>(value, settings.tiny.first_seed, 0);
    } else if (option == "--methods") {
      settings.tiny.methods = contenders(split_at_commas(value));
    } else if (option == "--operations") {
      parse_number(value, settings.tiny.max_operations, 1);
    } else if (option == "--effort") {
      parse_number<std::int64_t>(value, settings.tiny.effort, 1);
    } else if (option == "--medium") {
      parse_number(value, settings.medium, 0);
    } else if (option == "--crowded") {
      parse_number(value, settings.crowded, 0);
    } else if (option == "--extreme") {
      parse_number(value, settings.extreme, 0);
    } else if (option == "--large") {
      parse_number(value, settings.large, 0);
    } else if (option == "--loops") {
      parse_number(value, settings.loop_stride, 0);
    } else if (option == "--save") {
      settings.save = value;
    } else {
      throw Error(fmt::format("unknown option '{}'\n{}", option, usage));
    }
  }
  return settings;
}

/// What is running, ready for a signal handler to write: a crash or a hang names its seed too.
std::array<char, 256> current_call;
volatile std::sig_atomic_t current_call_size = 0;

void note_call(const std::string& call) {
  const std::string line = fmt::format("soak: stopped in {}\n", call);
  current_call_size = static_cast<int>(line.copy(current_call.data(), current_call.size()));
}

void report_call_and_die(int signal) {
  [[maybe_unused]] const auto written =
      write(STDERR_FILENO, current_call.data(), current_call_size);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

class Soak {
 public:
  explicit Soak(Settings settings) : settings_(std::move(settings)) {}

  /// True if nothing failed.
  bool run() {
    if (settings_.tiny.count > 0) {
      run_tiny_problems();
    }
    if (settings_.medium > 0) {
      run_rivals("medium", settings_.medium, medium_problem);
    }
    if (settings_.crowded > 0) {
      run_rivals("crowded", settings_.crowded, crowded_problem);
    }
    if (settings_.extreme > 0) {
      run_rivals("extreme", settings_.extreme, extreme_problem);
    }
    if (settings_.loop_stride > 0) {
      run_real_loops();
    }
    if (settings_.large > 0) {
      run_large_problems();
    }
    return failures_ == 0;
  }

 private:
  void show(const Failure& failure) {
    const std::string file = write_problem(failure.problem, Format::json);
    const bool small = failure.problem.operations.size() <= 20;
    fmt::print("FAULT {}\n{}\n", failure.report, small ? file : "");
    std::fflush(stdout);
    ++failures_;
    if (!settings_.save.empty()) {
      std::filesystem::create_directories(settings_.save);
      const auto stem = fmt::format("fault_{}_{}", settings_.tiny.first_seed, failures_);
      std::ofstream(settings_.save / (stem + ".json")) << file;
      std::ofstream(settings_.save / (stem + ".txt")) << failure.report;
    }
  }

  void run_tiny_problems() {
    TinyRun& tiny = settings_.tiny;
    tiny.on_failure = [&](const Failure& failure) { show(failure); };
    tiny.before_call = [&](std::uint64_t seed, const std::string& method) {
      note_call(fmt::format("{} on seed {}", method.empty() ? "enumeration" : method, seed));
      if (const auto done = seed - tiny.first_seed;
          done > 0 && done % 5000 == 0 && method.empty()) {
        fmt::print(stderr, "soak: {} of {} problems\n", done, tiny.count);
      }
    };
    const auto tallies = run_tiny(tiny);
    fmt::print("| Method | Closed | Sound, with a gap | Refused | Faults | Seconds |\n");
    fmt::print("| --- | ---: | ---: | ---: | ---: | ---: |\n");
    for (const auto& [method, tally] : tallies) {
      fmt::print("| {} | {} | {} | {} | {} | {:.1f} |\n", method, tally.closed, tally.sound,
                 tally.refused, tally.faults, tally.seconds);
    }
  }

  void run_rivals(std::string_view kind, int problems, Problem (*draw)(std::uint64_t)) {
    Comparisons comparisons;
    for (int index = 0; index < problems; ++index) {
      const std::uint64_t seed = settings_.tiny.first_seed + index;
      note_call(fmt::format("the {} problem of seed {}", kind, seed));
      compare_rivals(draw(seed), seed, settings_.tiny.effort, comparisons);
      for (const Failure& failure : std::exchange(comparisons.failures, {})) {
        show(failure);
      }
    }
    fmt::print("\nRival runs on {} {} problems: {} proven more than once, {} not\n", problems, kind,
               comparisons.proven, comparisons.open);
  }

  // It comes last, since the cap on memory stays.
  void run_large_problems() {
    constexpr rlimit memory{.rlim_cur = 1U << 30U, .rlim_max = 1U << 30U};
    if (setrlimit(RLIMIT_AS, &memory) != 0) {
      throw Error("the memory cannot be capped");
    }
    std::map<std::string, int> endings;
    for (int index = 0; index < settings_.large; ++index) {
      const std::uint64_t seed = settings_.tiny.first_seed + index;
      note_call(fmt::format("the large problem of seed {}", seed));
      const LargeTrial trial = large_trial(seed);
      LargeEnding ending = run_within_limits(trial, 0.5);
      // A machine can stall, so an overrun must repeat.
      ending = ending.fault.empty() ? ending : run_within_limits(trial, 0.5);
      ++endings[ending.kind];
      if (!ending.fault.empty()) {
        show(
            {"auto",
             fmt::format("{}: soak --count 0 --loops 0 --large 1 --seed {} ({} operations, "
                         "unrolled {} times)",
                         ending.fault, seed, trial.problem.operations.size(), trial.options.unroll),
             trial.problem});
      }
    }
    for (const auto& [kind, times] : endings) {
      fmt::print("Large problems that ended as {}: {}\n", kind, times);
    }
  }

  void run_real_loops() {
    const auto folder = testing::data_folder();
    if (!folder) {
      fmt::print("The real loops are skipped: set LOOPFOLD_DATA to their folder.\n");
      return;
    }
    Comparisons comparisons;
    const std::vector<Problem> loops = real_loops(*folder, settings_.loop_stride);
    for (const Problem& loop : loops) {
      note_call(loop.name);
      compare_disguises(loop, settings_.tiny.first_seed, settings_.tiny.effort, comparisons);
    }
    for (const Failure& failure : comparisons.failures) {
      show(failure);
    }
    fmt::print("\nDisguises of {} real loops: {} proven equal, {} open but compatible, {} faults\n",
               loops.size(), comparisons.proven, comparisons.open, comparisons.failures.size());
  }

  Settings settings_;
  int failures_ = 0;
};

}  // namespace
}  // namespace loopfold::soak

int main(int count, char** arguments) {
  using namespace loopfold::soak;
  if (count == 2 && std::string_view(arguments[1]) == "--help") {
    fmt::print("{}", usage);
    return 0;
  }
  for (const int signal : {SIGSEGV, SIGABRT, SIGFPE, SIGINT, SIGTERM}) {
    std::signal(signal, report_call_and_die);
  }
  try {
    return Soak(parse_settings({arguments + 1, arguments + count})).run() ? 0 : 1;
  } catch (const std::exception& error) {
    fmt::print(stderr, "soak: {}\n", error.what());
    return 2;
  }
}
