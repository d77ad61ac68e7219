// Packing first and staging afterwards. Where only the circuits tie operations to slots, the least
// II is a matter of vector bin packing, at which placing operations in the order of their
// dependences does badly.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/core/method.hpp"
#include "solver/packing/repacking.hpp"
#include "solver/packing/shortening.hpp"

namespace loopfold::packing {

class Packer {
 public:
  /// Null unless the loop is of that kind.
  static std::unique_ptr<Packer> make(const Task& task, const Loop& loop, std::uint64_t seed);
  Packer(const Task& task, const Loop& loop, Demands demands, std::uint64_t seed);
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;

  /// The operations that it packs.
  [[nodiscard]] int items() const { return items_; }

  /// Offers schedules in ever fewer slots. False if it cannot get any further.
  bool lower_ii(std::int64_t ticks);
  /// Offers shorter schedules, while the best II is one of its own. False if it is not.
  bool shorten(std::int64_t ticks);

 private:
  bool begin(Budget& budget);
  Time next_size();
  void offer_packing(Budget& budget);

  Task task_;
  const Loop& loop_;
  Demands demands_;
  int items_ = demands_.items();
  Circuits circuits_;
  Random random_;
  std::optional<Repacking> repacking_;
  std::optional<Shortening> shortening_;
  bool is_stuck_ = false;
  bool has_squeezed_ = false;
};

}  // namespace loopfold::packing
