#include "io/listing/register_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

/// More than the registers of any file, so that no list slides across a gap in the numbers.
constexpr std::int64_t gap_in_positions = std::int64_t{1} << 32;

/// Names without numbers follow each other in the machine's order.
bool is_successor(const std::string& before, const std::string& name) {
  const auto number = io::parse_integer(number_in(before));
  if (!number || *number >= infinity) {
    return number_in(name).empty();
  }
  return with_number(before, std::to_string(*number + 1)) == name;
}

}  // namespace

RegisterPool::RegisterPool(const io::Source& source, const std::vector<RegisterFile>& files,
                           const Views& views)
    : files_(files), views_(views) {
  std::int64_t position = 0;
  for (int file = 0; file < count(files); ++file) {
    for (const std::string& name : files[file].registers) {
      const auto [entry, is_new] = by_name_.try_emplace(key_of(name), count(registers));
      if (!is_new) {
        source.fail(fmt::format("the machine's registers {} and {} are one and the same",
                                io::quote(registers[entry->second].name), io::quote(name)));
      }
      const bool follows = !registers.empty() && registers.back().file == file &&
                           is_successor(registers.back().name, name);
      position += follows ? 1 : gap_in_positions;
      const RegisterName found = resolve(name);
      registers.push_back({name, file, position,
                           found.has_number ? std::optional(found.view->family) : std::nullopt});
    }
  }
}

std::string RegisterPool::key_of(const std::string& name) const {
  return io::lower_case(resolve(name).identity);
}

std::optional<int> RegisterPool::find(const std::string& name) const {
  const auto entry = by_name_.find(key_of(name));
  return entry == by_name_.end() ? std::nullopt : std::optional(entry->second);
}

bool RegisterPool::suits(const Register& entry, int real) const {
  return registers[real].file == entry.file &&
         (!entry.is_view || registers[real].family == resolve(entry.names.front()).view->family);
}

std::vector<std::vector<int>> RegisterPool::rows_for(const Body& body,
                                                     const std::vector<Term>& list) const {
  assert(!list.empty());
  std::vector<std::int64_t> places;
  for (const Term& member : list) {
    if (const auto real = find(body.registers[member.reg].names.front())) {
      places.push_back(registers[*real].position);
    }
  }
  const bool is_typed = places.size() == list.size();
  std::vector<std::vector<int>> rows;
  for (const RealRegister& first : registers) {
    std::vector<int> row;
    for (int at = 0; at < count(list) && at == count(row); ++at) {
      const std::int64_t wanted = first.position + (is_typed ? places[at] - places[0] : at);
      const auto real = std::ranges::lower_bound(registers, wanted, {}, &RealRegister::position);
      const auto index = static_cast<int>(real - registers.begin());
      if (real != registers.end() && real->position == wanted &&
          suits(body.registers[list[at].reg], index)) {
        row.push_back(index);
      }
    }
    if (row.size() == list.size()) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

}  // namespace loopfold::listing
