// Rewrites a problem so that nobody has to branch on interchangeable units. Where a pool is exact,
// its groups replace its units, and a choice among them becomes a fixed use of each group. The two
// problems have the same schedules, but for the alternatives, which are chosen afterwards.
#pragma once

#include <optional>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/lower/pool.hpp"

namespace loopfold::units {

class Pooling {
 public:
  /// Absent if no choice can be pooled. The original must outlive it.
  static std::optional<Pooling> of(const Problem& original);

  /// It differs from the original only in its resources, which have no names, and their uses.
  [[nodiscard]] const Problem& problem() const { return pooled_; }

  /// From a valid schedule of the original to one of the pooled problem, and back.
  [[nodiscard]] Schedule pool(Schedule schedule) const;
  [[nodiscard]] Schedule assign_units(Schedule schedule) const;

 private:
  /// What the operations with one list of alternatives share.
  struct Kind {
    int example = 0;
    Factors factors;
    std::vector<bool> is_pooled = {};  ///< Per choice.
    int modes = 1;                     ///< The combinations of the other choices.
  };

  explicit Pooling(const Problem& original) : original_(&original) {}

  bool list_kinds();
  [[nodiscard]] std::vector<std::vector<int>> linked_units() const;
  bool try_pool(const std::vector<int>& units);
  Operation shape_of(Kind& kind);
  void rewrite();
  void append_uses(const std::vector<Use>& uses, std::vector<Use>& pooled) const;
  void append_claim(const Choice& claim, std::vector<Use>& pooled) const;
  /// Per choice, its table in a mode of the pooled problem; 0 where it is pooled.
  [[nodiscard]] static std::vector<int> tables_in(const Kind& kind, int mode);

  const Problem* original_;
  Problem pooled_;
  std::vector<Kind> kinds_;
  std::vector<int> kind_of_;                   // Per operation, or -1 without alternatives.
  std::vector<Group> groups_;                  // The resources of the pooled problem.
  std::vector<std::vector<int>> groups_with_;  // Per original resource.
  std::vector<bool> in_pool_;
};

}  // namespace loopfold::units
