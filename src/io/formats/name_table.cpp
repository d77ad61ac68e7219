#include "io/formats/name_table.hpp"

#include <fmt/core.h>

#include "io/formats/encoding.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::io {

int NameTable::add(std::string_view name, std::size_t offset) {
  const int number = static_cast<int>(entries_.size());
  entries_.push_back({std::string(name), offset});
  index_.emplace(entries_.back().name, number);
  return number;
}

int NameTable::declare(const Source& source, std::size_t offset, std::string_view name) {
  if (name.empty()) {
    source.fail(offset, fmt::format("the {} has an empty name", what_));
  }
  if (!is_utf8(name)) {
    source.fail(offset, fmt::format("the name {} is not valid Unicode", quote(name)));
  }
  if (const auto earlier = find(name)) {
    source.fail(offset, fmt::format("duplicate {} {}, first declared at {}", what_, quote(name),
                                    source.place(entries_[*earlier].offset)));
  }
  if (std::ssize(entries_) >= model::max_operations) {
    source.fail(offset, too_many(model::max_operations, what_ + "s"));
  }
  return add(name, offset);
}

std::string NameTable::declare_unused(std::string_view wanted) {
  std::string name(wanted);
  if (const auto taken = find(wanted)) {
    while (find(name)) {
      name = fmt::format("{}_{}", wanted, ++entries_[*taken].last_suffix);
    }
  }
  add(name, 0);
  return name;
}

std::optional<int> NameTable::find(std::string_view name) const {
  const auto found = index_.find(name);
  return found == index_.end() ? std::nullopt : std::optional(found->second);
}

int NameTable::resolve(const Source& source, std::size_t offset, std::string_view name) const {
  const auto number = find(name);
  if (!number) {
    source.fail(offset, unknown(name));
  }
  return *number;
}

std::string NameTable::unknown(std::string_view name) const {
  std::vector<std::string_view> known;
  known.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    known.emplace_back(entry.name);
  }
  return unknown_name(what_, name, known);
}

}  // namespace loopfold::io
