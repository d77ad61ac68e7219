// The text of one input file, as every reader sees it: UTF-8 with `\n` line ends, whatever it was
// saved as. Readers keep byte offsets, which become lines and columns only when something fails.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "loopfold/io.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::io {

/// The values that a number may take, both ends included.
struct Range {
  std::int64_t least = 0;
  std::int64_t most = model::max_magnitude;
};

inline constexpr Range non_negative{0, model::max_magnitude};
inline constexpr Range positive{1, model::max_magnitude};
inline constexpr Range any_sign{-model::max_magnitude, model::max_magnitude};
inline constexpr Range any_time{-model::max_time, model::max_time};
/// For what a result claims, which may be a saturated sum.
inline constexpr Range any_figure{-(std::int64_t{1} << 62), std::int64_t{1} << 62};

using NoteHandler = std::function<void(const std::string&)>;

class Source {
 public:
  /// Throws on bytes that are not text, and on more than `max_file_bytes` of them.
  Source(std::string path, std::string_view bytes, NoteHandler on_note = {});
  explicit Source(const Document& document, NoteHandler on_note = {})
      : Source(document.path, document.bytes, std::move(on_note)) {}

  const std::string& path() const { return path_; }
  std::string_view text() const { return text_; }
  /// The file's name without folder and extension; empty when the text came from no file.
  std::string stem() const;

  /// `file:line:column`, where the column counts characters.
  std::string place(std::size_t offset) const;
  /// Throws `Error("file:line:column: cause")`.
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
  /// Throws `Error("file: cause")`.
  [[noreturn]] void fail(std::string_view cause) const;

  /// Tells the user of something assumed or passed over. Finding a place takes a pass over the
  /// text, so a reader gives each kind of note only a few times.
  void note(std::size_t offset, std::string_view text) const;
  void note(std::string_view text) const;

  /// The whole number that `token` spells (`3`, `+3`, `3.0`, `3e0`), or a failure at `offset`
  /// such as "distance must be at least 0, not -1".
  std::int64_t integer(std::size_t offset, std::string_view token, std::string_view what,
                       Range range) const;

 private:
  std::string path_;
  std::string text_;
  NoteHandler on_note_;
};

}  // namespace loopfold::io
