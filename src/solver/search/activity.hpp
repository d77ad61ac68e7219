// Branches first on the bounds that recent conflicts were about (VSIDS).
#pragma once

#include <optional>
#include <vector>

#include "solver/search/atoms.hpp"

namespace loopfold::search {

class Activity {
 public:
  explicit Activity(const Atoms& atoms) : atoms_(atoms) {}

  void bump(Literal literal);
  void decay(double factor);

  /// The most active literal that is open, as a bound on a positive view.
  std::optional<Literal> most_active(const Trail& trail);
  void undo_to(int level);

 private:
  struct Atom {
    double score = 0;
    Literal literal;
    int position = never_bumped;
  };
  struct SetAside {
    int atom;
    int level;
  };
  static constexpr int never_bumped = -2;
  static constexpr int not_in_heap = -1;

  void insert(int atom);
  void sift_up(int atom);
  void pop();

  const Atoms& atoms_;
  std::vector<Atom> table_;
  std::vector<int> heap_;
  std::vector<SetAside> set_aside_;
  double increment_ = 1;
};

}  // namespace loopfold::search
