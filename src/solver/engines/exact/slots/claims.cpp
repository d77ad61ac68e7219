#include "solver/engines/exact/slots/claims.hpp"

#include <algorithm>
#include <span>

namespace loopfold::exact {
namespace {

void append_claims(int item, std::span<const Use> table, std::vector<Claim>& claims) {
  for (const auto& [resource, amount, offset, cycles] : table) {
    for (Time slot = offset; slot < offset + cycles; ++slot) {
      claims.push_back({item, resource, static_cast<int>(slot), amount});
    }
  }
}

std::int64_t amount_held(std::span<const Use> table, const Claim& claim) {
  const auto use = std::ranges::find_if(table, [&](const Use& candidate) {
    return candidate.resource == claim.resource && candidate.offset <= claim.offset &&
           claim.offset < candidate.offset + candidate.cycles;
  });
  return use == table.end() ? 0 : use->amount;
}

std::int64_t held_in_every_mode(const Footprints& footprints, int task, const Claim& claim) {
  std::int64_t least = claim.amount;
  for (int mode = 0; footprints.modes(task) > 1 && mode < footprints.modes(task); ++mode) {
    if (footprints.fits_alone(task, mode)) {
      least = std::min(least, amount_held(footprints.of(task, mode), claim));
    }
  }
  return least;
}

}  // namespace

std::vector<Claim> make_claims(const Problem& tasks, const Footprints& footprints) {
  std::vector<Claim> claims;
  for (int task = 0; task < count(tasks.operations); ++task) {
    const int first = count(claims);
    int usable = 0;
    while (usable + 1 < footprints.modes(task) && !footprints.fits_alone(task, usable)) {
      ++usable;
    }
    append_claims(task, footprints.of(task, usable), claims);
    for (Claim& claim : std::span(claims).subspan(first)) {
      claim.amount = held_in_every_mode(footprints, task, claim);
    }
  }
  int item = count(tasks.operations);
  for (int task = 0; task < count(tasks.operations); ++task) {
    for (int mode = 0; mode < count(tasks.operations[task].alternatives); ++mode) {
      const int first = count(claims);
      append_claims(item++, footprints.of(task, mode), claims);
      for (Claim& claim : std::span(claims).subspan(first)) {
        claim.amount -= held_in_every_mode(footprints, task, claim);
      }
    }
  }
  std::erase_if(claims, [](const Claim& claim) { return claim.amount == 0; });
  return claims;
}

}  // namespace loopfold::exact
