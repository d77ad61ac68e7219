// The room in one slot as a single word, with a field for each resource, so that one subtraction
// and one mask tell whether a demand fits.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/bounds/packing_demands.hpp"

namespace loopfold::bounds {

class Fields {
 public:
  using Word = std::uint64_t;

  /// For these demands, each of which fits alone. Absent if their resources need more than a word.
  static std::optional<Fields> of(const std::vector<std::int64_t>& capacities,
                                  const std::vector<Demand>& demands) {
    Fields fields;
    std::vector<int> shifts(capacities.size(), -1);
    int used = 0;
    for (const Demand& demand : demands) {
      Word& word = fields.demands_.emplace_back();
      for (const auto& [resource, amount] : demand) {
        if (shifts[resource] < 0) {
          const auto capacity = static_cast<Word>(capacities[resource]);
          shifts[resource] = used;
          used += static_cast<int>(std::bit_width(capacity)) + 1;
          if (used > 64) {
            return std::nullopt;
          }
          fields.guards_ |= Word{1} << (used - 1);
          fields.empty_ |= capacity << shifts[resource];
        }
        word |= static_cast<Word>(amount) << shifts[resource];
      }
    }
    fields.empty_ |= fields.guards_;
    return fields;
  }

  [[nodiscard]] Word empty_slot() const { return empty_; }
  [[nodiscard]] Word after(Word room, int demand) const { return room - demands_[demand]; }
  [[nodiscard]] bool fits(Word room, int demand) const {
    return (after(room, demand) & guards_) == guards_;
  }

 private:
  std::vector<Word> demands_;
  Word guards_ = 0;  // The bit above each field, which an overdraft borrows.
  Word empty_ = 0;
};

}  // namespace loopfold::bounds
