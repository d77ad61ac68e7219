// The four formulations (Ayala 2011, section 2.4). In each, an operation picks one position: its
// start in the direct ones, its slot in the decomposed ones, which add an integer stage. Every
// constraint is a sum over ranges of positions, so one builder serves all four in every form.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "thesis/ilp/model_spec.hpp"
#include "thesis/ilp/outline.hpp"
#include "thesis/lp/model.hpp"

namespace loopfold::ilp {

/// What a row stands for.
struct RowLabel {
  enum class Kind { once, earliest, latest, arc, resource, length, impossible };

  Kind kind = Kind::once;
  int subject = 0;  ///< An operation, an index into `Outline::arcs`, or a resource.
  Time position = 0;
};

/// An operation's variables.
struct Placement {
  Window positions = {};
  int first_column = 0;
  int stage_column = -1;  ///< -1 in the direct formulations.
};

class ScheduleModel {
 public:
  /// The spec has passed `refusal`. Resources marked in `omitted` get no rows.
  ScheduleModel(const Problem& problem, const ModelSpec& spec,
                const std::vector<bool>& omitted = {});

  [[nodiscard]] const lp::Model& program() const { return program_; }
  [[nodiscard]] const Outline& outline() const { return outline_; }
  /// Like `Outline::windows`. Their columns come first; only that of the length follows.
  [[nodiscard]] const std::vector<Placement>& placements() const { return placements_; }
  [[nodiscard]] const std::vector<RowLabel>& labels() const { return labels_; }

  /// The sum that is 1 if the operation starts in the slot. Empty if it cannot.
  [[nodiscard]] std::vector<lp::Term> starts_in_slot(int operation, Time slot) const;
  /// The starts of an integer solution, the added end's aside.
  [[nodiscard]] std::vector<Time> starts(std::span<const std::int64_t> values) const;

 private:
  using Terms = std::vector<lp::Term>;

  /// These add `factor` times a quantity of the operation to `terms`.
  void add_positions(Terms& terms, int operation, Window range, std::int64_t factor) const;
  void add_slots(Terms& terms, int operation, Window slots, std::int64_t factor) const;
  void add_stage(Terms& terms, int operation, std::int64_t factor) const;
  void add_start(Terms& terms, int operation, std::int64_t factor) const;

  void add_row(RowLabel label, lp::Row row);
  void place(int operation, const ModelSpec& spec);
  void add_window_rows(int operation);
  void add_plain_arc(int index);
  void add_strengthened_arc(int index);
  void add_resource_rows(const Problem& problem, const std::vector<bool>& omitted);
  void add_objective(const Problem& problem, Objective objective);

  Time ii_;
  bool direct_;
  bool running_sums_;
  bool printed_;
  int operation_count_;
  Outline outline_;
  lp::Model program_;
  std::vector<Placement> placements_;
  std::vector<RowLabel> labels_;
};

/// The columns of the spec's model that a short horizon would leave out. The simplex is far quicker
/// if it first solves without them.
std::vector<int> late_columns(const Problem& problem, const ModelSpec& spec,
                              const ScheduleModel& model);

}  // namespace loopfold::ilp
