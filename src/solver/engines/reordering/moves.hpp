// Draws a change of order at a sequence's cursor. One node moves past some others, and drags along
// those that must stay on its side.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/reordering/sequence.hpp"

namespace loopfold::reordering {

class Moves {
 public:
  explicit Moves(const Code& code);

  /// The new order of at most `most` nodes after the cursor. Empty if it would be the old one.
  std::span<const int> draw(const Sequence& sequence, int most, Random& random);
  /// A few nodes after the cursor, as they are.
  std::span<const int> stay(const Sequence& sequence, int most, Random& random);
  /// The ticks since the last call.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  void drag_later(const Sequence& sequence, int length);
  void drag_earlier(const Sequence& sequence, int length);
  [[nodiscard]] int chain_mark(int node) const;

  const Code& code_;
  // Two chains cannot overlap in their one register. So a chain either passes others as a whole,
  // or drags them along as if all were one.
  bool chains_pass_ = false;
  std::vector<std::uint32_t> marks_;  // Per node, and then per chain: the move that took it.
  std::uint32_t move_ = 0;
  std::vector<int> order_;
  std::vector<int> dragged_;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::reordering
