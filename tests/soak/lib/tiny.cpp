#include "soak/lib/tiny.hpp"

#include <fmt/core.h>

#include <chrono>
#include <set>
#include <utility>

#include "loopfold/names.hpp"
#include "soak/lib/judge.hpp"
#include "soak/lib/shrink.hpp"

namespace loopfold::soak {
namespace {

std::string command_line(const Contender& contender, const Trial& trial, std::int64_t effort) {
  const Options& options = contender.options;
  std::string text =
      contender.relaxation
          ? fmt::format("loopfold bound FILE --method {}", to_string(*contender.relaxation))
          : fmt::format("loopfold solve FILE --method {} --retiming {} --threads {}",
                        to_string(options.method), to_string(options.retiming), options.threads);
  text +=
      fmt::format(" --formulation {} --objective {} --effort {} --seed {}",
                  to_string(options.formulation), to_string(trial.objective), effort, trial.seed);
  if (trial.ii) {
    text += fmt::format(" --ii {}", *trial.ii);
  }
  if (trial.unroll != 1) {
    text += fmt::format(" --unroll {}", trial.unroll);
  }
  if (options.published) {
    return text + " --published";
  }
  return trial.hinted ? text + "  # and a hint at an II one above the least" : text;
}

Failure shrunk_failure(const Contender& contender, Trial trial, Verdict verdict,
                       std::int64_t effort) {
  const auto fails_alike = [&](const Trial& simpler) {
    Truth truth(simpler);
    Verdict again = judge(contender, truth, effort);
    if (again.kind != Verdict::Kind::fault || again.rule != verdict.rule) {
      return false;
    }
    verdict = std::move(again);
    return true;
  };
  Trial candidate = trial;
  candidate.hinted = trial.hinted =
      trial.hinted &&
      !fails_alike({trial.problem, trial.objective, trial.ii, false, trial.seed, trial.unroll});
  trial.problem = shrink(trial.problem, [&](const Problem& simpler) {
    candidate.problem = simpler;
    return fails_alike(candidate);
  });
  return {contender.name,
          fmt::format("{}, seed {}: {}\n{}\n{}", contender.name, trial.seed, verdict.rule,
                      command_line(contender, trial, effort), verdict.detail),
          trial.problem};
}

int& counter(Tally& tally, Verdict::Kind kind) {
  switch (kind) {
    case Verdict::Kind::closed:
      return tally.closed;
    case Verdict::Kind::sound:
      return tally.sound;
    case Verdict::Kind::refused:
      return tally.refused;
    case Verdict::Kind::fault:
      break;
  }
  return tally.faults;
}

}  // namespace

std::map<std::string, Tally> run_tiny(const TinyRun& run) {
  using Clock = std::chrono::steady_clock;
  std::map<std::string, Tally> tallies;
  std::set<std::pair<std::string, std::string>> reported;
  for (int index = 0; index < run.count; ++index) {
    const Trial trial = draw_trial(run.first_seed + index, run.max_operations);
    const auto announce = [&](const std::string& method) {
      if (run.before_call) {
        run.before_call(trial.seed, method);
      }
    };
    announce("");
    Truth truth(trial);
    for (const Contender& contender : run.methods) {
      announce(contender.name);
      const Clock::time_point start = Clock::now();
      const Verdict verdict = judge(contender, truth, run.effort);
      Tally& tally = tallies[contender.name];
      tally.seconds += std::chrono::duration<double>(Clock::now() - start).count();
      ++counter(tally, verdict.kind);
      if (verdict.kind == Verdict::Kind::fault &&
          reported.emplace(contender.name, verdict.rule).second) {
        run.on_failure(shrunk_failure(contender, trial, verdict, run.effort));
      }
    }
  }
  return tallies;
}

}  // namespace loopfold::soak
