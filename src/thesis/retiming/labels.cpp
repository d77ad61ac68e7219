#include "thesis/retiming/labels.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

namespace loopfold::retiming {
namespace {

class Labeller {
 public:
  Labeller(const Problem& problem, const Sweep& sweep, const Requirements& requirements)
      : problem_(problem),
        sweep_(sweep),
        requirements_(requirements),
        labels_{.stages = requirements.least_stages,
                .arrivals = std::vector<Time>(problem.operations.size()),
                .previous = std::vector<int>(problem.operations.size(), none)},
        origins_(problem.operations.size()),
        causes_(problem.operations.size(), none),
        visits_(problem.operations.size()) {
    labels_.stages.resize(problem.operations.size());
    std::iota(origins_.begin(), origins_.end(), 0);
  }

  bool relax(int index) {
    const Dependence& dependence = problem_.dependences[index];
    const std::int64_t least_distance =
        requirements_.least_distances.empty() ? 0 : requirements_.least_distances[index];
    const std::int64_t stage = labels_.stages[dependence.from] - dependence.distance;
    const Time arrival = labels_.arrivals[dependence.from] + dependence.latency;
    if (least_distance > 0 || arrival <= 0) {
      return open_stage(dependence.to, saturate(Wide{stage} + least_distance), dependence.from);
    }
    if (arrival > requirements_.period) {
      return open_stage(dependence.to, stage + 1, origins_[dependence.from]);
    }
    const int to = dependence.to;
    if (std::pair(stage, arrival) <= std::pair(labels_.stages[to], labels_.arrivals[to])) {
      return false;
    }
    open_stage(to, stage, dependence.from);
    labels_.arrivals[to] = arrival;
    labels_.previous[to] = dependence.from;
    origins_[to] = origins_[dependence.from];
    return true;
  }

  /// Each cause stands for a difference constraint on two stages that was tight when it raised one.
  /// A circuit of causes is therefore a positive circuit of constraints.
  bool diverges(const std::vector<int>& component) {
    const std::int64_t first_walk = walks_ + 1;
    for (int op : component) {
      ++walks_;
      for (; op != none && visits_[op] < first_walk; op = causes_[op]) {
        visits_[op] = walks_;
      }
      if (op != none && visits_[op] == walks_) {
        return true;
      }
    }
    return false;
  }

  Labels take() && { return std::move(labels_); }

 private:
  static constexpr int none = -1;

  bool open_stage(int op, std::int64_t stage, int cause) {
    if (stage <= labels_.stages[op]) {
      return false;
    }
    labels_.stages[op] = stage;
    labels_.arrivals[op] = 0;
    origins_[op] = op;
    causes_[op] = sweep_.share_circuit(op, cause) ? cause : none;
    return true;
  }

  const Problem& problem_;
  const Sweep& sweep_;
  const Requirements& requirements_;
  Labels labels_;
  std::vector<int> origins_;  // Where the path that gives the arrival starts.
  std::vector<int> causes_;   // Which operation of the same component last raised the stage.
  std::vector<std::int64_t> visits_;
  std::int64_t walks_ = 0;
};

}  // namespace

std::optional<Labels> least_labels(const Sweep& sweep, const Requirements& requirements,
                                   Budget& budget) {
  Labeller labeller(sweep.problem(), sweep, requirements);
  const bool settled = sweep.settle(
      [&](int dependence) { return labeller.relax(dependence); },
      [&](const std::vector<int>& component) { return labeller.diverges(component); }, budget);
  Labels labels = std::move(labeller).take();
  if (!settled || std::ranges::max(labels.stages) >= requirements.max_stages) {
    return std::nullopt;
  }
  assert(is_legal(sweep.problem(), labels.stages));
  assert(std::ranges::max(labels.arrivals) <= requirements.period);
  return labels;
}

}  // namespace loopfold::retiming
