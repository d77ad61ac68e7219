// The names of one kind of thing in a file, numbered in order of declaration.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "io/formats/source.hpp"

namespace loopfold::io {

class NameTable {
 public:
  /// `what` is the word for one of the things in messages, such as "operation".
  explicit NameTable(std::string_view what) : what_(what) {}

  /// The names of a problem's operations, resources or register files.
  template <typename Element>
  NameTable(std::string_view what, const std::vector<Element>& elements) : what_(what) {
    for (const Element& element : elements) {
      add(element.name, 0);
    }
  }

  // The index points into `entries_`, whose elements a move leaves in place and a copy does not.
  // Moving a deque allocates, so it may throw.
  NameTable(const NameTable&) = delete;
  NameTable& operator=(const NameTable&) = delete;
  NameTable(NameTable&&) = default;  // NOLINT(performance-noexcept-move-constructor)
  NameTable& operator=(NameTable&&) = default;
  ~NameTable() = default;

  /// Returns the new name's number. Fails at `offset` on an empty or duplicate name.
  int declare(const Source& source, std::size_t offset, std::string_view name);
  /// Declares `wanted`, or if that is taken `wanted_2`, `wanted_3` and so on, and returns it.
  std::string declare_unused(std::string_view wanted);

  bool empty() const { return entries_.empty(); }
  std::optional<int> find(std::string_view name) const;
  /// Fails at `offset` with `unknown(name)`.
  int resolve(const Source& source, std::size_t offset, std::string_view name) const;
  /// The message for a name that is not in the table, with a suggestion.
  std::string unknown(std::string_view name) const;

 private:
  struct Entry {
    std::string name;
    std::size_t offset = 0;
    int last_suffix = 1;
  };

  int add(std::string_view name, std::size_t offset);

  std::string what_;
  std::deque<Entry> entries_;
  std::unordered_map<std::string_view, int> index_;
};

}  // namespace loopfold::io
