// A file is saved by writing a sibling and renaming it over the target, which the system does in
// one step. Only what cannot be renamed over (devices, pipes, open descriptors) is written in
// place.
#include "files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <chrono>
#include <optional>
#include <system_error>

#include "loopfold/error.hpp"
#include "loopfold/text.hpp"
#include "signals.hpp"

namespace loopfold::cli {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

/// The regular file, perhaps a new one, at the end of `path`'s links. Absent for anything else.
std::optional<fs::path> replaceable_target(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) {
    if (errno != ENOENT) {
      fail_to_write(path);
    }
  } else if (S_ISDIR(status.st_mode)) {
    errno = EISDIR;
    fail_to_write(path);
  } else if (!S_ISREG(status.st_mode)) {
    return std::nullopt;
  }
  fs::path target = path;
  while (fs::is_symlink(target)) {
    // /dev/stdout and /dev/fd/3 lead here, and stand for a file that somebody holds open.
    if (fs::canonical(folder_of(target)).string().starts_with("/proc/")) {
      return std::nullopt;
    }
    target = folder_of(target) / fs::read_symlink(target);
  }
  return target;
}

void replace_file(const fs::path& target, std::string_view text, const std::string& shown) {
  const SignalsDeferred deferred;
  const fs::path draft =
      folder_of(target) / fmt::format(".loopfold-{}-{:x}", getpid(),
                                      std::chrono::steady_clock::now().time_since_epoch().count());
  const Descriptor file(draft, O_WRONLY | O_CREAT | O_EXCL, shown);
  struct stat old{};
  if (stat(target.c_str(), &old) == 0) {
    // Some file systems keep neither owner nor mode, and the text matters more.
    [[maybe_unused]] const int owned = fchown(file.number(), old.st_uid, old.st_gid);
    fchmod(file.number(), old.st_mode & ACCESSPERMS);
  }
  if (!write_all(file.number(), text) || fsync(file.number()) != 0 ||
      rename(draft.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    unlink(draft.c_str());
    errno = cause;
    fail_to_write(shown);
  }
}

bool is_open_as(const fs::path& path, int descriptor) {
  struct stat named{};
  struct stat opened{};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &opened) == 0 &&
         named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

/// Opening /dev/stdout anew would give it a position of its own, and what is printed later would
/// overwrite what was saved.
int open_or_share(const fs::path& path, int flags) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    const bool is_writable = (fcntl(stream, F_GETFL) & O_ACCMODE) != O_RDONLY;
    if (is_writable && is_open_as(path, stream) && !replaceable_target(path)) {
      return fcntl(stream, F_DUPFD_CLOEXEC, 0);
    }
  }
  return open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, DEFFILEMODE);
}

}  // namespace

Descriptor::Descriptor(const fs::path& path, int flags, const std::string& shown)
    : number_(open_or_share(path, flags)) {
  if (number_ < 0) {
    fail_to_write(shown);
  }
}

Descriptor::~Descriptor() { close(number_); }

void reserve_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) {
      // Opened the wrong way round, so that using the stream still fails.
      open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
}

void fail_to_write(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  throw Error(fmt::format("{}: cannot write: {}", path, cause));
}

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{.fd = descriptor, .events = POLLOUT, .revents = 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

void print(std::string_view text) {
  if (write_all(STDOUT_FILENO, text)) {
    return;
  }
  if (errno == EPIPE) {
    throw ClosedPipe();
  }
  fail_to_write("standard output");
}

void tell(std::string_view kind, std::string_view message) {
  write_all(STDERR_FILENO, fmt::format("loopfold: {}: {}\n", kind, printable(message)));
}

bool same_file(const std::string& first, const std::string& second) {
  const auto regular = [](const std::string& path, struct stat& status) {
    const int failed = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
    return failed == 0 && S_ISREG(status.st_mode);
  };
  struct stat one{};
  struct stat other{};
  return regular(first, one) && regular(second, other) && one.st_dev == other.st_dev &&
         one.st_ino == other.st_ino;
}

bool outputs_collide(const std::string& first, const std::string& second) {
  const auto one = first.empty() ? std::nullopt : replaceable_target(first);
  const auto other = second.empty() ? std::nullopt : replaceable_target(second);
  if (one && other) {
    return fs::weakly_canonical(fs::absolute(*one)) == fs::weakly_canonical(fs::absolute(*other));
  }
  if (!one && !other) {
    return false;
  }
  const std::string& stream = one ? second : first;
  const fs::path& replaced = one ? *one : *other;
  return stream.empty() ? is_open_as(replaced, STDOUT_FILENO) : same_file(replaced, stream);
}

bool is_replaceable(const std::string& path) { return replaceable_target(path).has_value(); }

void check_writable(const std::string& path) {
  const std::optional<fs::path> target = replaceable_target(path);
  if ((access(path.c_str(), W_OK) != 0 && errno != ENOENT) ||
      (target && access(folder_of(*target).c_str(), W_OK) != 0)) {
    fail_to_write(path);
  }
}

void save(const std::string& path, std::string_view text) {
  if (const std::optional<fs::path> target = replaceable_target(path)) {
    replace_file(*target, text, path);
    return;
  }
  const Descriptor stream(path, O_WRONLY | O_APPEND, path);
  if (!write_all(stream.number(), text)) {
    fail_to_write(path);
  }
}

std::string lower_case(std::string text) {
  for (char& letter : text) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return text;
}

std::string extension_of(const fs::path& path) { return lower_case(path.extension().string()); }

}  // namespace loopfold::cli
