#include "solver/core/webs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <numeric>

namespace loopfold {

Webs::Webs(const Problem& problem, const ValueTable& values) : problem_(problem), values_(values) {
  const auto is_named = [](const RegisterFile& file) { return !file.registers.empty(); };
  if (std::ranges::none_of(problem.register_files, is_named)) {
    return;
  }
  join_values();
  for (int web = 0; web < count(webs_) && contradiction_.empty(); ++web) {
    if (webs_[web].allowed.empty()) {
      contradiction_ =
          fmt::format("{} shares its register with values that allow no common one", name_of(web));
    }
  }
  std::ranges::for_each(problem.register_groups,
                        [&](const RegisterGroup& group) { add_group(group); });
  for (bool narrowed = true; narrowed && contradiction_.empty();) {
    narrowed = false;
    for (int group = 0; group < count(groups_) && contradiction_.empty(); ++group) {
      narrowed = narrow(group) || narrowed;
    }
  }
}

std::string Webs::name_of(int web) const {
  const LiveValue& value = values_[webs_[web].values.front()];
  const Operation& writer = problem_.operations[value.writer];
  return writer.results.size() > 1 ? fmt::format("result {} of '{}'", value.result, writer.name)
                                   : fmt::format("the result of '{}'", writer.name);
}

void Webs::join_values() {
  std::vector<int> parent(values_.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int value) {
    while (parent[value] != value) {
      value = parent[value] = parent[parent[value]];
    }
    return value;
  };
  for (const Dependence& arc : problem_.dependences) {
    if (arc.in_place) {
      const int read = root(values_.find(arc.from, arc.result));
      const int written = root(values_.find(arc.to, *arc.in_place));
      parent[std::max(read, written)] = std::min(read, written);
    }
  }
  web_of_.assign(values_.size(), -1);
  for (int value = 0; value < count(values_); ++value) {
    const LiveValue& live = values_[value];
    const int registers = count(problem_.register_files[live.file].registers);
    if (registers == 0) {
      continue;
    }
    if (root(value) == value) {
      web_of_[value] = count(webs_);
      webs_.push_back({.file = live.file, .allowed = std::vector<int>(registers)});
      std::iota(webs_.back().allowed.begin(), webs_.back().allowed.end(), 0);
    }
    web_of_[value] = web_of_[root(value)];
    Web& web = webs_[web_of_[value]];
    web.values.push_back(value);
    std::vector<int> own = results_of(problem_.operations[live.writer])[live.result].allowed;
    std::ranges::sort(own);
    std::erase_if(web.allowed,
                  [&](int name) { return !own.empty() && !std::ranges::binary_search(own, name); });
  }
}

// A web that stands in a group twice keeps only the rows that agree on it.
void Webs::add_group(const RegisterGroup& group) {
  WebGroup joined{{}, std::vector<std::vector<int>>(group.allowed.size())};
  std::vector<bool> agrees(group.allowed.size(), true);
  for (int column = 0; column < count(group.values); ++column) {
    const int web =
        web_of_[values_.find(group.values[column].operation, group.values[column].result)];
    const auto earlier = std::ranges::find(joined.webs, web) - joined.webs.begin();
    const bool is_new = earlier == count(joined.webs);
    for (int row = 0; row < count(joined.rows); ++row) {
      if (is_new) {
        joined.rows[row].push_back(group.allowed[row][column]);
      }
      agrees[row] = agrees[row] && joined.rows[row][earlier] == group.allowed[row][column];
    }
    if (is_new) {
      joined.webs.push_back(web);
      webs_[web].groups.push_back(count(groups_));
    }
  }
  for (int row = count(joined.rows) - 1; row >= 0; --row) {
    if (!agrees[row]) {
      joined.rows.erase(joined.rows.begin() + row);
    }
  }
  groups_.push_back(std::move(joined));
}

bool Webs::narrow(int group) {
  auto& [webs, rows] = groups_[group];
  for (int column = 0; column < count(webs); ++column) {
    const std::vector<int>& allowed = webs_[webs[column]].allowed;
    std::erase_if(
        rows, [&](const auto& row) { return !std::ranges::binary_search(allowed, row[column]); });
  }
  if (rows.empty()) {
    contradiction_ =
        fmt::format("no row of register group {}{} has registers that its values may take", group,
                    webs.empty() ? "" : fmt::format(", with {},", name_of(webs.front())));
    return false;
  }
  std::size_t dropped = 0;
  for (int column = 0; column < count(webs); ++column) {
    dropped += std::erase_if(webs_[webs[column]].allowed, [&, &usable = rows](int name) {
      return std::ranges::none_of(usable, [&](const auto& row) { return row[column] == name; });
    });
  }
  return dropped > 0;
}

std::vector<std::vector<int>> Webs::expand(std::span<const int> registers) const {
  std::vector<std::vector<int>> expanded;
  for (const Operation& operation : problem_.operations) {
    expanded.emplace_back(results_of(operation).size(), -1);
  }
  for (int web = 0; web < count(webs_); ++web) {
    for (const int value : webs_[web].values) {
      expanded[values_[value].writer][values_[value].result] = registers[web];
    }
  }
  return expanded;
}

std::vector<int> Webs::collect(const Schedule& schedule) const {
  assert(webs_.empty() || schedule.registers.size() == problem_.operations.size());
  std::vector<int> registers;
  for (const Web& web : webs_) {
    const LiveValue& value = values_[web.values.front()];
    registers.push_back(schedule.registers[value.writer][value.result]);
  }
  return registers;
}

}  // namespace loopfold
