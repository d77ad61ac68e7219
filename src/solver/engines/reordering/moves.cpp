#include "solver/engines/reordering/moves.hpp"

#include <algorithm>

#include "solver/core/tuning.hpp"

namespace loopfold::reordering {

Moves::Moves(const Code& code) : code_(code), marks_(2 * code.nodes.size() + 1) {}

int Moves::chain_mark(int node) const {
  const int chain = code_.nodes[node].chain;
  return chain < 0 ? node : code_.size() + (chains_pass_ ? chain + 1 : 0);
}

void Moves::drag_later(const Sequence& sequence, int length) {
  int passed = 0;  // The dragged nodes that others have passed.
  for (int index = 0; index < length; ++index) {
    const int node = sequence[index].node;
    bool is_dragged = index == 0 || marks_[chain_mark(node)] == move_;
    for (const Predecessor& arc : code_.nodes[node].predecessors) {
      is_dragged = is_dragged || (marks_[arc.from] == move_ && sequence.binds(arc, node));
    }
    if (is_dragged) {
      marks_[node] = marks_[chain_mark(node)] = move_;
      dragged_.push_back(node);
    } else {
      order_.push_back(node);
      passed = count(dragged_);
    }
  }
  order_.insert(order_.end(), dragged_.begin(), dragged_.begin() + passed);
}

void Moves::drag_earlier(const Sequence& sequence, int length) {
  for (int index = length - 1; index >= 0; --index) {
    const int node = sequence[index].node;
    if (index < length - 1 && marks_[node] != move_ && marks_[chain_mark(node)] != move_) {
      order_.push_back(node);
      continue;
    }
    marks_[chain_mark(node)] = move_;
    dragged_.push_back(node);
    for (const Predecessor& arc : code_.nodes[node].predecessors) {
      marks_[arc.from] = sequence.binds(arc, node) ? move_ : marks_[arc.from];
    }
  }
  if (!order_.empty()) {
    order_.insert(order_.end(), dragged_.begin(), dragged_.end());
    std::ranges::reverse(order_);
  }
}

std::span<const int> Moves::draw(const Sequence& sequence, int most, Random& random) {
  if (++move_ == 0) {
    std::ranges::fill(marks_, 0);
    ++move_;
  }
  order_.clear();
  dragged_.clear();
  const bool goes_far = random.pick(100) < tuning::far_move_percent;
  const int length =
      std::min(most, 2 + random.pick(goes_far ? tuning::far_move : tuning::near_move));
  const int kind = random.pick(200);
  chains_pass_ = kind / 2 < tuning::chain_passing_percent;
  if (kind % 2 == 0) {
    drag_later(sequence, length);
  } else {
    drag_earlier(sequence, length);
  }
  work_ += tuning::issuing_ticks * (2 + length) / 2;
  return order_;
}

std::span<const int> Moves::stay(const Sequence& sequence, int most, Random& random) {
  order_.resize(std::min(most, 1 + random.pick(tuning::near_move)));
  for (int index = 0; index < count(order_); ++index) {
    order_[index] = sequence[index].node;
  }
  return order_;
}

}  // namespace loopfold::reordering
