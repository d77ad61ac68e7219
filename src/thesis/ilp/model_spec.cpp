#include "thesis/ilp/model_spec.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/bounds/horizon.hpp"
#include "solver/core/arithmetic.hpp"
#include "thesis/paths/paths.hpp"

namespace loopfold::ilp {
namespace {

/// No model reaches this far, and paths through such windows still add up safely.
constexpr Time farthest_window = Time{1} << 44;

bool has_empty_window(const std::vector<Window>& windows) {
  return std::ranges::any_of(windows,
                             [](Window window) { return window.latest < window.earliest; });
}

/// Ties every window to an origin by two arcs, so that longest paths from the origin are the
/// earliest starts and those to it the latest. False if the windows cannot be kept.
bool propagate_windows(const Problem& problem, Time ii, std::vector<Window>& windows) {
  if (has_empty_window(windows)) {
    return false;
  }
  const Time horizon = std::ranges::max(windows, {}, &Window::latest).latest;
  if (horizon > farthest_window) {
    return true;
  }
  Problem tied{.dependences = problem.dependences};
  tied.operations.resize(windows.size(), {.name = {}, .duration = 0});
  const int origin = tied.add_operation({.name = {}, .duration = horizon});
  for (int operation = 0; operation < origin; ++operation) {
    tied.add_dependence({origin, operation, windows[operation].earliest});
    tied.add_dependence({operation, origin, -windows[operation].latest});
  }
  const auto heads = graph::earliest_starts(tied, ii);
  const auto tails = heads ? graph::tails(tied, ii) : std::nullopt;
  if (!heads || !tails) {
    return false;
  }
  for (int operation = 0; operation < origin; ++operation) {
    windows[operation] = {(*heads)[operation], horizon - (*tails)[operation]};
  }
  return true;
}

void cut_at_length(const Problem& problem, Time length, std::vector<Window>& windows) {
  for (int operation = 0; operation < count(windows); ++operation) {
    Time& latest = windows[operation].latest;
    latest = std::min(latest, length - problem.operations[operation].duration);
  }
}

/// False if even the earliest starts weigh more than `most`.
bool cut_at_weighted_sum(const Problem& problem, std::int64_t most, std::vector<Window>& windows) {
  Wide spare = most;
  for (int operation = 0; operation < count(windows); ++operation) {
    spare -= Wide{problem.operations[operation].weight} * windows[operation].earliest;
  }
  for (int operation = 0; operation < count(windows); ++operation) {
    if (const std::int64_t weight = problem.operations[operation].weight; weight > 0) {
      Window& window = windows[operation];
      window.latest = std::min(window.latest, saturate(window.earliest + spare / weight));
    }
  }
  return spare >= 0;
}

}  // namespace

std::int64_t ticks_for_windows(const Problem& problem) {
  return 1'000 + 100 * (std::int64_t{count(problem.operations)} + count(problem.dependences));
}

ModelSpec whole_model(const Problem& problem, const Options& options, Time ii) {
  // With a positive circuit there is no schedule, and one stage is as good as any number.
  const bool consistent = graph::earliest_starts(problem, ii).has_value();
  const Time stages = consistent ? bounds::last_useful_start(problem, ii) / ii + 1 : 1;
  const Window whole{0, saturate(Wide{stages} * ii - 1)};
  return {options.formulation, options.objective, ii,
          std::vector<Window>(problem.operations.size(), whole),
          options.published ? Form::printed : Form::compact};
}

ModelSpec with_short_horizon(const Problem& problem, ModelSpec spec) {
  if (!is_direct(spec.formulation)) {
    return spec;
  }
  if (const auto earliest = graph::earliest_starts(problem, spec.ii)) {
    const Time horizon = std::ranges::max(*earliest) + spec.ii;
    for (Window& window : spec.windows) {
      window.latest = std::min(window.latest, horizon);
    }
  }
  return spec;
}

std::vector<Window> stage_windows(const std::vector<std::int64_t>& stages, Time ii) {
  std::vector<Window> windows;
  windows.reserve(stages.size());
  for (const std::int64_t stage : stages) {
    assert(stage >= 0);
    const Time first = saturating_product(stage, ii);
    windows.push_back({first, first + ii - 1});
  }
  return windows;
}

std::vector<Window> windows_within_limits(const Problem& problem, const ModelSpec& spec) {
  std::vector<Window> windows = spec.windows;
  assert(windows.size() == problem.operations.size() && spec.ii >= 1);
  if (problem.limits.max_stages) {
    const Time end = saturating_product(*problem.limits.max_stages, spec.ii);
    for (Window& window : windows) {
      window.latest = std::min(window.latest, end - 1);
    }
  }
  if (problem.limits.max_length) {
    cut_at_length(problem, *problem.limits.max_length, windows);
  }
  return windows;
}

std::optional<ModelSpec> narrowed(const Problem& problem, ModelSpec spec, std::int64_t below) {
  spec.windows = windows_within_limits(problem, spec);
  if (below < infinity && spec.objective == Objective::length) {
    cut_at_length(problem, below - 1, spec.windows);
  }
  bool possible = below > 0 && propagate_windows(problem, spec.ii, spec.windows);
  if (possible && below < infinity && spec.objective == Objective::weighted) {
    possible = cut_at_weighted_sum(problem, below - 1, spec.windows) &&
               propagate_windows(problem, spec.ii, spec.windows);
  }
  return possible ? std::optional(std::move(spec)) : std::nullopt;
}

}  // namespace loopfold::ilp
