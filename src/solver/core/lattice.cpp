#include "solver/core/lattice.hpp"

#include <numeric>
#include <utility>

namespace loopfold {

std::vector<Lattice> find_lattices(const Problem& problem, const Footprints& footprints, Time ii) {
  std::vector<Lattice> lattices(problem.resources.size());
  std::vector<Wide> busy(problem.resources.size());
  for (int op = 0; op < count(problem.operations); ++op) {
    for (const Use& use :
         footprints.modes(op) == 1 ? footprints.of(op, 0) : std::span<const Use>{}) {
      Lattice& lattice = lattices[use.resource];
      if (2 * use.amount > problem.resources[use.resource].capacity && lattice.step != 1) {
        busy[use.resource] += use.cycles;
        lattice.step = std::gcd(lattice.step, use.cycles);
        lattice.members.push_back({op, use.offset});
      }
    }
  }
  std::vector<Lattice> found;
  for (int resource = 0; resource < count(lattices); ++resource) {
    if (Lattice& lattice = lattices[resource]; (busy[resource] == ii || busy[resource] == ii - 1) &&
                                               lattice.step > 1 && count(lattice.members) > 1) {
      lattice.has_gap = busy[resource] < ii;
      found.push_back(std::move(lattice));
    }
  }
  return found;
}

}  // namespace loopfold
