#include "solver/bounds/head_tail.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {

Time HeadTailBound::operator()(std::span<const Job> jobs, std::int64_t capacity) {
  if (jobs.empty()) {
    return -infinity;
  }
  assert(capacity > 0 && std::ranges::is_sorted(jobs, {}, &Job::head));
  // The clock ticks `capacity` times a cycle, so that one tick serves one unit of work.
  Wide clock = 0;
  Wide end = -Wide{infinity} * capacity;
  const auto serve_until = [&](Wide until) {
    while (!waiting_.empty() && clock < until) {
      Job& job = waiting_.front();
      if (clock + job.work > until) {
        job.work -= static_cast<std::int64_t>(until - clock);
        break;
      }
      clock += job.work;
      end = std::max(end, clock + Wide{job.tail} * capacity);
      std::ranges::pop_heap(waiting_, {}, &Job::tail);
      waiting_.pop_back();
    }
    clock = until;
  };
  for (const Job& job : jobs) {
    serve_until(Wide{job.head} * capacity);
    if (!waiting_.empty() && waiting_.front().tail == job.tail &&
        waiting_.front().work < infinity) {
      waiting_.front().work += job.work;
    } else {
      waiting_.push_back(job);
      std::ranges::push_heap(waiting_, {}, &Job::tail);
    }
  }
  serve_until(Wide{infinity} * infinity);
  assert(waiting_.empty());
  if (end == saturate(end)) {
    return ceil_div(saturate(end), capacity);
  }
  return saturate(end / capacity + (end % capacity > 0 ? 1 : 0));
}

}  // namespace loopfold::bounds
