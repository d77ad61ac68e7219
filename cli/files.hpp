// Writing to streams and files, with every failure reported.
#pragma once

#include <exception>
#include <filesystem>
#include <string>
#include <string_view>

namespace loopfold::cli {

/// The reader of standard output has left, which needs no message.
struct ClosedPipe : std::exception {};

/// An open file, closed at the end of the scope.
class Descriptor {
 public:
  /// Takes the flags of `open`. Throws `Error`, naming `shown`.
  Descriptor(const std::filesystem::path& path, int flags, const std::string& shown);
  ~Descriptor();
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

/// Fills a closed standard stream's number, or an output file would get it and our messages too.
void reserve_standard_streams();

/// Throws an `Error` that says `path` cannot be written, for the cause that `errno` gives.
[[noreturn]] void fail_to_write(const std::string& path);

/// False, with `errno` set, if not all of the text was written.
bool write_all(int descriptor, std::string_view text);

/// To standard output. Throws `Error` or `ClosedPipe`.
void print(std::string_view text);

/// One line on standard error, after the program's name, with control characters escaped.
void tell(std::string_view kind, std::string_view message);

/// Whether both paths lead to one regular file. `-` is standard input.
bool same_file(const std::string& first, const std::string& second);

/// Whether saving one output would replace the other. An empty path is standard output.
bool outputs_collide(const std::string& first, const std::string& second);

/// Whether the path is, or would become, a regular file rather than a device or stream.
bool is_replaceable(const std::string& path);

/// Throws the `Error` that `save` is sure to meet, so that no search is spent first.
void check_writable(const std::string& path);

/// A regular file gets all of the text or stays as it was. Devices and pipes are written to, and
/// symbolic links are followed. Throws `Error`.
void save(const std::string& path, std::string_view text);

std::string lower_case(std::string text);

/// In lower case, with the dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace loopfold::cli
