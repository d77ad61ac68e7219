// The exact search for one goal under an issue order. It breaks no symmetry, since operations that
// are alike in the relaxation may differ in their hazards, and it can be paused and resumed.
#pragma once

#include <memory>
#include <optional>

#include "solver/exact/projection.hpp"
#include "solver/exact/subproblem_solver.hpp"
#include "solver/issue/position_model.hpp"
#include "solver/units/pooling.hpp"

namespace loopfold::issue {

class Probe {
 public:
  using Answer = exact::SubproblemSolver::Answer;

  /// What is left out at first, since it is costly and seldom matters.
  struct Scope {
    bool assigns = false;  ///< Otherwise named registers are only counted.
    bool is_wide = false;  ///< Otherwise there are few more stages than the guide has.
  };

  /// `pooling` is that of the relaxation, or null. It looks near `guide` first, which has issue
  /// slots and the goal's II.
  Probe(const Order& order, const Relaxation& relaxation, const units::Pooling* pooling,
        const Goal& goal, const Schedule& guide, Scope scope, Budget& budget);
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

  Answer run(Budget& budget);
  /// Whether `refuted` is a proof, since no stage that could matter was left out.
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  /// After `found`.
  [[nodiscard]] Schedule schedule() const;
  /// Asks for less overlap, keeping what was learnt.
  void lower_overlap(std::int64_t target, const Schedule& guide);

 private:
  void confine(const Goal& goal, std::int64_t most_stages);
  Answer build(const Relaxation& relaxation, const Goal& goal, bool assigns, Budget& budget);
  void follow(const Schedule& guide);

  const Order& order_;
  const units::Pooling* pooling_;
  Problem problem_;
  bool is_complete_ = true;
  std::optional<Loop> loop_;
  exact::Workload workload_;
  std::optional<exact::Projection> projection_;
  exact::DistanceMatrix matrix_;
  std::optional<PositionModel> positions_;
  std::unique_ptr<exact::Model> model_;
  Answer answer_ = Answer::paused;
};

}  // namespace loopfold::issue
