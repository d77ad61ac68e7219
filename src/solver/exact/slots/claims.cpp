#include "solver/exact/slots/claims.hpp"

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

std::int64_t held_in_every_mode(const Footprints& footprints, int holder, const Claim& claim) {
  std::int64_t least = claim.amount;
  for (int mode = 0; footprints.modes(holder) > 1 && mode < footprints.modes(holder); ++mode) {
    if (footprints.is_usable(holder, mode)) {
      least = std::min(least, amount_held(footprints.of(holder, mode), claim));
    }
  }
  return least;
}

}  // namespace

std::vector<Claim> make_claims(const Problem& holders, const Footprints& footprints) {
  std::vector<Claim> claims;
  for (int holder = 0; holder < count(holders.operations); ++holder) {
    const int first = count(claims);
    int usable = 0;
    while (usable + 1 < footprints.modes(holder) && !footprints.is_usable(holder, usable)) {
      ++usable;
    }
    append_claims(holder, footprints.of(holder, usable), claims);
    for (Claim& claim : std::span(claims).subspan(first)) {
      claim.amount = held_in_every_mode(footprints, holder, claim);
    }
  }
  int item = count(holders.operations);
  for (int holder = 0; holder < count(holders.operations); ++holder) {
    for (int mode = 0; mode < count(holders.operations[holder].alternatives); ++mode) {
      const int first = count(claims);
      append_claims(item++, footprints.of(holder, mode), claims);
      for (Claim& claim : std::span(claims).subspan(first)) {
        claim.amount -= held_in_every_mode(footprints, holder, claim);
      }
    }
  }
  std::erase_if(claims, [](const Claim& claim) { return claim.amount == 0; });
  return claims;
}

}  // namespace loopfold::exact
