#include "solver/engines/exact/slots/spans.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

bool is_constant(const DistanceMatrix& matrix, const Span& span) {
  return matrix.least(span.birth, span.death) + matrix.least(span.death, span.birth) == 0 &&
         span.shortest % matrix.subproblem.ii == 0;
}

// Gives each span the other's death, if neither can then be negative and that makes more sure.
bool exchange_deaths(const DistanceMatrix& matrix, Span& one, Span& other) {
  const Time ii = matrix.subproblem.ii;
  const Time first = matrix.least(one.birth, other.death);
  const Time second = matrix.least(other.birth, one.death);
  const Time offsets = one.offset + other.offset;
  const Time gain = first + second + offsets - one.shortest - other.shortest;
  if (one.size != other.size || gain < 0) {
    return false;
  }
  const Time second_offset = ceil_div(-second, ii) * ii;
  const Span longer{one.birth, other.death, offsets - second_offset, one.size,
                    first + offsets - second_offset};
  const Span shorter{other.birth, one.death, second_offset, one.size, second + second_offset};
  if (longer.shortest < 0 ||
      (gain == 0 && !is_constant(matrix, longer) && !is_constant(matrix, shorter))) {
    return false;
  }
  assert(shorter.shortest >= 0 && longer.offset % ii == 0);
  one = longer;
  other = shorter;
  return true;
}

}  // namespace

Spans join_lifetimes(const DistanceMatrix& matrix, int file) {
  Spans spans;
  for (const auto& [birth, death, own_file, size, value] : matrix.lifetimes) {
    if (own_file == file) {
      assert(size > 0 && matrix.least(birth, death) >= 0);
      spans.varying.push_back({birth, death, 0, size, matrix.least(birth, death)});
    }
  }
  const auto set_aside = [&](Span& span) {
    if (is_constant(matrix, span)) {
      spans.always_live += std::exchange(span.size, 0) * (span.shortest / matrix.subproblem.ii);
    }
  };
  std::ranges::for_each(spans.varying, set_aside);
  bool changed = true;
  for (int pass = 0; pass < tuning::most_joining_passes && std::exchange(changed, false); ++pass) {
    for (Span& one : spans.varying) {
      for (Span& other : spans.varying) {
        if (&one != &other && one.size > 0 && exchange_deaths(matrix, one, other)) {
          set_aside(one);
          set_aside(other);
          changed = true;
        }
      }
    }
    std::erase_if(spans.varying, [](const Span& span) { return span.size == 0; });
  }
  return spans;
}

}  // namespace loopfold::exact
