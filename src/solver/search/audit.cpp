#include "solver/search/audit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <string>

namespace loopfold::search {
namespace {

constexpr std::int64_t no_value = infinity;

[[noreturn]] void report(int source, const char* breach, std::span<const Literal> literals) {
  std::string text = source == Audit::engine ? "the search" : fmt::format("propagator {}", source);
  text += fmt::format(": {}:", breach);
  for (const Literal literal : literals) {
    const bool upper = literal.view().is_negated();
    text += fmt::format(" [x{} {} {}]", literal.view().variable(),
                        upper ? "<=" : ">=", upper ? -literal.bound() : literal.bound());
  }
  throw std::logic_error(text);
}

bool satisfies_all(const Solution& solution, std::span<const Literal> literals) {
  return std::ranges::all_of(literals, [&](Literal one) { return solution.satisfies(one); });
}

}  // namespace

Solution::Solution(const Trail& trail) {
  const Variables all = trail.variables();
  for (int index = 0; index < all.size(); ++index) {
    const std::int64_t low = trail.root_low(all[index]);
    values_.push_back(low == -trail.root_low(negative(all[index])) ? low : no_value);
  }
}

void Audit::know(std::vector<Solution> solutions) {
  solutions_ = std::move(solutions);
  const Variables all = trail_.variables();
  for (const Solution& solution : solutions_) {
    for (int position = 0; position < all.views(); ++position) {
      const View view = all.view_at(position);
      const Literal bound = at_least(view, trail_.root_low(view));
      if (solution[view] == no_value) {
        report(engine, "a known solution gives no value to a variable", {&bound, 1});
      }
      if (!solution.satisfies(bound)) {
        report(engine, "a bound at the root excludes a known solution", {&bound, 1});
      }
    }
  }
}

void Audit::check_earlier(int source, std::span<const Literal> reasons, int before) {
  for (const Literal& reason : reasons) {
    if (trail_.strongest_before(reason.view(), before) < reason) {
      report(source, "a reason was not true in time", {&reason, 1});
    }
  }
  if (source != engine) {
    checked_.resize(std::max(count(checked_), source + 1));
    ++checked_[source];
  }
}

void Audit::check_inference(int source, Literal implied, std::span<const Literal> reasons,
                            int before) {
  check_earlier(source, reasons, before);
  for (const Solution& solution : solutions_) {
    if (!solution.satisfies(implied) && satisfies_all(solution, reasons)) {
      std::vector<Literal> all(reasons.begin(), reasons.end());
      all.push_back(implied);
      report(source, "a known solution has all these reasons, but not the last literal", all);
    }
  }
}

void Audit::check_conflict(int source, std::span<const Literal> conflict) {
  check_earlier(source, conflict, trail_.size());
  for (const Solution& solution : solutions_) {
    if (satisfies_all(solution, conflict)) {
      report(source, "a conflict excludes a known solution", conflict);
    }
  }
}

void Audit::check_clause(std::span<const Literal> clause) const {
  for (const Solution& solution : solutions_) {
    if (std::ranges::none_of(clause, [&](Literal one) { return solution.satisfies(one); })) {
      report(engine, "a clause excludes a known solution", clause);
    }
  }
}

void Audit::check_learnt_clause(std::span<const Literal> clause) const {
  if (!std::ranges::all_of(clause, [&](Literal one) { return trail_.is_false(one); })) {
    report(engine, "a learnt clause is not false at its conflict", clause);
  }
  check_clause(clause);
}

}  // namespace loopfold::search
