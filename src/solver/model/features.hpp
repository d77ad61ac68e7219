// Which features a problem has, and which of them each method, bound, writer and shortcut supports.
// Whatever a row does not list is refused, and the survey names every member of the problem's
// structs, so a new member does not compile until it has a feature here.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/result.hpp"

namespace loopfold::model {

enum class Feature : std::uint8_t {
  stalls_objective,
  registers_objective,
  lifetimes_objective,
  weighted_objective,
  overlap_objective,
  register_files,
  ii_limits,
  max_stages,
  max_length,
  weights,
  alternatives,
  offset_uses,
  long_uses,
  negative_latencies,
  late_latencies,
  register_capacities,
  several_results,
  result_offsets,
  named_registers,  ///< With `allowed`, `in_place` and `register_groups`, which need them.
  stage_bounds,
  same_stage,
  clock,          ///< With the delays, which need it.
  issue_order,    ///< With issue slots, forwarding and hazards, which need it.
  kernel_places,  ///< Slot bounds and home stages, which need an issue order too.
};

inline constexpr int feature_count = static_cast<int>(Feature::kernel_places) + 1;

class FeatureSet {
 public:
  constexpr FeatureSet() = default;
  constexpr FeatureSet(std::initializer_list<Feature> features) {
    for (const Feature feature : features) {
      bits_ |= 1U << static_cast<unsigned>(feature);
    }
  }

  [[nodiscard]] constexpr bool has(Feature feature) const { return covers({feature}); }
  [[nodiscard]] constexpr bool covers(FeatureSet other) const {
    return (other.bits_ & ~bits_) == 0;
  }
  friend constexpr FeatureSet operator|(FeatureSet left, FeatureSet right) {
    left.bits_ |= right.bits_;
    return left;
  }

 private:
  std::uint32_t bits_ = 0;
};

namespace supported {

using enum Feature;

// Parts of the rows.
/// Without an issue order there are no home stages, so the overlap is 0.
inline constexpr FeatureSet objectives{stalls_objective, registers_objective, lifetimes_objective,
                                       weighted_objective, overlap_objective};
inline constexpr FeatureSet limits{ii_limits, max_stages, max_length};
inline constexpr FeatureSet tables{offset_uses, long_uses};
/// These bind no schedule.
inline constexpr FeatureSet prices{weights, late_latencies, register_files, several_results,
                                   result_offsets};
inline constexpr FeatureSet timing =
    limits | tables | prices | FeatureSet{negative_latencies, clock};
inline constexpr FeatureSet choices{alternatives, register_capacities, named_registers,
                                    stage_bounds, same_stage};
inline constexpr FeatureSet ordering{issue_order, kernel_places};

// Methods and bounds. A clock reaches them as further dependences.
inline constexpr FeatureSet by_auto = objectives | timing | choices;
/// What `auto` takes of a problem with an issue order.
inline constexpr FeatureSet by_ordered_auto =
    limits | tables | choices | ordering | FeatureSet{overlap_objective, weights,
                                                      late_latencies,    register_files,
                                                      several_results,   negative_latencies};
inline constexpr FeatureSet by_ims = objectives | timing | choices;
/// A bound may leave out a rule, so `mii` and `packing` hold whatever else binds.
inline constexpr FeatureSet by_classic_bounds = objectives | timing | choices | ordering;
inline constexpr FeatureSet by_thesis = timing | FeatureSet{weighted_objective};

// Writers.
inline constexpr FeatureSet by_json = timing | choices | ordering;
inline constexpr FeatureSet by_dot = timing | choices | ordering;
inline constexpr FeatureSet by_dzn{negative_latencies};
inline constexpr FeatureSet by_ssp{negative_latencies};

// Shortcuts. Each is an argument that was checked for just these features.
/// An empty slot can be cut out of a schedule: see `last_useful_ii`.
inline constexpr FeatureSet by_slot_cutting = objectives | timing | choices | ordering;
/// An empty slot can be put in: see `feasibility_is_monotone`.
inline constexpr FeatureSet by_slot_insertion =
    objectives | FeatureSet{ii_limits,      max_stages,      weights,      late_latencies,
                            register_files, several_results, alternatives, register_capacities};
/// Everything can start as early as its slot allows: see `last_useful_start`.
inline constexpr FeatureSet by_earliest_starts =
    objectives | timing | FeatureSet{alternatives, register_capacities, named_registers};
/// Every rule is linear in the II, so one refutation can cover a range of IIs.
inline constexpr FeatureSet by_parametric_search = by_earliest_starts | FeatureSet{stage_bounds};
/// Only circuits tie operations to slots.
inline constexpr FeatureSet by_packing_first =
    objectives | prices | tables | FeatureSet{ii_limits, clock};

static_assert(by_earliest_starts.covers(by_thesis), "the thesis's models rest on that horizon");

}  // namespace supported

/// The features of one problem, with an example of each.
class Features {
 public:
  explicit Features(const Problem& problem, Objective objective = Objective::none);

  [[nodiscard]] bool has(Feature feature) const { return present_.has(feature); }
  [[nodiscard]] bool are(FeatureSet supported) const { return supported.covers(present_); }
  [[nodiscard]] bool has_stage_rules() const {
    return has(Feature::stage_bounds) || has(Feature::same_stage) || has(Feature::kernel_places);
  }

  struct Finding {
    std::string_view feature;
    std::string_view kind;  ///< Of the example: "operation", "register file", or empty for none.
    std::string_view name;
  };
  /// What is not supported, in the order of `Feature`. It points into the problem.
  [[nodiscard]] std::vector<Finding> beyond(FeatureSet supported) const;

 private:
  void note(Feature feature, bool is_present, int example = -1);
  void survey_operation(int op);
  void survey_uses(const std::vector<Use>& uses, int op);

  const Problem* problem_;
  FeatureSet present_;
  std::array<int, feature_count> examples_{};
};

}  // namespace loopfold::model
