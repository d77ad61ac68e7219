// Disjunctions of literals, each watched by two that are not false.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/search/atoms.hpp"

namespace loopfold::search {

class Clauses {
 public:
  static constexpr int none = -1;

  explicit Clauses(const Atoms& atoms) : atoms_(atoms) {}

  /// Watches the first two literals; no two share a view. Glue 0 marks a clause of the model.
  int add(std::span<const Literal> literals, int glue);

  [[nodiscard]] std::span<const Literal> literals(int clause) const {
    return {arena_.data() + clause + 1, header(clause).size};
  }

  template <typename Visit>
  void each(const Visit& visit) const {
    for (int clause = 0; clause < count(arena_); clause += 1 + count(literals(clause))) {
      visit(literals(clause));
    }
  }

  /// Notes that a clause took part in a conflict, which keeps it for longer.
  void mark_used(int clause);

  /// Pushes what the clauses imply. Returns a clause that is false, or `none`.
  int propagate(Trail& trail, std::int64_t& work);
  /// Passes over the entries from before the atoms were numbered.
  void start_at(int trail_size) { head_ = trail_size; }
  void undo_to(int trail_size) { head_ = std::min(head_, trail_size); }

  [[nodiscard]] int learnt() const { return learnt_; }
  /// Forgets the less useful half of the learnt clauses. Only at the root, fully propagated.
  void reduce(const Trail& trail);

 private:
  struct Header {
    std::uint32_t size;
    std::uint16_t glue;
    std::uint16_t used;
  };
  struct Watch {
    Literal blocker;
    int clause;
  };

  [[nodiscard]] Header header(int clause) const { return std::bit_cast<Header>(arena_[clause]); }
  int visit(std::vector<Watch>& watches, View falsified, Trail& trail, std::int64_t& work);

  const Atoms& atoms_;
  std::vector<Literal> arena_;               // Each clause is a header, then its literals.
  std::vector<std::vector<Watch>> watches_;  // By the atom whose truth falsifies the watch.
  int head_ = 0;
  int learnt_ = 0;
};

}  // namespace loopfold::search
