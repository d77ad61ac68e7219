#include "solver/search/clauses.hpp"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::search {

int Clauses::add(std::span<const Literal> literals, int glue) {
  assert(literals.size() >= 2 && literals[0].view() != literals[1].view());
  watches_.resize(atoms_.size());
  const int clause = count(arena_);
  const Header fresh{static_cast<std::uint32_t>(literals.size()),
                     static_cast<std::uint16_t>(std::min(glue, 1000)), 0};
  arena_.push_back(std::bit_cast<Literal>(fresh));
  arena_.insert(arena_.end(), literals.begin(), literals.end());
  watches_[atoms_.of(!literals[0])].push_back({literals[1], clause});
  watches_[atoms_.of(!literals[1])].push_back({literals[0], clause});
  learnt_ += glue > 0 ? 1 : 0;
  return clause;
}

void Clauses::mark_used(int clause) {
  Header used = header(clause);
  used.used = 1;
  arena_[clause] = std::bit_cast<Literal>(used);
}

int Clauses::propagate(Trail& trail, std::int64_t& work) {
  if (watches_.empty()) {
    return none;
  }
  for (; head_ < trail.size(); ++head_) {
    const Literal literal = trail[head_].literal;
    const int last = atoms_.of(literal);
    for (int atom = atoms_.of({trail[head_].replaced.bits + 1}); atom <= last; ++atom) {
      if (!watches_[atom].empty()) {
        const int conflict = visit(watches_[atom], negative(literal.view()), trail, work);
        if (conflict != none) {
          return conflict;
        }
      }
    }
  }
  return none;
}

int Clauses::visit(std::vector<Watch>& watches, View falsified, Trail& trail, std::int64_t& work) {
  work += count(watches);
  auto kept = watches.begin();
  for (auto watch = watches.begin(); watch != watches.end(); ++watch) {
    if (trail.is_true(watch->blocker)) {
      *kept++ = *watch;
      continue;
    }
    Literal* const literals = &arena_[watch->clause + 1];
    if (literals[0].view() == falsified) {
      std::swap(literals[0], literals[1]);
    }
    assert(literals[1].view() == falsified);
    work += 3;
    if (trail.is_true(literals[0]) || !trail.is_false(literals[1])) {
      *kept++ = {literals[0], watch->clause};
      continue;
    }
    Literal* const end = literals + header(watch->clause).size;
    Literal* other = literals + 2;
    while (other != end && trail.is_false(*other)) {
      ++other;
    }
    work += (other - literals) / 2;
    if (other != end) {
      std::swap(literals[1], *other);
      watches_[atoms_.of(!literals[1])].push_back({literals[0], watch->clause});
    } else if (trail.is_false(literals[0])) {
      const int conflict = watch->clause;
      watches.erase(kept, watch);
      return conflict;
    } else {
      *kept++ = {literals[0], watch->clause};
      trail.push(literals[0], {Reason::Kind::clause, 0, static_cast<std::uint64_t>(watch->clause)});
    }
  }
  watches.erase(kept, watches.end());
  return none;
}

void Clauses::reduce(const Trail& trail) {
  assert(trail.level() == 0 && head_ == trail.size());
  std::vector<std::pair<int, int>> ranked;  // Lower is better; ties go to the newer clause.
  for (int clause = 0; clause < count(arena_); clause += 1 + count(literals(clause))) {
    const auto [size, glue, used] = header(clause);
    const int rank = used != 0 ? glue : tuning::idle_glue_factor * glue;
    ranked.emplace_back(glue <= tuning::lasting_glue ? glue : rank, -clause);
  }
  std::ranges::sort(ranked);
  ranked.resize(count(ranked) - learnt_ / 2);

  const std::vector<Literal> old = std::exchange(arena_, {});
  arena_.reserve(old.size());
  for (std::vector<Watch>& watches : watches_) {
    watches.clear();
  }
  learnt_ = 0;
  std::vector<Literal> open;
  for (const auto& [rank, negated] : ranked) {
    const auto head = std::bit_cast<Header>(old[-negated]);
    const std::span all(old.data() + 1 - negated, head.size);
    if (std::ranges::none_of(all, [&](Literal literal) { return trail.is_true(literal); })) {
      open.clear();
      std::ranges::copy_if(all, std::back_inserter(open),
                           [&](Literal literal) { return !trail.is_false(literal); });
      add(open, head.glue);
    }
  }
}

}  // namespace loopfold::search
