// Branch and bound over how many of each type to take. A branch ends when its weight plus an upper
// bound on what can still join is within the limit.
#include "solver/verify/knapsack.hpp"

#include <algorithm>
#include <cstddef>
#include <span>
#include <tuple>

namespace loopfold::model {
namespace {

class KnapsackSearch {
 public:
  KnapsackSearch(const std::vector<Resource>& resources, std::vector<ItemType> types)
      : types_(std::move(types)), users_(resources.size()) {
    std::ranges::sort(types_, std::ranges::greater{},
                      [](const ItemType& type) { return std::tie(type.weight, type.demands); });
    for (const Resource& resource : resources) {
      room_.push_back(resource.capacity);
    }
  }

  HeavySet run(Exact limit) {
    std::vector<const ItemType*> all;
    all.reserve(types_.size());
    for (const ItemType& type : types_) {
      all.push_back(&type);
    }
    if (can_exceed(all, limit, 0)) {
      return {HeavySet::Answer::found, std::move(taken_)};
    }
    return {gave_up_ ? HeavySet::Answer::gave_up : HeavySet::Answer::none};
  }

 private:
  using Types = std::span<const ItemType* const>;

  /// Of the candidates that use one resource: their total weight, and the best weight per unit.
  struct Users {
    Exact total = 0;
    std::int64_t best_weight = 0;
    std::int64_t best_amount = 1;
  };

  static constexpr std::int64_t max_work = 200'000'000;
  static constexpr int max_depth = 256;

  std::int64_t copies_that_fit(const ItemType& type) {
    std::int64_t copies = std::ssize(type.operations);
    for (const auto& [resource, amount] : type.demands) {
      ++work_;
      if (amount > room_[resource]) {
        return 0;
      }
      copies = copies == 1 ? 1 : std::min(copies, room_[resource] / amount);
    }
    return copies;
  }

  /// Everything that fits by itself, but on one resource only its room at the best rate.
  Exact most_weight(Types candidates) {
    Exact total = 0;
    for (const ItemType* type : candidates) {
      const Exact weight = Exact{type->weight} * copies_that_fit(*type);
      total += weight;
      for (const auto& [resource, amount] : type->demands) {
        Users& users = users_[resource];
        users.total += weight;
        if (Exact{type->weight} * users.best_amount > Exact{users.best_weight} * amount) {
          users.best_weight = type->weight;
          users.best_amount = amount;
        }
      }
    }
    Exact most = total;
    work_ += std::ssize(users_);
    for (std::size_t resource = 0; resource < users_.size(); ++resource) {
      const Users users = std::exchange(users_[resource], {});
      const Exact filled = Exact{room_[resource]} * users.best_weight / users.best_amount;
      most = std::min(most, total - users.total + filled);
    }
    return most;
  }

  void take(const ItemType& type, std::int64_t copies) {
    for (const auto& [resource, amount] : type.demands) {
      room_[resource] -= amount * copies;
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): at most `max_depth` deep.
  bool can_exceed(Types types, Exact limit, int depth) {
    if (limit < 0) {
      return true;
    }
    std::vector<const ItemType*> fitting;
    for (const ItemType* type : types) {
      if (copies_that_fit(*type) > 0) {
        fitting.push_back(type);
      }
    }
    for (Types rest = fitting; !rest.empty() && most_weight(rest) > limit; rest = rest.subspan(1)) {
      const ItemType& type = *rest.front();
      for (std::int64_t copies = copies_that_fit(type); copies > 0; --copies) {
        if (++work_ > max_work || depth == max_depth) {
          gave_up_ = true;
          return false;
        }
        take(type, copies);
        if (can_exceed(rest.subspan(1), limit - Exact{type.weight} * copies, depth + 1)) {
          taken_.insert(taken_.end(), type.operations.begin(), type.operations.begin() + copies);
          return true;
        }
        take(type, -copies);
      }
    }
    return false;
  }

  std::vector<ItemType> types_;
  std::vector<std::int64_t> room_;
  std::vector<Users> users_;
  std::vector<int> taken_;
  std::int64_t work_ = 0;
  bool gave_up_ = false;
};

}  // namespace

HeavySet find_heavy_set(const std::vector<Resource>& resources, std::vector<ItemType> types,
                        Exact limit) {
  return KnapsackSearch(resources, std::move(types)).run(limit);
}

}  // namespace loopfold::model
