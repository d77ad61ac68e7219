// The moves that give a web another register, or a whole group another row.
#pragma once

#include <utility>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/breakout/state.hpp"

namespace loopfold::breakout {

class Recolouring {
 public:
  Recolouring(State& state, Random& random);

  /// Gives each web its cheapest register, in the order of time.
  void assign_all();

  /// Finds the cheapest move of a web that breaks this rule of a named register or a group, and
  /// returns its price: `infinity` if there is none.
  std::int64_t find_move(int rule, std::int64_t round);
  /// Makes the move just found, and bars its webs until that round.
  void make_move(std::int64_t barred_until);

 private:
  using Change = std::vector<std::pair<int, int>>;  // Webs and their registers.

  void consider_web(int web);
  void consider_rows(const WebGroup& group, int web);
  void keep_if_cheapest(std::int64_t price, const Change& change);

  State& state_;
  const Webs& webs_;
  Random& random_;
  std::vector<std::int64_t> barred_until_;
  Change best_;
  Change trial_;
  std::int64_t best_price_ = infinity;
  int ties_ = 0;
};

}  // namespace loopfold::breakout
