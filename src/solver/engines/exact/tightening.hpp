// Raises distances with the resources. Whatever lies between two nodes must pass through each
// resource, so Jackson's bound on that work is a distance too. Only one iteration is counted,
// so with a parametric matrix a refutation at one II holds for every smaller II as well.
#pragma once

#include <vector>

#include "solver/bounds/head_tail.hpp"
#include "solver/core/budget.hpp"
#include "solver/engines/exact/distance_matrix.hpp"

namespace loopfold::exact {

class Tightening {
 public:
  Tightening(const Workload& workload, DistanceMatrix& matrix, Budget& budget);

  /// Raises the distances from the zero node, and back to it. False if that refutes the matrix. An
  /// ended budget only makes it do less.
  bool windows();

 private:
  struct Work {
    int node;
    Time offset;
    Time end;
    std::int64_t amount;
  };

  /// At most, for all its work.
  [[nodiscard]] Time cycles_to_serve(int resource) const;
  bool raise_around(int node, graph::Direction direction);

  DistanceMatrix& matrix_;
  Budget& budget_;
  std::vector<std::vector<Work>> work_;  // Per resource.
  std::vector<std::int64_t> capacities_;
  bounds::HeadTailBound bound_;
  std::vector<Time> least_;
  std::vector<bounds::Job> jobs_;
  int raised_ = 0;
};

}  // namespace loopfold::exact
