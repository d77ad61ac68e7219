#include "solver/engines/breakout/recolouring.hpp"

#include <algorithm>
#include <numeric>

#include "solver/core/tuning.hpp"

namespace loopfold::breakout {

Recolouring::Recolouring(State& state, Random& random)
    : state_(state),
      webs_(state.supernodes().webs()),
      random_(random),
      barred_until_(webs_.size()) {}

void Recolouring::keep_if_cheapest(std::int64_t price, const Change& change) {
  ties_ = price < best_price_ ? 1 : ties_ + (price == best_price_ ? 1 : 0);
  if (price <= best_price_ && random_.pick(ties_) == 0) {
    best_price_ = price;
    best_ = change;
  }
}

void Recolouring::consider_web(int web) {
  const int own = state_.registers()[web];
  const std::int64_t freed = state_.assign(web, -1);
  for (const int name : webs_[web].allowed) {
    if (name != own) {
      trial_.assign(1, {web, name});
      keep_if_cheapest(freed + state_.price_register(web, name), trial_);
    }
  }
  state_.assign(web, own);
}

// With the group's webs taken out, each row is priced as if they did not meet each other.
void Recolouring::consider_rows(const WebGroup& group, int web) {
  Change present;
  std::int64_t freed = 0;
  for (const int member : group.webs) {
    present.emplace_back(member, state_.registers()[member]);
    freed += state_.assign(member, -1);
  }
  for (const std::vector<int>& row : group.rows) {
    trial_.clear();
    std::int64_t price = freed;
    bool moves_web = false;
    for (int column = 0; column < count(row); ++column) {
      trial_.emplace_back(group.webs[column], row[column]);
      price += state_.price_register(group.webs[column], row[column]);
      moves_web = moves_web || (group.webs[column] == web && row[column] != present[column].second);
    }
    if (moves_web) {
      keep_if_cheapest(price, trial_);
    }
  }
  for (const auto& [member, name] : present) {
    state_.assign(member, name);
  }
}

std::int64_t Recolouring::find_move(int rule, std::int64_t round) {
  best_price_ = infinity;
  const std::vector<int> conflicted = rule >= state_.group_rule(0)
                                          ? webs_.groups()[rule - state_.group_rule(0)].webs
                                          : state_.webs_in(rule);
  for (const int web : conflicted) {
    if (barred_until_[web] > round) {
      continue;
    }
    consider_web(web);
    if (const std::vector<int>& groups = webs_[web].groups; !groups.empty()) {
      const WebGroup& group = webs_.groups()[groups[random_.pick(count(groups))]];
      if (count(group.rows) <= count(webs_[web].allowed) * tuning::rows_per_register) {
        consider_rows(group, web);
      }
    }
  }
  return best_price_;
}

void Recolouring::make_move(std::int64_t barred_until) {
  for (const auto& [web, name] : best_) {
    state_.assign(web, name);
    barred_until_[web] = barred_until;
  }
}

void Recolouring::assign_all() {
  std::vector<int> order(webs_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int web) {
    const int writer = state_.supernodes().web_values(web).front();
    return std::tuple(webs_[web].allowed.size() > 1, webs_[web].groups.empty(),
                      state_.place(state_.supernodes().values()[writer].front().node).slot, web);
  });
  for (const int web : order) {
    best_price_ = infinity;
    consider_web(web);
    make_move(0);
  }
}

}  // namespace loopfold::breakout
