// The search over the II and then the objective. Each is closed in on from both ends, in turns,
// so that a hard subproblem at one end does not hold up progress at the other.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/core/method.hpp"
#include "solver/exact/subproblem_solver.hpp"

namespace loopfold::exact {

class Worker {
 public:
  Worker(const Task& task, const Loop& loop, const Workload& workload, const Tactics& tactics);

  [[nodiscard]] int tasks() const { return count(workload_.kind); }
  /// Per register file, no schedule at this II has a lower MaxLive.
  void know_floors(Time ii, const std::vector<std::int64_t>& floors) {
    floors_ii_ = ii;
    floors_ = floors;
  }
  /// Works on the least open II alone.
  void settle_least_ii(std::int64_t ticks);
  /// Works on everything that is open. False if nothing open is within its reach.
  bool take_turn(std::int64_t ticks);

 private:
  using Answer = SubproblemSolver::Answer;

  /// One end of a gap. Its stride into the gap grows with easy answers and shrinks with none.
  struct End {
    std::unique_ptr<SubproblemSolver> solver;
    std::optional<Subproblem> declined;
    std::int64_t stride = 0;
    int pauses = 0;

    [[nodiscard]] bool asks(const Subproblem& subproblem) const {
      return solver && solver->subproblem() == subproblem;
    }
    void adapt(Answer answer, Answer hoped_for, bool was_easy);
  };

  [[nodiscard]] bool objective_is_open();
  [[nodiscard]] Subproblem ask(Time ii) const;
  [[nodiscard]] Subproblem with_assignment(Subproblem subproblem) const;
  [[nodiscard]] Subproblem ask_for(std::int64_t target) const;
  [[nodiscard]] std::unique_ptr<SubproblemSolver> make_solver(const Subproblem& subproblem) const;
  void aim(End& end, const Subproblem& subproblem);
  /// Runs the end's solver and records its answer.
  Answer pursue(End& end, std::int64_t ticks);
  bool offer(const Schedule& schedule);
  void log_answer(const Subproblem& subproblem, Answer answer) const;
  void record_refutation(const SubproblemSolver& solver);
  void raise_ii_by_tightening();
  void lower_ii(std::int64_t ticks);
  void survey_objective();
  void raise_objective(std::int64_t ticks);
  void lower_objective(std::int64_t ticks);

  Task task_;
  const Loop& loop_;
  const Workload& workload_;
  Tactics tactics_;
  End least_ii_;
  End better_ii_;
  End least_objective_;
  End better_objective_;
  std::unique_ptr<SubproblemSolver> survey_;  // Never searched: the others start from its matrix.
  Time surveyed_ii_ = 0;
  std::vector<Subproblem> uncoloured_;  // Their schedules got no registers afterwards.
  Time floors_ii_ = 0;
  std::vector<std::int64_t> floors_;
  Time relaxed_below_ = infinity;  // The least II at which a rule left out turned out to bind.
  int turns_ = 0;
  int refutations_ = 0;
  bool tightened_ii_ = false;
  bool worked_ = false;
};

}  // namespace loopfold::exact
