// What a model will be made of, found in linear time so that its size is known before it is built.
#pragma once

#include <optional>
#include <vector>

#include "thesis/ilp/model_spec.hpp"

namespace loopfold::ilp {

/// `start[from] + lag <= start[to]`.
struct Precedence {
  int from = 0;
  int to = 0;
  Time lag = 0;
  int dependence = -1;  ///< -1 for an arc into the added end.
};

struct Outline {
  /// Per operation, then for an end that follows them all if the length needs one. None is empty.
  std::vector<Window> windows = {};
  std::vector<Precedence> arcs =
      {};  ///< Without those that the windows imply, unless it is printed.
  /// For the length: the operation, or the added end, that always finishes last.
  std::optional<int> last = {};
  Time last_duration = 0;
  std::vector<bool> contested = {};  ///< Per resource: whether it gets rows.
  bool impossible = false;           ///< A window was empty, or an operation must follow itself.
};

Outline outline_of(const Problem& problem, const ModelSpec& spec);

/// Drops the arcs that a path of other dependences implies, as it does in every relaxation too.
/// Leaves a large graph as it is.
void drop_implied_arcs(const Problem& problem, Time ii, Outline& outline);

/// The values among which an operation's binary variables choose: times in the direct
/// formulations, slots in the decomposed ones.
Window positions_of(Window window, const ModelSpec& spec);

}  // namespace loopfold::ilp
