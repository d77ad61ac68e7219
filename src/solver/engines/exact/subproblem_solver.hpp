// One subproblem and all the work on it so far. It can be paused and resumed, and it turns to the
// costlier reasoning only after the search has spent as much without an answer.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solver/engines/engine.hpp"
#include "solver/engines/exact/projection.hpp"
#include "solver/engines/exact/slots/slot_model.hpp"
#include "solver/engines/exact/tightening.hpp"

namespace loopfold::exact {

/// `automatic` picks by the II and the uses; the others force one model.
enum class ModelKind { automatic, slots, order };

/// When the distances are tightened and symmetries broken. All but the first are for tests.
enum class Preparation { when_it_pays, all_at_once, none };

struct Tactics {
  ModelKind model = ModelKind::automatic;
  search::Style style = {};
  std::uint64_t seed = 0;
  Preparation preparation = Preparation::when_it_pays;
  /// For tests: a valid schedule, as `align` leaves it. Where it answers a subproblem and keeps its
  /// distances, tightening and the search throw `std::logic_error` if they exclude it.
  const Schedule* known = nullptr;
  /// Further rules for the slot model. No symmetry is broken then, since they may tell apart
  /// operations that are otherwise alike.
  Extension* extension = nullptr;
};

class SubproblemSolver {
 public:
  /// Projects and tightens, which may already answer. It starts from `wider`'s matrix if that
  /// one asks the same with a longer length.
  SubproblemSolver(const Loop& loop, const Workload& workload, const Subproblem& subproblem,
                   const Tactics& tactics, const SubproblemSolver* wider, Budget& budget);
  SubproblemSolver(const SubproblemSolver&) = delete;
  SubproblemSolver& operator=(const SubproblemSolver&) = delete;

  /// Searches for about `ticks`, and for at least as long as preparing the model took.
  Outcome run(Budget& budget, std::int64_t ticks);

  /// Gives the subproblem up.
  void decline() { outcome_ = Outcome::declined; }

  [[nodiscard]] bool is_searching() const { return !outcome_ && !models_.empty(); }
  [[nodiscard]] const Subproblem& subproblem() const { return subproblem_; }
  /// A lower bound on the objective at this II, from the distances alone.
  [[nodiscard]] std::int64_t objective_bound() const;
  /// After `found`. It keeps the rules that the subproblem heeds.
  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  /// After `refuted`: whether the proof holds for every smaller II too.
  [[nodiscard]] bool refutes_below() const { return refutes_below_; }
  /// After `refuted`: the last II for which the proof holds.
  [[nodiscard]] Time refuted_until() const { return refuted_until_; }

  /// Whether this one is open, and the other differs only by a lower target.
  [[nodiscard]] bool is_wider_than(const Subproblem& subproblem) const;
  void lower_target(std::int64_t target);
  /// Makes the search look near this schedule first.
  void follow(Schedule schedule);

 private:
  void project(Budget& budget);
  [[nodiscard]] bool impose_target(DistanceMatrix& matrix) const;
  [[nodiscard]] std::optional<Assignment> known_within(const DistanceMatrix& matrix) const;
  /// Tightens the matrix, and audits it. False if it refutes.
  [[nodiscard]] bool tighten(DistanceMatrix& matrix, Budget& budget) const;
  void deepen(Budget& budget);
  void build_models(Budget& budget);
  bool search(Budget& budget, std::int64_t ticks);
  [[nodiscard]] bool slots_are_natural() const;
  [[nodiscard]] std::int64_t cost_of_deepening() const;

  const Loop& loop_;
  const Workload& workload_;
  Subproblem subproblem_;
  Tactics tactics_;
  std::shared_ptr<const Projection> projection_;
  DistanceMatrix matrix_;
  std::vector<std::unique_ptr<Model>> models_;
  std::optional<Schedule> guide_;
  std::optional<Outcome> outcome_;
  Schedule schedule_;
  Time refuted_until_;
  bool refutes_below_ = false;
  std::int64_t preparation_ = 0;
  std::int64_t searched_ = 0;
  int depth_;
};

}  // namespace loopfold::exact
