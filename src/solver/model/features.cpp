#include "solver/model/features.hpp"

namespace loopfold::model {
namespace {

constexpr std::array<std::string_view, feature_count> feature_names{"the objective 'stalls'",
                                                                    "the objective 'registers'",
                                                                    "the objective 'lifetimes'",
                                                                    "the objective 'weighted'",
                                                                    "the objective 'overlap'",
                                                                    "register files",
                                                                    "limits on the II",
                                                                    "limit on the stages",
                                                                    "limit on the length",
                                                                    "weights",
                                                                    "alternatives",
                                                                    "uses with an offset",
                                                                    "uses of several cycles",
                                                                    "negative latencies",
                                                                    "late latencies",
                                                                    "register capacities",
                                                                    "several results",
                                                                    "results with an offset",
                                                                    "named registers",
                                                                    "stage bounds",
                                                                    "'same_stage' lists",
                                                                    "clock period",
                                                                    "issue order",
                                                                    "slot bounds and home stages"};

}  // namespace

Features::Features(const Problem& problem, Objective objective) : problem_(&problem) {
  note(Feature::stalls_objective, objective == Objective::stalls);
  note(Feature::registers_objective, objective == Objective::registers);
  note(Feature::lifetimes_objective, objective == Objective::lifetimes);
  note(Feature::weighted_objective, objective == Objective::weighted);
  note(Feature::overlap_objective, objective == Objective::overlap);
  const auto& [name, resources, files, operations, dependences, limits, same_stage, groups, clock,
               issue_width, hazards] = problem;
  const auto& [min_ii, max_ii, max_stages, max_length] = limits;
  note(Feature::ii_limits, min_ii || max_ii);
  note(Feature::max_stages, max_stages.has_value());
  note(Feature::max_length, max_length.has_value());
  note(Feature::register_files, !files.empty());
  note(Feature::same_stage, !same_stage.empty());
  note(Feature::clock, clock.has_value());
  note(Feature::issue_order, issue_width.has_value());
  for (int file = 0; file < std::ssize(files); ++file) {
    const auto& [file_name, capacity, registers] = files[file];
    note(Feature::register_capacities, capacity || !registers.empty(), file);
    note(Feature::named_registers, !registers.empty(), file);
  }
  if (!resources.empty()) {
    [[maybe_unused]] const auto& [resource_name, capacity] = resources.front();
  }
  for (int op = 0; op < std::ssize(operations); ++op) {
    survey_operation(op);
  }
  for (const auto& [from, to, latency, distance, kind, late, result, in_place, forwarded_at] :
       dependences) {
    note(Feature::negative_latencies, latency < 0, from);
    note(Feature::late_latencies, late.has_value(), from);
  }
}

void Features::survey_operation(int op) {
  const auto& [name, duration, weight, uses, alternatives, result, results, min_stage, max_stage,
               delay_in, delay_out, issue_slots, min_slot, max_slot, home_stage] =
      problem_->operations[op];
  note(Feature::weights, weight != 0, op);
  note(Feature::alternatives, !alternatives.empty(), op);
  note(Feature::several_results, results.size() > 1, op);
  note(Feature::stage_bounds, min_stage || max_stage, op);
  note(Feature::kernel_places, min_slot || max_slot || home_stage, op);
  survey_uses(uses, op);
  for (const std::vector<Use>& alternative : alternatives) {
    survey_uses(alternative, op);
  }
  for (const auto& [file, size, offset, allowed] : results_of(problem_->operations[op])) {
    note(Feature::result_offsets, offset != 0, op);
  }
}

void Features::survey_uses(const std::vector<Use>& uses, int op) {
  for (const auto& [resource, amount, offset, cycles] : uses) {
    note(Feature::offset_uses, offset != 0, op);
    note(Feature::long_uses, cycles != 1, op);
  }
}

void Features::note(Feature feature, bool is_present, int example) {
  if (is_present && !has(feature)) {
    present_ = present_ | FeatureSet{feature};
    examples_[static_cast<int>(feature)] = example;
  }
}

std::vector<Features::Finding> Features::beyond(FeatureSet supported) const {
  std::vector<Finding> findings;
  for (int index = 0; index < feature_count; ++index) {
    const auto feature = static_cast<Feature>(index);
    if (!has(feature) || supported.has(feature)) {
      continue;
    }
    const int example = examples_[index];
    if (example < 0) {
      findings.push_back({feature_names[index], "", ""});
    } else if (feature == Feature::register_capacities || feature == Feature::named_registers) {
      findings.push_back(
          {feature_names[index], "register file", problem_->register_files[example].name});
    } else {
      findings.push_back({feature_names[index], "operation", problem_->operations[example].name});
    }
  }
  return findings;
}

}  // namespace loopfold::model
