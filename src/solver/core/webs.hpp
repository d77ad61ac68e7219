// The unknowns of register assignment. Values that are computed in place share a register, and form
// one web; each web gets one of the registers that all its values and groups allow.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/core/values.hpp"

namespace loopfold {

struct Web {
  int file = 0;
  std::vector<int> values = {};
  std::vector<int> allowed = {};  ///< Sorted.
  std::vector<int> groups = {};
};

/// The registers of these webs, which all differ, are one of the rows.
struct WebGroup {
  std::vector<int> webs;
  std::vector<std::vector<int>> rows;
};

class Webs {
 public:
  Webs(const Problem& problem, const ValueTable& values);

  [[nodiscard]] bool empty() const { return webs_.empty(); }
  [[nodiscard]] std::size_t size() const { return webs_.size(); }
  const Web& operator[](int web) const { return webs_[web]; }
  /// -1 for a value in a file without named registers.
  [[nodiscard]] int of(int value) const { return web_of_.empty() ? -1 : web_of_[value]; }
  [[nodiscard]] const std::vector<WebGroup>& groups() const { return groups_; }
  /// Why no assignment exists, whatever the schedule. Empty if that is not evident.
  [[nodiscard]] const std::string& contradiction() const { return contradiction_; }

  /// From a register per web to `Schedule::registers`, and back.
  [[nodiscard]] std::vector<std::vector<int>> expand(std::span<const int> registers) const;
  [[nodiscard]] std::vector<int> collect(const Schedule& schedule) const;

 private:
  void join_values();
  void add_group(const RegisterGroup& group);
  /// Drops the rows and registers that rule each other out. True if any register went.
  bool narrow(int group);
  [[nodiscard]] std::string name_of(int web) const;

  const Problem& problem_;
  const ValueTable& values_;
  std::vector<int> web_of_;
  std::vector<Web> webs_;
  std::vector<WebGroup> groups_;
  std::string contradiction_;
};

}  // namespace loopfold
