// A set of the numbers below a fixed size, one bit each.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold {

class OperationSet {
 public:
  OperationSet() = default;
  explicit OperationSet(int size) : words_((size + 63) / 64) {}

  [[nodiscard]] int words() const { return count(words_); }
  [[nodiscard]] bool has(int op) const { return (words_[op / 64] & bit(op)) != 0; }
  void add(int op) { words_[op / 64] |= bit(op); }

  OperationSet& operator|=(const OperationSet& other) {
    for (int word = 0; word < words(); ++word) {
      words_[word] |= other.words_[word];
    }
    return *this;
  }
  bool operator==(const OperationSet&) const = default;

  /// Visits the members that `other` lacks, largest first. Stops and returns false if `visit` does.
  template <typename Visit>
  bool all_beyond(const OperationSet& other, const Visit& visit) const {
    for (int word = words() - 1; word >= 0; --word) {
      for (std::uint64_t bits = words_[word] & ~other.words_[word]; bits != 0;) {
        const int op = 64 * word + 63 - std::countl_zero(bits);
        bits ^= bit(op);
        if (!visit(op)) {
          return false;
        }
      }
    }
    return true;
  }

  struct Hash {
    std::size_t operator()(const OperationSet& set) const {
      std::uint64_t hash = 0;
      for (const std::uint64_t word : set.words_) {
        hash = std::rotl((hash ^ word) * 0x9e3779b97f4a7c15ULL, 29);
      }
      return hash;
    }
  };

 private:
  static constexpr std::uint64_t bit(int op) { return std::uint64_t{1} << (op % 64); }

  std::vector<std::uint64_t> words_;
};

}  // namespace loopfold
