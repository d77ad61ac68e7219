// What the slot model of the relaxation lacks: a position for each operation, and the rules that
// go by positions. The relaxation's counting arguments keep working on the cycles underneath.
#pragma once

#include <optional>
#include <vector>

#include "solver/engines/engine.hpp"
#include "solver/engines/exact/register_choice.hpp"
#include "solver/engines/exact/slots/slot_model.hpp"
#include "solver/graph/cheapest_times.hpp"
#include "solver/lower/relaxation.hpp"
#include "solver/search/linear.hpp"

namespace loopfold::issue {

class PositionModel : public exact::Extension {
 public:
  /// Every operation is a task. Under stage rules, the matrix has cycle 0 at time 0.
  PositionModel(const Order& order, const Relaxation& relaxation, const exact::Workload& workload,
                const Goal& goal, bool assigns);

  bool attach(const exact::DistanceMatrix& matrix) override;

  void add_propagators(search::Solver& solver, search::Variables times, Time shift) override;
  void add_clauses() override;
  [[nodiscard]] std::optional<search::Literal> next() const override;

  /// Only at the root.
  void lower_overlap(std::int64_t target) { overlap_->lower_limit(target); }
  void prefer(const Schedule& guide, const std::vector<Time>& cycles) const override;
  /// After `found`: the starts, the issue slots and, if it assigns them, the registers.
  [[nodiscard]] Schedule read() const;

 private:
  [[nodiscard]] int task(int op) const { return workload_.task_of[op]; }
  void list_orders();
  void add_forwarding();
  void add_gaps();
  void add_registers();
  void add_overlap();

  const Order& order_;
  const Relaxation& relaxation_;
  const exact::Workload& workload_;
  Goal goal_;
  Time period_;
  AllowedPositions allowed_;
  bool assigns_;
  // The nodes are the tasks, and then the deaths of `values_`.
  std::vector<int> values_;
  std::vector<Dependence> orders_;
  std::vector<Time> earliest_;
  std::vector<Time> negated_latest_;

  search::Solver* solver_ = nullptr;
  Time shift_ = 0;
  search::Variables cycles_;
  search::Variables positions_;
  search::Variables away_;  // Per operation: it is outside its home stage.
  search::Linear* overlap_ = nullptr;
  std::optional<exact::RegisterChoice> choice_;
};

}  // namespace loopfold::issue
