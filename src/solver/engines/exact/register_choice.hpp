// Register assignment as Booleans, for both models. Each web takes a register that it allows, each
// group takes a row, and two webs that take the same register share. A model only has to keep the
// lifetimes of webs that share apart, so what it learns holds whichever register they meet in.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "solver/core/webs.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class RegisterChoice {
 public:
  /// At most.
  static std::int64_t count_clauses(const Webs& webs);

  /// Adds its variables.
  RegisterChoice(search::Solver& solver, const Webs& webs);
  void add_clauses() const;

  /// Absent if the two can never meet. A web always shares with itself.
  [[nodiscard]] std::optional<search::Literal> shares(int one, int other) const {
    return shares_[one * count(webs_) + other];
  }
  /// A decision, until every web has a register and every group a row.
  [[nodiscard]] std::optional<search::Literal> next() const;
  /// After that, per web.
  [[nodiscard]] std::vector<int> read() const;
  void prefer(const std::vector<int>& registers) const;
  void assign(const std::vector<int>& registers, search::Solution& solution) const {
    for (const auto& [variable, value] : values_under(registers)) {
      solution.set(variable, value);
    }
  }
  /// Each variable with its value under these registers.
  [[nodiscard]] std::vector<std::pair<search::View, std::int64_t>> values_under(
      const std::vector<int>& registers) const;

 private:
  /// Absent if the web does not allow the register.
  [[nodiscard]] std::optional<search::Literal> takes(int web, int name) const;
  [[nodiscard]] std::optional<search::Literal> decide(search::Variables options) const;
  void add_group_clauses(int group) const;

  search::Solver& solver_;
  const Webs& webs_;
  std::vector<search::Variables> takes_;  // Per web and register that it allows.
  std::vector<search::Variables> rows_;   // Per group.
  std::vector<std::optional<search::Literal>> shares_;
};

}  // namespace loopfold::exact
