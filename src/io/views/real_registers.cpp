#include "io/views/real_registers.hpp"

#include <cassert>
#include <set>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/register_views.hpp"
#include "io/views/shown.hpp"
#include "io/views/spelling.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {

RealRegisters::RealRegisters(const Problem& problem, const listing::Body& body,
                             const Schedule& schedule)
    : problem_(problem), body_(body), schedule_(schedule) {
  assert(body.has_real_registers && body.instructions.size() == schedule.starts.size());
}

RegisterPlan RealRegisters::plan() const {
  RegisterPlan plan{.is_real = true};
  const std::vector<bool> is_live_in = listing::live_in_registers(body_);
  std::set<std::string> homes;
  for (int reg = 0; reg < count(body_.registers); ++reg) {
    const listing::Register& entry = body_.registers[reg];
    const std::string& name = entry.names.front();
    if (is_live_in[reg]) {
      plan.live_in.push_back(name);
    }
    if (!entry.writers.empty() && (!entry.is_assigned || !entry.home.empty())) {
      plan.live_out.push_back(name);
    }
    if (!entry.home.empty() && !entry.is_view &&
        io::lower_case(entry.home) != io::lower_case(name)) {
      plan.homes.emplace_back(name, entry.home);
    }
    homes.insert(entry.home);
  }
  std::set<std::pair<int, int>> used;
  for (const Occupant& occupant : occupants(problem_, schedule_)) {
    used.emplace(occupant.file, occupant.index);
  }
  for (const auto& [index, real] : used) {
    const RegisterFile& file = problem_.register_files[index];
    if (plan.demands.empty() || plan.demands.back().file != file.name) {
      plan.demands.push_back({file.name, 0, count(file.registers)});
    }
    ++plan.demands.back().needed;
    if (!homes.contains(file.registers[real])) {
      plan.clobbered.push_back(file.registers[real]);
    }
  }
  return plan;
}

std::string RealRegisters::register_for(const listing::Term& value) const {
  const listing::Register& entry = body_.registers[value.reg];
  if (!entry.is_assigned) {
    return entry.is_view ? "" : entry.home;
  }
  const listing::Write& write = body_.write_of(value);
  const int index = schedule_.registers[value.writer][write.result];
  return problem_.register_files[write.file].registers[index];
}

std::string RealRegisters::spell(const Issue& issue, const Block& block) const {
  const auto name_of = [&](const std::string& typed, const listing::Term& value) {
    const std::string real = register_for(value);
    if (real.empty() || !body_.registers[value.reg].is_view) {
      return real.empty() ? typed : real;
    }
    return listing::with_number(typed, listing::number_in(real));
  };
  return instruction_text(body_, issue.op, issue.iteration - block.counter, name_of);
}

}  // namespace loopfold::views
