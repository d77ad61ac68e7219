// Numbers the literals that are open at the root, for tables of watches and activities. On a wide
// domain, neighbouring bounds share a number.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <vector>

#include "solver/core/tuning.hpp"
#include "solver/search/trail.hpp"

namespace loopfold::search {

class Atoms {
 public:
  /// Empty until then, so that a search without a conflict pays nothing.
  void number(const Trail& trail) {
    assert(!numbered());
    int wide_views = 1;
    for (int index = 0; index < trail.views(); ++index) {
      const View view = View::at_index(index);
      wide_views += trail.root_low(view) + trail.root_low(negative(view)) < -1 ? 1 : 0;
    }
    const auto most_per_view = static_cast<unsigned>(std::clamp(tuning::most_atoms / wide_views,
                                                                tuning::fewest_atoms_per_view,
                                                                tuning::most_atoms_per_view));
    views_.reserve(trail.views());
    for (int index = 0; index < trail.views(); ++index) {
      const View view = View::at_index(index);
      const auto width =
          static_cast<std::uint64_t>(-trail.root_low(negative(view)) - trail.root_low(view));
      const auto shift = static_cast<unsigned>(std::bit_width(width / most_per_view));
      views_.push_back({at_least(view, trail.root_low(view) + 1).bits, size_, shift});
      size_ += width == 0 ? 0 : static_cast<int>((width - 1) >> shift) + 1;
    }
  }

  [[nodiscard]] bool numbered() const { return !views_.empty(); }
  [[nodiscard]] int size() const { return size_; }

  [[nodiscard]] int of(Literal literal) const {
    const Numbering& view = views_[literal.view().index()];
    assert(literal.bits >= view.weakest);
    return view.first + static_cast<int>((literal.bits - view.weakest) >> view.shift);
  }

 private:
  struct Numbering {
    std::uint64_t weakest;
    int first;
    unsigned shift;
  };

  std::vector<Numbering> views_;
  int size_ = 0;
};

}  // namespace loopfold::search
