#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>

namespace loopfold::exact {

/// Unlike `std::bitset`, it can list its members quickly.
template <int Words>
struct BitSet {
  std::array<std::uint64_t, Words> words{};

  static BitSet load(const std::uint64_t* source) {
    BitSet set;
    std::copy_n(source, Words, set.words.begin());
    return set;
  }

  [[nodiscard]] bool has(int member) const {
    return (words[word_of(member)] & bit_of(member)) != 0;
  }
  void add(int member) { words[word_of(member)] |= bit_of(member); }
  void remove(int member) { words[word_of(member)] &= ~bit_of(member); }

  /// Bit `b` moves to `(b + by) % size`. Bits from `size` on are left over, and mean nothing.
  [[nodiscard]] BitSet rotated(int by, int size) const {
    assert(by > 0 && by < size && size <= 64 * Words);
    BitSet result;
    const int back = size - by;
    for (int word = 0; word < Words; ++word) {
      const auto at = [&](int index) { return index >= 0 && index < Words ? words[index] : 0; };
      result.words[word] =
          at(word - by / 64) << (by % 64) | at(word - by / 64 - 1) >> 1U >> (63 - by % 64) |
          at(word + back / 64) >> (back % 64) | at(word + back / 64 + 1) << 1U << (63 - back % 64);
    }
    return result;
  }

  [[nodiscard]] bool any() const {
    std::uint64_t all = 0;
    for (const std::uint64_t word : words) {
      all |= word;
    }
    return all != 0;
  }

  [[nodiscard]] int first() const {
    assert(any());
    int word = 0;
    while (Words > 1 && words[word] == 0) {
      ++word;
    }
    return 64 * word + std::countr_zero(words[word]);
  }

  template <typename Visit>
  void each(const Visit& visit) const {
    for (int word = 0; word < Words; ++word) {
      for (std::uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
        visit(64 * word + std::countr_zero(bits));
      }
    }
  }

  BitSet& operator|=(const BitSet& other) {
    for (int word = 0; word < Words; ++word) {
      words[word] |= other.words[word];
    }
    return *this;
  }
  friend BitSet operator&(BitSet left, const BitSet& right) {
    for (int word = 0; word < Words; ++word) {
      left.words[word] &= right.words[word];
    }
    return left;
  }
  friend BitSet operator-(BitSet left, const BitSet& right) {
    for (int word = 0; word < Words; ++word) {
      left.words[word] &= ~right.words[word];
    }
    return left;
  }

 private:
  static int word_of(int member) { return Words == 1 ? 0 : member >> 6; }
  static std::uint64_t bit_of(int member) { return std::uint64_t{1} << (member & 63); }
};

}  // namespace loopfold::exact
