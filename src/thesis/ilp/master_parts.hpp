// What the aided and the published Dantzig-Wolfe masters share. Each keeps its own rows and columns
// in a model, and a simplex that also has one artificial variable per overloadable row, and the
// sets.
#pragma once

#include <vector>

#include "thesis/ilp/formulation.hpp"
#include "thesis/lp/simplex.hpp"

namespace loopfold::ilp {

/// A master whose value is this close to a target has reached it.
inline constexpr double master_tolerance = 1e-7;
/// A set improves a master if it gains more than 2 to the minus this: just above that tolerance.
inline constexpr int pricing_noise_bits = 22;

/// Per resource: whether the sets capture its uses, which lie in the start cycle. Any other keeps
/// its rows in the master as well.
std::vector<bool> held_at_start_only(const Problem& problem);

std::vector<int> resource_rows(const ScheduleModel& schedule);

/// Phase 1: adds the artificial variables of these rows, and minimises their sum. The simplex has
/// only the model's columns so far.
void minimise_overload(const lp::Model& model, const std::vector<int>& rows, lp::Simplex& simplex);
/// Phase 2: fixes those variables at 0, and gives the model's columns their costs again.
void minimise_objective(const lp::Model& model, const std::vector<int>& rows, lp::Simplex& simplex);

/// Moves the columns into the simplex, and counts them.
void add_fresh_columns(const lp::Model& model, std::vector<lp::NewColumn>& fresh,
                       lp::Simplex& simplex, Budget& budget);

}  // namespace loopfold::ilp
