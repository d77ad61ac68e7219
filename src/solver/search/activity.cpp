#include "solver/search/activity.hpp"

#include <cassert>

namespace loopfold::search {

void Activity::bump(Literal literal) {
  if (table_.empty()) {
    table_.resize(atoms_.size());
  }
  const Literal positive = literal.view().is_negated() ? !literal : literal;
  const int atom = atoms_.of(positive);
  table_[atom].score += increment_;
  table_[atom].literal = positive;
  if (table_[atom].position == never_bumped) {
    insert(atom);
  } else if (table_[atom].position != not_in_heap) {
    sift_up(atom);
  }
}

void Activity::decay(double factor) {
  assert(factor > 0 && factor <= 1);
  constexpr double too_large = 1e100;
  increment_ /= factor;
  if (increment_ > too_large) {
    increment_ /= too_large;
    for (Atom& atom : table_) {
      atom.score /= too_large;
    }
  }
}

std::optional<Literal> Activity::most_active(const Trail& trail) {
  while (!heap_.empty()) {
    const Literal literal = table_[heap_.front()].literal;
    if (trail.is_open(literal)) {
      return literal;
    }
    set_aside_.push_back({heap_.front(), trail.level()});
    pop();
  }
  return std::nullopt;
}

void Activity::undo_to(int level) {
  for (; !set_aside_.empty() && set_aside_.back().level > level; set_aside_.pop_back()) {
    insert(set_aside_.back().atom);
  }
}

void Activity::insert(int atom) {
  assert(table_[atom].position < 0);
  table_[atom].position = count(heap_);
  heap_.push_back(atom);
  sift_up(atom);
}

void Activity::sift_up(int atom) {
  assert(heap_[table_[atom].position] == atom);
  int position = table_[atom].position;
  while (position > 0 && table_[heap_[(position - 1) / 2]].score < table_[atom].score) {
    heap_[position] = heap_[(position - 1) / 2];
    table_[heap_[position]].position = position;
    position = (position - 1) / 2;
  }
  heap_[position] = atom;
  table_[atom].position = position;
}

void Activity::pop() {
  table_[heap_.front()].position = not_in_heap;
  const int last = heap_.back();
  heap_.pop_back();
  if (heap_.empty()) {
    return;
  }
  int position = 0;
  for (int child = 1; child < count(heap_); child = 2 * position + 1) {
    if (child + 1 < count(heap_) && table_[heap_[child + 1]].score > table_[heap_[child]].score) {
      ++child;
    }
    if (table_[heap_[child]].score <= table_[last].score) {
      break;
    }
    heap_[position] = heap_[child];
    table_[heap_[position]].position = position;
    position = child;
  }
  heap_[position] = last;
  table_[last].position = position;
}

}  // namespace loopfold::search
