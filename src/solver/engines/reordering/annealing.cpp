#include "solver/engines/reordering/annealing.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

#include "solver/core/real.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::reordering {
namespace {

// The logarithm is taken to be linear between powers of two, which is good to 0.06.
double draw_exponential(Random& random) {
  const auto bits = std::bit_cast<std::int64_t>(static_cast<double>(random.next() >> 12U | 1U));
  return std::numbers::ln2 * (1023 + 52 - static_cast<double>(bits) * 0x1p-52);
}

}  // namespace

// Each doubling is equally likely.
double draw_temperature(Random& random) {
  const double range = portable_log(tuning::most_heat / tuning::least_heat);
  return tuning::least_heat * portable_exp(range * random.pick(1025) / 1024);
}

Annealing::Annealing(int length, std::int64_t sweeps, double temperature, double fee)
    : length_(length),
      sweeps_left_(sweeps),
      settling_sweeps_(std::min<std::int64_t>(sweeps * tuning::settling_percent / 100,
                                              tuning::most_settling_sweeps)),
      fee_(fee),
      temperature_(temperature),
      cooling_(portable_exp(portable_log(tuning::last_heat / temperature_) /
                            static_cast<double>(sweeps))) {}

void Annealing::sweep(Sequence& sequence, Moves& moves, Random& random, Budget& budget) {
  const double temperature = sweeps_left_ <= settling_sweeps_ ? fee_ / 2 : temperature_;
  const bool is_whole = length_ == sequence.size();
  int place = 0;
  for (; place < length_ && budget.spend(sequence.take_work() + moves.take_work()); ++place) {
    const int most = std::min(is_whole ? length_ : length_ + 1 - place, sequence.size() / 2);
    for (int tries = 0; tries < tuning::moves_per_place; ++tries) {
      if (const std::span<const int> nodes = moves.draw(sequence, most, random); !nodes.empty()) {
        sequence.reorder(nodes, temperature * draw_exponential(random), fee_);
      }
    }
    if (sequence.code().nodes[sequence[0].node].may_hold_back) {
      const std::span<const int> nodes = moves.stay(sequence, most, random);
      sequence.reorder(nodes, temperature * draw_exponential(random), fee_, random.next());
    }
    sequence.advance();
  }
  if (!is_whole) {
    sequence.rewind(place);
  }
  temperature_ *= cooling_;
  --sweeps_left_;
}

}  // namespace loopfold::reordering
