// What the slot model of the relaxation lacks: a position for each operation, and the rules that
// go by positions. The relaxation's counting arguments keep working on the cycles underneath.
#pragma once

#include <optional>
#include <vector>

#include "solver/exact/register_choice.hpp"
#include "solver/exact/slots/slot_model.hpp"
#include "solver/graph/cheapest_times.hpp"
#include "solver/issue/relaxation.hpp"
#include "solver/search/linear.hpp"

namespace loopfold::issue {

class PositionModel : public exact::Extension {
 public:
  /// Every operation is a task. Under stage rules, the matrix has cycle 0 at time 0.
  PositionModel(const Order& order, const Relaxation& relaxation, const exact::Workload& workload,
                const exact::DistanceMatrix& matrix, const Goal& goal, bool assigns);

  /// False if the orders and the windows leave no positions.
  [[nodiscard]] bool is_open() const { return is_open_; }

  void add_propagators(search::Solver& solver, search::Variables times, Time shift) override;
  void add_clauses() override;
  [[nodiscard]] std::optional<search::Literal> next() const override;

  /// Only at the root, like the next.
  void lower_overlap(std::int64_t target) { overlap_->lower_limit(target); }
  /// `cycles` are the guide's starts as the matrix sees them.
  void prefer(const Schedule& guide, const std::vector<Time>& cycles) const;
  /// After `found`: the starts, the issue slots and, if it assigns them, the registers.
  [[nodiscard]] Schedule read() const;

 private:
  [[nodiscard]] int task(int op) const { return workload_.task_of[op]; }
  void list_orders();
  void find_windows(const exact::DistanceMatrix& matrix);
  void add_forwarding();
  void add_gaps();
  void add_registers();
  void add_overlap();

  const Order& order_;
  const Relaxation& relaxation_;
  const exact::Workload& workload_;
  Goal goal_;
  Time period_;
  Seats seats_;
  bool assigns_;
  bool is_open_ = true;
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
