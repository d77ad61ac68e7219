#include "solver/engines/reordering/pressure.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::reordering {
namespace {

int shortfall(std::int64_t room, std::int64_t wanted) {
  return static_cast<int>(std::clamp<std::int64_t>(wanted - room, 0, 1024));
}

}  // namespace

Pressure::Pressure(const Code& code, std::vector<int> copies)
    : code_(&code), copies_(std::move(copies)), room_(code.pool_capacities) {
  for (int op = 0; op < code.size(); ++op) {
    for (const int written : code.nodes[op].writes) {
      int last_dead = copies_[op];
      for (const Reader& reader : code.values[written].readers) {
        last_dead = std::min(last_dead, copies_[reader.op] - reader.distance);
      }
      take(code.values[written], copies_[op] - last_dead);
    }
  }
}

inline void Pressure::take(const CountedValue& value, std::int64_t copies) {
  const std::int64_t before = room_[value.file];
  overwritten_.emplace_back(value.file, before);
  const std::int64_t after = room_[value.file] -= copies * value.size;
  if (std::min(before, after) < value.spare) {
    const int was = shortfall(before, value.spare);
    const int is = shortfall(after, value.spare);
    strain_ +=
        {shortfall(after, 0) - shortfall(before, 0), value.spare == 0 ? 0 : is * is - was * was};
  }
  if (value.own_register >= 0) {
    overwritten_.emplace_back(value.own_register, room_[value.own_register]);
    strain_.excess -= shortfall(room_[value.own_register], 0);
    strain_.excess += shortfall(room_[value.own_register] -= copies, 0);
  }
}

inline void Pressure::free_operands(int node, int sign) {
  for (const auto& [index, distance] : code_->nodes[node].reads) {
    const CountedValue& value = code_->values[index];
    const int iteration = copies_[node] - distance;
    const bool is_last = std::ranges::all_of(value.readers, [&](const Reader& reader) {
      return copies_[reader.op] - reader.distance >= iteration;
    });
    if (is_last) {
      take(value, -sign);
    }
  }
}

// A result that nothing reads is live in its own position only.
Strain Pressure::issue(int node) {
  ++copies_[node];
  issued_.push_back(node);
  free_operands(node, 1);
  const std::vector<int>& writes = code_->nodes[node].writes;
  for (const int index : writes) {
    take(code_->values[index], 1);
  }
  const Strain here = strain_;
  for (const int index : writes) {
    if (code_->values[index].readers.empty()) {
      take(code_->values[index], -1);
    }
  }
  return here;
}

void Pressure::undo(int node) {
  for (const int index : code_->nodes[node].writes) {
    take(code_->values[index], code_->values[index].readers.empty() ? 0 : -1);
  }
  free_operands(node, -1);
  --copies_[node];
}

void Pressure::begin_trial() {
  saved_strain_ = strain_;
  issued_.clear();
  overwritten_.clear();
}

void Pressure::undo_trial() {
  strain_ = saved_strain_;
  for (const int node : issued_) {
    --copies_[node];
  }
  for (const auto& [pool, room] : overwritten_ | std::views::reverse) {
    room_[pool] = room;
  }
}

}  // namespace loopfold::reordering
