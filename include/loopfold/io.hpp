#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/error.hpp"
#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"
#include "loopfold/solve.hpp"

// Reading and writing files. Every function throws `Error` with the file, place and cause.
// Writers return UTF-8 text that ends in a newline.
namespace loopfold {

/// `graphml` and `listing` are only read.
enum class Format { json, dzn, graphml, ssp, listing, dot };

/// The format's name, spelled like its enumerator. It ends in a null character.
LOOPFOLD_API std::string_view to_string(Format format);
/// The reverse of `to_string`.
LOOPFOLD_API Format parse_format(std::string_view name);

/// The format that a path's extension stands for, in any case.
LOOPFOLD_API std::optional<Format> format_of_path(std::string_view path);

/// A file's bytes, kept so that standard input can be parsed more than once.
struct Document {
  /// Names the file in messages, suggests its format and locates its companions. May be empty.
  std::string path = {};
  std::string bytes = {};  ///< UTF-8, UTF-16, UTF-32 or Latin-1, with any line ends.
};

/// The path `-` is standard input.
LOOPFOLD_API Document read_document(const std::string& path);

struct ReadOptions {
  std::optional<Format> format = {};  ///< Absent: by extension, or else by content.
  std::string resources = {};         ///< GraphML's resource file. Empty: found beside the graph.
  std::string instance = {};          ///< Which loop, in a file with several.
  std::string machine = {};           ///< For a listing or DOT: a file or a built-in name.
  /// Hears what a reader assumed or passed over, each time with the file and place. It is called on
  /// the thread that reads.
  std::function<void(const std::string&)> on_note = {};
  /// Replaces the problem's, so that a file with delays and no clock of its own can be read.
  std::optional<double> clock_period = {};
};

/// The format that `parse_problem` reads the document in.
LOOPFOLD_API Format detect_format(const Document& document, const ReadOptions& options = {});

/// These three return a valid problem. One with no name of its own takes its file's.
LOOPFOLD_API Problem read_problem(const std::string& path, const ReadOptions& options = {});
LOOPFOLD_API Problem parse_problem(const Document& document, const ReadOptions& options = {});
LOOPFOLD_API Problem parse_problem(std::string_view text, const ReadOptions& options = {});

/// As `json`, `dzn`, `ssp` or `dot`. Throws, saying what, if `dzn` or `ssp` would lose something.
LOOPFOLD_API std::string write_problem(const Problem& problem, Format format);

/// A well-formed result that does not fit its problem, such as a schedule with a missing, repeated
/// or unknown operation. To someone checking the result it is a failed check, not bad input.
class LOOPFOLD_API MismatchError : public Error {
 public:
  using Error::Error;
};

/// Another tool's result needs only `ii` and `schedule`. An omitted `length`, `stages`,
/// `objective_value` or entry of `max_live` is `Result::unclaimed`, and an omitted `max_live` is
/// empty.
LOOPFOLD_API Result read_result(const std::string& path, const Problem& problem);
LOOPFOLD_API Result parse_result(const Document& document, const Problem& problem);
LOOPFOLD_API Result parse_result(std::string_view text, const Problem& problem);

/// The solution in an SSP file, as a result that claims only its schedule. Absent when the file
/// carries none. Throws `MismatchError` when it carries part of one.
LOOPFOLD_API std::optional<Result> carried_result(const Document& document,
                                                  const ReadOptions& options = {});

/// One loop of a file that may hold several. Its functions outlive the document, may run on any
/// thread, and return or throw what `parse_problem` and `carried_result` would.
struct Instance {
  std::string name = {};  ///< As `ReadOptions::instance` takes it.
  std::function<Problem()> problem = {};
  std::function<std::optional<Result>()> carried_result = {};
};

/// Every loop, in one pass over the file. Empty for the formats that hold one loop a file.
LOOPFOLD_API std::vector<Instance> parse_instances(const Document& document,
                                                   const ReadOptions& options = {});

enum class JsonLayout { indented, one_line };

LOOPFOLD_API std::string write_result(const Problem& problem, const Result& result,
                                      JsonLayout layout = JsonLayout::indented);
LOOPFOLD_API std::string write_bound(const Problem& problem, const Bound& bound,
                                     JsonLayout layout = JsonLayout::indented);

/// The problem as SSP, carrying the schedule. Throws like `write_problem`.
LOOPFOLD_API std::string write_ssp(const Problem& problem, const Schedule& schedule);
/// The same for a document's problem. An SSP document keeps all its other text.
LOOPFOLD_API std::string write_ssp(const Document& document, const ReadOptions& options,
                                   const Schedule& schedule);

}  // namespace loopfold
