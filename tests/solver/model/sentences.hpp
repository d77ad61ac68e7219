#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace loopfold::testing {

using Sentences = std::vector<std::string>;

inline ::testing::AssertionResult mentions(const Sentences& sentences, std::string_view part) {
  const auto has_part = [&](const std::string& one) { return one.find(part) != std::string::npos; };
  if (std::ranges::any_of(sentences, has_part)) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure()
         << "no '" << part << "' in " << ::testing::PrintToString(sentences);
}

}  // namespace loopfold::testing
