#include "support/enumerate_registers.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>

namespace loopfold::testing {

RegisterEnumeration::RegisterEnumeration(const Problem& problem, Time ii)
    : problem_(problem), ii_(ii) {
  const auto is_plain = [](const RegisterFile& file) { return file.registers.empty(); };
  if (std::ranges::all_of(problem.register_files, is_plain)) {
    return;
  }
  for (int op = 0; op < std::ssize(problem.operations); ++op) {
    const std::span<const Value> results = results_of(problem.operations[op]);
    assignment_.emplace_back(results.size(), -1);
    for (int result = 0; result < std::ssize(results); ++result) {
      Named named{{op, result}, results[result].register_file, results[result].allowed};
      if (named.candidates.empty()) {
        named.candidates.resize(problem.register_files[named.file].registers.size());
        std::iota(named.candidates.begin(), named.candidates.end(), 0);
      }
      if (!named.candidates.empty()) {
        values_.push_back(named);
      }
    }
  }
}

void RegisterEnumeration::set_live(ResultOf of, Time first, Time cycles) {
  Named& named = *std::ranges::find(values_, of, &Named::of);
  named.first = first;
  named.cycles = cycles;
}

bool RegisterEnumeration::assign() {
  for (const Named& named : values_) {
    if (named.cycles > ii_) {
      return false;
    }
    assignment_[named.of.operation][named.of.result] = -1;
  }
  return assign_from(0);
}

bool RegisterEnumeration::overlap(const Named& one, const Named& other) const {
  if (one.first < 0 || other.first < 0) {
    return one.cycles + other.cycles > ii_;
  }
  return (other.first - one.first + ii_) % ii_ < one.cycles ||
         (one.first - other.first + ii_) % ii_ < other.cycles;
}

bool RegisterEnumeration::fits(int index) const {
  const Named& named = values_[index];
  const auto collides = [&](const Named& other) {
    return other.file == named.file && register_of(other.of) == register_of(named.of) &&
           overlap(named, other);
  };
  const auto is_apart = [&](const Dependence& one) {
    if (!one.in_place) {
      return false;
    }
    const int read = register_of({one.from, one.result});
    const int written = register_of({one.to, *one.in_place});
    return read >= 0 && written >= 0 && read != written;
  };
  const auto has_row = [&](const RegisterGroup& group) {
    return std::ranges::any_of(group.allowed, [&](const std::vector<int>& row) {
      return std::equal(group.values.begin(), group.values.end(), row.begin(),
                        [&](ResultOf of, int wanted) {
                          return register_of(of) < 0 || register_of(of) == wanted;
                        });
    });
  };
  return std::none_of(values_.begin(), values_.begin() + index, collides) &&
         std::ranges::none_of(problem_.dependences, is_apart) &&
         std::ranges::all_of(problem_.register_groups, has_row);
}

bool RegisterEnumeration::assign_from(int index) {
  if (index == std::ssize(values_)) {
    return true;
  }
  const Named& named = values_[index];
  int& chosen = assignment_[named.of.operation][named.of.result];
  for (const int candidate : named.candidates) {
    chosen = candidate;
    if (fits(index) && assign_from(index + 1)) {
      return true;
    }
  }
  chosen = -1;
  return false;
}

}  // namespace loopfold::testing
