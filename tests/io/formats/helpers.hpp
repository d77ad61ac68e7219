// Sample files, edits to them, and the messages that the edits cause.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <ostream>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/io.hpp"
#include "support/describe.hpp"
#include "support/paths.hpp"

namespace loopfold {

inline void PrintTo(const Problem& problem, std::ostream* out) {
  *out << testing::describe(problem);
}

}  // namespace loopfold

namespace loopfold::testing {

inline std::string sample_path(std::string_view name) {
  return (source_folder() / "tests/io/files" / name).string();
}

inline std::string sample(std::string_view name) { return read_document(sample_path(name)).bytes; }

/// Replaces every occurrence, of which there must be one.
inline std::string edited(std::string text, std::string_view from, std::string_view to) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

template <typename Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const MismatchError& error) {
    return std::string("mismatch: ") + error.what();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

inline std::string read_error(const Document& document, const ReadOptions& options = {}) {
  return error_of([&] { parse_problem(document, options); });
}

inline std::vector<std::string> notes_on(const Document& document, ReadOptions options = {}) {
  std::vector<std::string> notes;
  options.on_note = [&notes](const std::string& note) { notes.push_back(note); };
  parse_problem(document, options);
  return notes;
}

inline Time least_ii(const Problem& problem) {
  const Result result = solve(problem, {.objective = Objective::none});
  EXPECT_EQ(result.status, Status::optimal);
  return result.schedule.value().ii;
}

/// An edit to a sample, and the message that it causes.
struct BadEdit {
  std::string_view from;
  std::string_view to;
  std::string_view message;
};

class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directory(path_); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  std::string write(std::string_view name, std::string_view bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return (path_ / name).string();
  }

 private:
  std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                ("loopfold-io-" + std::to_string(std::random_device()()));
};

}  // namespace loopfold::testing
