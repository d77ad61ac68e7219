// Changing a problem in C. Only what would corrupt memory is checked here; `validate` checks the
// rest when the problem is used.
#pragma once

#include <fmt/core.h>

#include <exception>
#include <optional>
#include <utility>
#include <vector>

#include "api/c/handles.hpp"

namespace loopfold::c {

/// Applies `change`, which returns an index. The handle keeps the first failure.
template <typename Change>
int edit(loopfold_problem* handle, Change change) noexcept {
  if (handle == nullptr || handle->failure) {
    return LOOPFOLD_NONE;
  }
  try {
    return change(handle->problem);
  } catch (...) {
    handle->failure = std::current_exception();
    return LOOPFOLD_NONE;
  }
}

template <typename Element>
Element& element_at(std::vector<Element>& list, int index, const char* noun) {
  if (index < 0 || index >= std::ssize(list)) {
    throw Error(fmt::format("there is no {} with index {}", noun, index));
  }
  return list[index];
}

template <typename Element>
int append(std::vector<Element>& list, Element element) {
  list.push_back(std::move(element));
  return static_cast<int>(list.size()) - 1;
}

template <typename Number>
std::optional<Number> unless_none(Number number) {
  return number == LOOPFOLD_NONE ? std::nullopt : std::optional(number);
}

inline std::vector<int> list_of(const int* elements, int count, const char* parameter) {
  if (count < 0) {
    throw Error(fmt::format("the count of {} is negative", parameter));
  }
  return count == 0 ? std::vector<int>{}
                    : std::vector(required(elements, parameter), elements + count);
}

/// Applies `change` to one operation.
template <typename Change>
int edit_operation(loopfold_problem* problem, int operation, Change change) {
  return edit(problem, [&](Problem& target) {
    return change(element_at(target.operations, operation, "operation"));
  });
}

}  // namespace loopfold::c
