#include "solver/engines/exact/register_choice.hpp"

#include <algorithm>

namespace loopfold::exact {
namespace {

std::vector<search::Literal> any_of(search::Variables options) {
  std::vector<search::Literal> clause;
  for (int option = 0; option < options.size(); ++option) {
    clause.push_back(search::holds(options[option]));
  }
  return clause;
}

}  // namespace

std::int64_t RegisterChoice::count_clauses(const Webs& webs) {
  std::int64_t clauses = 0;
  for (int web = 0; web < count(webs); ++web) {
    const std::int64_t allowed = count(webs[web].allowed);
    clauses += allowed * (web + 1 + (webs[web].groups.empty() ? 0 : allowed / 2));
  }
  for (const WebGroup& group : webs.groups()) {
    clauses += std::ssize(group.rows) * std::ssize(group.webs);
  }
  return clauses;
}

RegisterChoice::RegisterChoice(search::Solver& solver, const Webs& webs)
    : solver_(solver), webs_(webs), shares_(webs.size() * webs.size()) {
  const search::Literal always = search::holds(solver.add_variable(1, 1));
  for (int web = 0; web < count(webs); ++web) {
    takes_.push_back(solver.add_booleans(count(webs[web].allowed)));
    shares_[web * count(webs) + web] = always;
    for (int other = 0; other < web; ++other) {
      if (webs[web].file == webs[other].file &&
          std::ranges::any_of(webs[web].allowed,
                              [&](int name) { return takes(other, name).has_value(); })) {
        shares_[web * count(webs) + other] = shares_[other * count(webs) + web] =
            search::holds(solver.add_variable(0, 1));
      }
    }
  }
  for (const WebGroup& group : webs.groups()) {
    rows_.push_back(solver.add_booleans(count(group.rows)));
  }
}

std::optional<search::Literal> RegisterChoice::takes(int web, int name) const {
  const std::vector<int>& allowed = webs_[web].allowed;
  const auto found = std::ranges::lower_bound(allowed, name);
  if (found == allowed.end() || *found != name) {
    return std::nullopt;
  }
  return search::holds(takes_[web][static_cast<int>(found - allowed.begin())]);
}

// A web that took two registers could keep either, so only groups need to forbid that.
void RegisterChoice::add_clauses() const {
  for (int web = 0; web < count(webs_); ++web) {
    const std::vector<search::Literal> some_register = any_of(takes_[web]);
    solver_.add_clause(some_register);
    for (int option = 0; option < count(some_register); ++option) {
      for (int earlier = 0; earlier < option && !webs_[web].groups.empty(); ++earlier) {
        solver_.add_clause({!some_register[option], !some_register[earlier]});
      }
      for (int other = 0; other < web; ++other) {
        const auto same =
            shares(web, other) ? takes(other, webs_[web].allowed[option]) : std::nullopt;
        if (same) {
          solver_.add_clause({!some_register[option], !*same, *shares(web, other)});
        }
      }
    }
  }
  for (int group = 0; group < count(rows_); ++group) {
    add_group_clauses(group);
  }
}

void RegisterChoice::add_group_clauses(int group) const {
  const auto& [members, rows] = webs_.groups()[group];
  solver_.add_clause(any_of(rows_[group]));
  for (int row = 0; row < count(rows); ++row) {
    for (int column = 0; column < count(members); ++column) {
      solver_.add_clause(
          {!search::holds(rows_[group][row]), *takes(members[column], rows[row][column])});
    }
  }
}

std::optional<search::Literal> RegisterChoice::decide(search::Variables options) const {
  std::optional<search::Literal> open;
  for (int option = options.size() - 1; option >= 0; --option) {
    const search::Literal chosen = search::holds(options[option]);
    if (solver_.trail().is_true(chosen)) {
      return std::nullopt;
    }
    if (solver_.trail().is_open(chosen) && (!open || solver_.preferred(open->view()) <= 0)) {
      open = chosen;
    }
  }
  solver_.charge(options.size());
  return open;
}

std::optional<search::Literal> RegisterChoice::next() const {
  for (const std::vector<search::Variables>* choices : {&rows_, &takes_}) {
    for (const search::Variables options : *choices) {
      if (const std::optional<search::Literal> open = decide(options)) {
        return open;
      }
    }
  }
  return std::nullopt;
}

std::vector<int> RegisterChoice::read() const {
  std::vector<int> registers;
  for (int web = 0; web < count(webs_); ++web) {
    registers.push_back(*std::ranges::find_if(
        webs_[web].allowed, [&](int name) { return solver_.trail().is_true(*takes(web, name)); }));
  }
  return registers;
}

void RegisterChoice::prefer(const std::vector<int>& registers) const {
  for (const auto& [variable, value] : values_under(registers)) {
    solver_.prefer(variable, value);
  }
}

std::vector<std::pair<search::View, std::int64_t>> RegisterChoice::values_under(
    const std::vector<int>& registers) const {
  std::vector<std::pair<search::View, std::int64_t>> values;
  for (int web = 0; web < count(registers); ++web) {
    for (const int name : webs_[web].allowed) {
      values.emplace_back(takes(web, name)->view(), name == registers[web] ? 1 : 0);
    }
    for (int other = 0; other <= web; ++other) {
      if (const std::optional<search::Literal> both = shares(web, other)) {
        values.emplace_back(both->view(), registers[web] == registers[other] ? 1 : 0);
      }
    }
  }
  for (int group = 0; group < count(rows_) && !registers.empty(); ++group) {
    const auto& [members, rows] = webs_.groups()[group];
    for (int row = 0; row < count(rows); ++row) {
      const bool is_taken =
          std::ranges::equal(members, rows[row], {}, [&](int web) { return registers[web]; });
      values.emplace_back(rows_[group][row], is_taken ? 1 : 0);
    }
  }
  return values;
}

}  // namespace loopfold::exact
