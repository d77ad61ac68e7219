#include "solver/engines/packing/repacking.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::packing {

Repacking::Repacking(Bins bins, std::uint64_t seed)
    : bins_(std::move(bins)), random_(seed), barred_until_(bins_.schedule().starts.size()) {
  reset();
}

void Repacking::reset() {
  Amounts ones{};
  ones.fill(1);
  weights_.assign(bins_.size(), ones);
  overfull_.clear();
  for (int bin = 0; bin < bins_.size(); ++bin) {
    if (bins_.is_overfull(bin)) {
      overfull_.push_back(bin);
    }
  }
  fewest_overfull_ = count(overfull_);
  last_gain_ = rounds_;
}

void Repacking::squeeze(Time bins, Budget& budget) {
  do {
    // Dropping a slot that the circuits were placed with can push their members onto each other.
    const int first = bins_.size() > bins_.placed() ? bins_.placed() : 0;
    std::pair emptiest{0, first};
    for (int bin = first; bin < bins_.size(); ++bin) {
      emptiest = std::max(emptiest, {overload(Amounts{} - bins_.excess(bin)), bin});
    }
    bins_.remove(emptiest.second, budget);
  } while (bins_.size() > bins && !budget.exhausted());
  reset();
}

bool Repacking::run(Time most_bins, Budget& budget) {
  while (!overfull_.empty() && !bins_.has_overflowed() && budget.spend(run_round())) {
    if (count(overfull_) < fewest_overfull_) {
      fewest_overfull_ = count(overfull_);
      last_gain_ = rounds_;
    } else if (bins_.size() < most_bins &&
               rounds_ - last_gain_ > tuning::repacking_patience * bins_.size()) {
      bins_.add(static_cast<int>(std::min<Time>(
          1 + count(overfull_) / tuning::overfull_per_added_bin, most_bins - bins_.size())));
      reset();
    }
    if (++rounds_ % tuning::repacking_fading_rounds == 0) {
      for (Amounts& weights : weights_) {
        std::ranges::transform(weights, weights.begin(), [](std::int16_t weight) {
          return static_cast<std::int16_t>((weight + 1) / 2);
        });
      }
    }
  }
  return overfull_.empty() || bins_.has_overflowed();
}

void Repacking::consider(int op, int bin, Exchange& best) {
  const int home = bins_.bin_of(op);
  const Amounts home_without = bins_.excess(home) - bins_.demand(op);
  const Amounts there_with = bins_.excess(bin) + bins_.demand(op);
  const int present =
      overload(bins_.excess(home), weights_[home]) + overload(bins_.excess(bin), weights_[bin]);
  const auto weigh = [&](int other, const Amounts& back) {
    const int price = overload(home_without + back, weights_[home]) +
                      overload(there_with - back, weights_[bin]) - present;
    if (price > best.price || back == bins_.demand(op) || !bins_.admits(op, bin) ||
        (other >= 0 && (barred_until_[other] > rounds_ || bins_.circuits().joins(op, other) ||
                        !bins_.admits(other, home)))) {
      return;
    }
    best.ties = price < best.price ? 1 : best.ties + 1;
    if (random_.pick(best.ties) == 0) {
      best = {price, op, bin, other, best.ties};
    }
  };
  weigh(-1, {});
  for (const int other : bins_.contents(bin)) {
    weigh(other, bins_.demand(other));
  }
}

void Repacking::make(const Exchange& exchange) {
  const int home = bins_.bin_of(exchange.op);
  assert(home != exchange.bin && bins_.is_overfull(home));
  for (const auto& [op, bin] : {std::pair(exchange.op, exchange.bin), {exchange.other, home}}) {
    if (op >= 0) {
      bins_.move(op, *bins_.circuits().start_in(op, bin, bins_.schedule()));
      barred_until_[op] = rounds_ + 1 + random_.pick(tuning::repacking_barred_rounds);
    }
  }
  std::erase_if(overfull_, [&](int bin) { return bin == exchange.bin || !bins_.is_overfull(bin); });
  if (bins_.is_overfull(exchange.bin)) {
    overfull_.push_back(exchange.bin);
  }
}

std::int64_t Repacking::run_round() {
  constexpr std::int16_t heaviest = 4000;
  const int home = overfull_[random_.pick(count(overfull_))];
  const std::vector<int>& contents = bins_.contents(home);
  const int seen = std::min(bins_.size(), tuning::bins_per_round);
  const int movers = std::min(count(contents), tuning::movers_per_round);
  const int first_mover = random_.pick(count(contents));
  Exchange best;
  std::int64_t work = 30;
  for (int step = 0, bin = random_.pick(bins_.size()); step < seen; ++step) {
    bin = bin + 1 == bins_.size() ? 0 : bin + 1;
    for (int mover = 0; mover < movers && bin != home; ++mover) {
      const int op = contents[(first_mover + mover) % count(contents)];
      if (barred_until_[op] <= rounds_) {
        consider(op, bin, best);
      }
    }
    work += movers * (2 + count(bins_.contents(bin)));
  }
  if (best.price <= 0) {
    make(best);
  }
  for (std::size_t lane = 0; best.price >= 0 && lane < Amounts{}.size(); ++lane) {
    std::int16_t& weight = weights_[home][lane];
    weight =
        static_cast<std::int16_t>(weight + (bins_.excess(home)[lane] > 0 && weight < heaviest));
  }
  return work;
}

}  // namespace loopfold::packing
