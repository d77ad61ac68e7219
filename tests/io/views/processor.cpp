#include "processor.hpp"

#include <functional>
#include <stdexcept>

namespace loopfold::testing {

Texts split(const std::string& text, const std::string& separators) {
  Texts parts;
  for (auto at = text.find_first_not_of(separators); at != std::string::npos;) {
    const auto end = text.find_first_of(separators, at);
    parts.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return parts;
}

std::uint64_t symbol(const std::string& name, std::uint64_t salt) {
  return std::hash<std::string>{}(name + "/" + std::to_string(salt));
}

void Processor::apply(const Effect& effect, Time done) {
  ++state.executed[effect.opcode];
  for (const auto& [name, value] : effect.results) {
    write(name, value, done);
  }
  if (effect.writeback) {
    write(effect.writeback->first, effect.writeback->second, done == 0 ? 0 : now + 1);
  }
  for (const auto& [place, value] : effect.stores) {
    require(cell_ready_[place] < done || done == 0, "stores out of order");
    cell_ready_[place] = done;
    state.memory[place] = value;
  }
}

void Processor::write(const std::string& name, std::uint64_t value, Time done) {
  const std::string reg = identity(name);
  require(register_ready_[reg] < done || done == 0, "writes " + name + " out of order");
  register_ready_[reg] = done;
  state.registers[reg] = value;
}

std::uint64_t Processor::read(const std::string& name) {
  const std::string reg = identity(name);
  require(register_ready_[reg] <= now, "reads " + name + " too early");
  const auto known = state.registers.find(reg);
  return known == state.registers.end() ? symbol(reg) : known->second;
}

std::uint64_t Processor::load(const Cell& place) {
  require(cell_ready_[place] <= now, "loads too early");
  const auto known = state.memory.find(place);
  return known == state.memory.end() ? symbol(place.first, place.second) : known->second;
}

void Processor::require(bool holds, const std::string& fault) const {
  if (!holds) {
    throw std::runtime_error("cycle " + std::to_string(now) + ": " + fault);
  }
}

}  // namespace loopfold::testing
