#include "solver/exact/slots/phase.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace loopfold::exact {

Phase::Phase(search::Solver& solver, const Grid& grid, Lattice lattice)
    : solver_(&solver), grid_(grid), lattice_(std::move(lattice)) {
  assert(lattice_.step > 1 && grid.ii() % lattice_.step == (lattice_.has_gap ? 1 : 0));
  for (int slot = 0; slot < grid.ii(); ++slot) {
    begins_.push_back(search::holds(solver.add_variable(0, 1)));
    if (lattice_.has_gap || slot < lattice_.step) {
      origins_.push_back(search::holds(solver.add_variable(0, 1)));
    }
  }
}

bool Phase::allows(int origin, int slot) const {
  const int after = grid_.slot_of(slot - origin);
  return after % lattice_.step == 0 && after + lattice_.step <= grid_.ii();
}

void Phase::add_clauses() const {
  solver_->add_clause(origins_);
  for (int slot = 0; slot < grid_.ii(); ++slot) {
    std::vector<search::Literal> some_origin{!begins_[slot]};
    for (int origin = 0; origin < count(origins_); ++origin) {
      if (!allows(origin, slot)) {
        solver_->add_clause({!origins_[origin], !begins_[slot]});
      } else {
        some_origin.push_back(origins_[origin]);
      }
    }
    solver_->add_clause(some_origin);
    for (const auto& [task, offset] : lattice_.members) {
      solver_->add_clause({!grid_.at(task, grid_.slot_of(slot - offset)), begins_[slot]});
    }
  }
}

std::optional<search::Literal> Phase::open_origin() const {
  const search::Trail& trail = solver_->trail();
  const auto open =
      std::ranges::find_if(origins_, [&](auto origin) { return trail.is_open(origin); });
  const bool decided =
      std::ranges::any_of(origins_, [&](auto origin) { return trail.is_true(origin); });
  return decided || open == origins_.end() ? std::nullopt : std::optional(*open);
}

void Phase::assign(search::Solution& solution) const {
  std::vector<int> used;
  for (int slot = 0; slot < grid_.ii(); ++slot) {
    const bool begins = std::ranges::any_of(lattice_.members, [&](const Lattice::Member& member) {
      return solution.satisfies(grid_.at(member.op, grid_.slot_of(slot - member.offset)));
    });
    solution.set(begins_[slot], begins);
    if (begins) {
      used.push_back(slot);
    }
  }
  for (int origin = 0; origin < count(origins_); ++origin) {
    solution.set(origins_[origin],
                 std::ranges::all_of(used, [&](int slot) { return allows(origin, slot); }));
  }
}

}  // namespace loopfold::exact
