#include "soak/lib/contenders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"

namespace loopfold::soak {
namespace {

void add_published_forms(std::vector<Contender>& all) {
  for (Contender contender : std::vector(all)) {
    const Method method = contender.options.method;
    const bool described =
        contender.relaxation
            ? contender.relaxation != BoundMethod::packing
            : method != Method::automatic && method != Method::ims && method != Method::lns;
    if (described) {
      contender.name = "published/" + contender.name;
      contender.options.published = true;
      all.push_back(contender);
    }
  }
}

std::vector<Contender> all_contenders() {
  std::vector<Contender> all = {
      {.name = "auto", .takes_everything = true, .must_close = true},
      {.name = "threads", .options = {.threads = 3}, .takes_everything = true, .must_close = true},
      {.name = "ims", .options = {.method = Method::ims}, .takes_everything = true},
      {.name = "lagrangian", .options = {.method = Method::lagrangian}},
      {.name = "bound/mii", .relaxation = BoundMethod::mii, .takes_everything = true},
      {.name = "bound/packing", .relaxation = BoundMethod::packing, .takes_everything = true},
      {.name = "bound/lagrangian", .relaxation = BoundMethod::lagrangian}};
  constexpr bool with_cbc = LOOPFOLD_WITH_CBC;
  if (with_cbc) {
    all.push_back({"lns", {.method = Method::lns}});
  }
  for (const Retiming retiming : {Retiming::gs, Retiming::clock, Retiming::edges, Retiming::hd}) {
    const std::string name(to_string(retiming));
    all.push_back({"dsp/" + name, {.method = Method::dsp, .retiming = retiming}});
    if (with_cbc) {
      all.push_back({"hybrid/" + name, {.method = Method::hybrid, .retiming = retiming}});
    }
  }
  for (const Formulation formulation : {Formulation::decomp, Formulation::decomp_plus,
                                        Formulation::direct, Formulation::direct_plus}) {
    const std::string name(to_string(formulation));
    if (with_cbc) {
      all.push_back({"ilp/" + name, {.method = Method::ilp, .formulation = formulation}});
    }
    all.push_back({"bound/lp/" + name, {.formulation = formulation}, BoundMethod::lp});
    all.push_back({"bound/colgen/" + name, {.formulation = formulation}, BoundMethod::colgen});
  }
  add_published_forms(all);
  std::ranges::sort(all, {}, &Contender::name);
  return all;
}

}  // namespace

std::vector<Contender> contenders(const std::vector<std::string>& names) {
  const std::vector<Contender> all = all_contenders();
  std::vector<Contender> chosen;
  for (const std::string& name : names) {
    const auto before = chosen.size();
    std::ranges::copy_if(all, std::back_inserter(chosen), [&](const Contender& contender) {
      return contender.name == name || contender.name.starts_with(name + "/");
    });
    if (chosen.size() == before) {
      throw Error(fmt::format("this build has no method '{}'", name));
    }
  }
  return names.empty() ? all : chosen;
}

}  // namespace loopfold::soak
