// A thread of its own redraws the line, so the clock moves while a search has nothing new to say.
// Carriage returns and spaces do the drawing, which every terminal understands.
#include "status_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "files.hpp"

namespace loopfold::cli {
namespace {

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

StatusLine::StatusLine(bool wanted, std::chrono::milliseconds delay, Describe describe)
    : describe_(std::move(describe)) {
  if (!wanted || isatty(STDERR_FILENO) == 0) {
    return;
  }
  try {
    thread_ = std::thread([this, delay] { keep_drawing(delay); });
  } catch (const std::system_error&) {
    return;  // The work can do without the line.
  }
}

StatusLine::~StatusLine() {
  if (!thread_.joinable()) {
    return;
  }
  {
    const auto lock = hold();
    finished_ = true;
    wipe();
  }
  wake_.notify_one();
  thread_.join();
}

void StatusLine::wipe() {
  if (drawn_ > 0) {
    // Two more for the ^C that the terminal may have echoed.
    const std::size_t width = std::min(drawn_ + 2, terminal_columns() - 1);
    write_all(STDERR_FILENO, '\r' + std::string(width, ' ') + '\r');
    drawn_ = 0;
  }
}

void StatusLine::keep_drawing(std::chrono::milliseconds delay) {
  const auto start = std::chrono::steady_clock::now();
  auto lock = hold();
  while (!wake_.wait_for(lock, delay, [this] { return finished_; })) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::string line = describe_(elapsed.count());
    line.resize(std::min(std::max(line.size(), drawn_), terminal_columns() - 1), ' ');
    write_all(STDERR_FILENO, '\r' + line);
    drawn_ = line.size();
    delay = std::chrono::milliseconds(100);
  }
}

}  // namespace loopfold::cli
