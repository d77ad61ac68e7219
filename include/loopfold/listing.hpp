#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/io.hpp"
#include "loopfold/problem.hpp"

namespace loopfold {

namespace listing {
struct Body;
}  // namespace listing

/// A loop written as code (`mul g2 = g0, g1`), with the dependences derived from it.
struct Listing {
  Problem problem = {};                            ///< One operation per instruction, in order.
  std::shared_ptr<const listing::Body> body = {};  ///< The instructions, which `emit` rewrites.
  std::vector<std::string> notes = {};             ///< What `ReadOptions::on_note` would hear.
};

/// Reads a listing; `-` is standard input. `machine` is `st200` or the path of a machine file.
/// If it is empty, the listing's `.machine` line decides. Throws `Error` with file, line and cause.
LOOPFOLD_API Listing read_listing(const std::string& path, const std::string& machine = {});

/// The same for a listing in memory.
LOOPFOLD_API Listing parse_listing(const Document& document, const std::string& machine = {});
LOOPFOLD_API Listing parse_listing(std::string_view text, const std::string& machine = {});

}  // namespace loopfold
