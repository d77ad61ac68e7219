// All the searches of one thread, which take turns: the register need, the local searches, further
// passes of iterative modulo scheduling, and the exact search.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/bounds/registers/register_bounds.hpp"
#include "solver/breakout/local_search.hpp"
#include "solver/exact/worker.hpp"
#include "solver/heuristics/polish.hpp"
#include "solver/packing/packer.hpp"

namespace loopfold::solving {

class Member {
 public:
  /// Each number has its own seed and style of search. `chooses_units` is of the user's problem,
  /// before any pooling.
  Member(const Task& task, const Loop& loop, int number, bool chooses_units);
  Member(const Member&) = delete;
  Member& operator=(const Member&) = delete;

  [[nodiscard]] bool is_crowded() const { return is_crowded_; }

  /// What often settles a loop before the packing bound is worth its cost. A very large loop gets
  /// up to `long_ticks`, since it might never come to a turn.
  void open(std::int64_t long_ticks);
  /// Before the first turn. The workload must outlive the turns.
  void join(const exact::Workload& workload);
  /// Works on the least II, and then gets some schedule if there is none.
  void take_first_turn(std::int64_t ticks);
  /// False if none of the searches can get any further.
  bool take_turn(std::int64_t ticks);

 private:
  [[nodiscard]] bool is_large_packing() const;
  [[nodiscard]] std::int64_t local_share(std::int64_t turn) const;
  [[nodiscard]] bool favours_local_search() const;
  void search_locally(std::int64_t ticks);
  void search_exactly(std::int64_t ticks, bool others_worked);
  void bound_objective();
  void polish(std::int64_t ticks);

  Task task_;
  const Loop& loop_;
  exact::Tactics tactics_;
  bounds::RegisterBounds registers_;
  breakout::LocalSearch local_search_;
  heuristics::Polisher polisher_;
  bool is_crowded_;  // Units are chosen, or registers matter.
  std::unique_ptr<packing::Packer> packer_;
  std::optional<exact::Worker> worker_;
  bool is_tiny_ = false;
  bool exact_reaches_ = true;
  Time bounded_ii_ = 0;
  int turns_ = 0;
  int fruitless_turns_ = 0;  // Of the local searches, in a row.
  std::int64_t exact_credit_ = 0;
  std::int64_t polish_credit_ = 0;
};

}  // namespace loopfold::solving
