#include "solver/engines/reordering/claims.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "solver/core/footprint.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::reordering {
namespace {

struct Field {
  int word = 0;
  unsigned shift = 0;
  unsigned bits = 0;  // Without the guard.
};

std::vector<Field> lay_out(const std::vector<Resource>& resources) {
  std::vector<Field> fields;
  Field next;
  for (const Resource& resource : resources) {
    next.bits = std::bit_width(static_cast<std::uint64_t>(resource.capacity));
    if (next.shift + next.bits >= 64) {
      next = {next.word + 1, 0, next.bits};
    }
    fields.push_back(next);
    next.shift += next.bits + 1;
  }
  return fields;
}

// Per resource, if every operation took each of its alternatives equally often.
std::vector<double> expected_loads(const Problem& problem, const Footprints& tables) {
  std::vector<double> loads(problem.resources.size());
  for (int op = 0; op < count(problem.operations); ++op) {
    for (int mode = 0; mode < tables.modes(op); ++mode) {
      for (const Use& use : tables.of(op, mode)) {
        loads[use.resource] += share_of(problem, use) / tables.modes(op);
      }
    }
  }
  return loads;
}

std::vector<Claim> pack(const Code& code, const std::vector<Field>& fields,
                        std::span<const Use> table) {
  std::map<int, Claim> claims;
  for (const Use& use : table) {
    const auto [word, shift, bits] = fields[use.resource];
    const auto amount = static_cast<std::uint64_t>(use.amount);
    const std::uint64_t guard = std::uint64_t{1} << bits;
    const auto room =
        static_cast<std::uint64_t>(code.order.problem.resources[use.resource].capacity);
    for (Time cycle = use.offset; cycle < use.offset + use.cycles; ++cycle) {
      const int cell = static_cast<int>(cycle) * code.words_per_cycle + word;
      Claim& claim = claims.try_emplace(cell, Claim{cell}).first->second;
      claim.amounts += amount << shift;
      claim.biased += (amount + guard - 1 - room) << shift;
      claim.guards |= guard << shift;
    }
  }
  std::vector<Claim> packed;
  std::ranges::transform(claims, std::back_inserter(packed),
                         [](const auto& entry) { return entry.second; });
  return packed;
}

}  // namespace

bool add_modes(Code& code, Budget& budget) {
  const Problem& problem = code.order.problem;
  const Footprints tables(problem, infinity);
  const std::vector<Field> fields = lay_out(problem.resources);
  const std::vector<double> loads = expected_loads(problem, tables);
  code.words_per_cycle =
      static_cast<int>(std::bit_ceil(fields.empty() ? 1U : fields.back().word + 1U));
  code.nodes.back().modes.emplace_back();
  for (int op = 0; op < code.order.size(); ++op) {
    Node& node = code.nodes[op];
    std::vector<std::pair<double, int>> usable;
    for (int mode = 0; mode < tables.modes(op); ++mode) {
      double contention = 0;
      for (const Use& use : tables.of(op, mode)) {
        if (use.offset + use.cycles > tuning::most_reordered_cells / code.words_per_cycle ||
            !budget.spend(20 * use.cycles)) {
          return false;
        }
        node.reach = std::max(node.reach, static_cast<int>(use.offset + use.cycles));
        code.table_cycles = std::max(code.table_cycles, static_cast<int>(use.offset + use.cycles));
        contention += share_of(problem, use) * loads[use.resource];
      }
      if (tables.fits_alone(op, mode)) {
        usable.emplace_back(contention, mode);
      }
    }
    std::ranges::sort(usable);
    for (const auto& [contention, mode] : usable) {
      node.modes.push_back({mode, pack(code, fields, tables.of(op, mode))});
    }
    if (node.modes.empty()) {
      return false;
    }
  }
  code.table_cycles = static_cast<int>(std::bit_ceil(static_cast<unsigned>(code.table_cycles)));
  return true;
}

}  // namespace loopfold::reordering
