// Empties overfull bins by the breakout method: the best move or swap out of one overfull bin is
// made, and where none gains, the weights of that bin's short resources rise.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/packing/bins.hpp"

namespace loopfold::packing {

class Repacking {
 public:
  Repacking(Bins bins, std::uint64_t seed);

  /// True once no bin is overfull, or the bins have overflowed. Whenever it stops gaining it adds
  /// bins, up to `most_bins`. A later call goes on.
  bool run(Time most_bins, Budget& budget);
  /// Takes out the emptiest bins until this many are left, or the budget ends.
  void squeeze(Time bins, Budget& budget);
  [[nodiscard]] const Bins& bins() const { return bins_; }

 private:
  struct Exchange {
    int price = std::numeric_limits<int>::max();
    int op = -1;
    int bin = 0;
    int other = -1;  ///< Comes back in exchange, if any.
    int ties = 0;
  };

  void reset();
  std::int64_t run_round();
  void consider(int op, int bin, Exchange& best);
  void make(const Exchange& exchange);

  Bins bins_;
  Random random_;
  std::vector<Amounts> weights_;
  std::vector<int> overfull_;
  std::vector<std::int64_t> barred_until_;
  std::int64_t rounds_ = 0;
  int fewest_overfull_ = 0;
  std::int64_t last_gain_ = 0;
};

}  // namespace loopfold::packing
