// Jackson's bound. Work that cannot begin before its head, and is followed by its tail, must pass
// through a resource. Letting it be split freely and always serving the longest tail is optimal.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::bounds {

struct Job {
  Time head = 0;
  Time tail = 0;
  std::int64_t work = 0;  ///< Amount times cycles; positive.
};

class HeadTailBound {
 public:
  /// The least time from head 0 to the end of the last tail, or `-infinity` without jobs.
  /// The jobs are sorted by head.
  Time operator()(std::span<const Job> jobs, std::int64_t capacity);

 private:
  std::vector<Job> waiting_;  // A heap, with the longest tail on top.
};

}  // namespace loopfold::bounds
