// SplitMix64. The standard distributions differ between platforms; this does not.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace loopfold {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    state_ += 0x9e3779b97f4a7c15ULL;
    std::uint64_t bits = (state_ ^ (state_ >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
    return bits ^ (bits >> 31U);
  }

  /// Both ends are included.
  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(next() % static_cast<std::uint64_t>(high - low + 1));
  }

  int below(int size) { return static_cast<int>(between(0, size - 1)); }

  /// Like `below`, without its division. The generator's problems rest on `below`'s values.
  int pick(int size) {
    return static_cast<int>((next() >> 32U) * static_cast<std::uint64_t>(size) >> 32U);
  }

  bool percent(int chance) { return below(100) < chance; }

  template <typename Element>
  void shuffle(std::vector<Element>& list) {
    for (int size = static_cast<int>(list.size()); size > 1; --size) {
      std::swap(list[size - 1], list[below(size)]);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace loopfold
