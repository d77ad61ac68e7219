// Reads a file up to the size limit, and turns offsets into places.
#include "io/formats/source.hpp"

#include <fmt/core.h>
#ifndef _WIN32
#include <poll.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "io/formats/encoding.hpp"
#include "io/formats/file_names.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "loopfold/text.hpp"

namespace loopfold::io {
namespace {

std::string display_name(const std::string& path) {
  if (path.empty()) {
    return "<text>";
  }
  return path == "-" ? "<stdin>" : printable(path);
}

[[noreturn]] void refuse_size(const std::string& path) {
  throw Error(fmt::format("{}: the file is larger than the limit of {} MiB", display_name(path),
                          max_file_bytes >> 20));
}

[[noreturn]] void refuse_unreadable(const std::string& path, int code) {
  throw Error(fmt::format("{}: cannot read the file: {}", display_name(path),
                          std::generic_category().message(code)));
}

#ifdef _WIN32
bool wait_for_input(std::FILE* /*stream*/) { return false; }

// `fopen` would take the name in the local code page, not as UTF-8.
std::FILE* open_to_read(const std::string& path) {
  return _wfopen(path_named(path).c_str(), L"rb");
}
#else
// Whoever shares standard input may have made it non-blocking.
bool wait_for_input(std::FILE* stream) {
  pollfd readable{.fd = fileno(stream), .events = POLLIN, .revents = 0};
  return errno == EAGAIN && poll(&readable, 1, -1) >= 0;
}

std::FILE* open_to_read(const std::string& path) { return std::fopen(path.c_str(), "rb"); }
#endif

std::string read_stream(std::FILE* stream, const std::string& path) {
  std::string bytes;
  std::string block(std::size_t{1} << 16, '\0');
  while (std::feof(stream) == 0) {
    const std::size_t size = std::fread(block.data(), 1, block.size(), stream);
    if (std::ferror(stream) != 0) {
      if (!wait_for_input(stream)) {
        refuse_unreadable(path, errno);
      }
      std::clearerr(stream);
    }
    if (bytes.size() + size > max_file_bytes) {
      refuse_size(path);
    }
    bytes.append(block, 0, size);
  }
  return bytes;
}

struct FileCloser {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

std::string read_bytes(const std::string& path) {
  if (path == "-") {
    return read_stream(stdin, path);
  }
  if (path.empty() || path.find('\0') != std::string::npos) {
    throw Error(fmt::format("{} is not a file name", quote(path)));
  }
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(path_named(path), no_size);
      !no_size && size > max_file_bytes) {
    refuse_size(path);
  }
  const std::unique_ptr<std::FILE, FileCloser> file(open_to_read(path));
  if (!file) {
    refuse_unreadable(path, errno);
  }
  return read_stream(file.get(), path);
}

}  // namespace

Source::Source(std::string path, std::string_view bytes, NoteHandler on_note)
    : path_(std::move(path)), on_note_(std::move(on_note)) {
  if (bytes.size() > max_file_bytes) {
    refuse_size(path_);
  }
  Decoded decoded = decode(bytes);
  text_ = std::move(decoded.text);
  if (!decoded.fault.empty()) {
    fail(text_.size(), decoded.fault);
  }
}

std::string Source::stem() const {
  return path_ == "-" ? "" : printable(name_of_path(path_named(path_).stem()));
}

std::string Source::place(std::size_t offset) const {
  const std::string_view before = text().substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  return fmt::format("{}:{}:{}", display_name(path_), std::ranges::count(before, '\n') + 1,
                     std::ranges::count_if(line, starts_character) + 1);
}

void Source::fail(std::size_t offset, std::string_view cause) const {
  throw Error(fmt::format("{}: {}", place(offset), cause));
}

void Source::fail(std::string_view cause) const {
  throw Error(fmt::format("{}: {}", display_name(path_), cause));
}

void Source::note(std::size_t offset, std::string_view text) const {
  if (on_note_) {
    on_note_(fmt::format("{}: {}", place(offset), text));
  }
}

void Source::note(std::string_view text) const {
  if (on_note_) {
    on_note_(fmt::format("{}: {}", display_name(path_), text));
  }
}

std::int64_t Source::integer(std::size_t offset, std::string_view token, std::string_view what,
                             Range range) const {
  const auto value = parse_integer(token);
  if (!value) {
    fail(offset, fmt::format("{} must be a whole number, not {}", what, quote(token)));
  }
  if (*value < range.least) {
    fail(offset, fmt::format("{} must be at least {}, not {}", what, range.least, excerpt(token)));
  }
  if (*value > range.most) {
    fail(offset, fmt::format("{} must be at most {}, not {}", what, range.most, excerpt(token)));
  }
  return *value;
}

}  // namespace loopfold::io

namespace loopfold {

Document read_document(const std::string& path) { return {path, io::read_bytes(path)}; }

}  // namespace loopfold
