// Tells a file's format from its extension or, failing that, from how its text begins.
#include <array>
#include <utility>

#include "io/formats/file_names.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/scanner.hpp"
#include "io/formats/text.hpp"

namespace loopfold {

std::optional<Format> format_of_path(std::string_view path) {
  constexpr auto extensions = std::to_array<std::pair<std::string_view, Format>>({
      {".json", Format::json},
      {".dzn", Format::dzn},
      {".graphml", Format::graphml},
      {".mlir", Format::ssp},
      {".ssp", Format::ssp},
      {".loop", Format::listing},
      {".s", Format::listing},
      {".asm", Format::listing},
      {".lst", Format::listing},
      {".dot", Format::dot},
      {".gv", Format::dot},
  });
  const std::string extension = io::lower_case(io::name_of_path(io::path_named(path).extension()));
  for (const auto& [known, format] : extensions) {
    if (extension == known) {
      return format;
    }
  }
  return std::nullopt;
}

namespace io {
namespace {

/// `[strict] digraph [name] {`. A listing's instruction has no brace in those places.
bool starts_as_dot(const Source& source) {
  Scanner scanner(source, {"//", "#"});
  std::string word = lower_case(scanner.word());
  word = word == "strict" ? lower_case(scanner.word()) : word;
  if (word != "digraph" && word != "graph") {
    return false;
  }
  scanner.word();
  return scanner.sees("{") || scanner.sees("\"") || scanner.sees("<");
}

Format format_of_content(const Source& source) {
  Scanner scanner(source, {"//", "%"});
  if (scanner.at_end()) {
    source.fail("the file is empty, or holds only comments");
  }
  if (starts_as_dot(source)) {
    return Format::dot;
  }
  if (scanner.accept("{") || scanner.accept("[")) {
    return Format::json;
  }
  if (scanner.accept("<")) {
    return Format::graphml;
  }
  if (scanner.sees("\"builtin.module\"") || scanner.sees("\"ssp.")) {
    return Format::ssp;
  }
  const bool is_alias = scanner.accept("#");
  const std::string_view word = scanner.word();
  if (word.starts_with("ssp.") || word == "module" || word == "builtin.module" ||
      (is_alias && source.text().find("ssp.instance") != std::string_view::npos)) {
    return Format::ssp;
  }
  // A listing's lines start with an instruction, never with an assignment.
  return !is_alias && !word.empty() && scanner.accept("=") ? Format::dzn : Format::listing;
}

}  // namespace

Format detect_format(const Source& source, const ReadOptions& options) {
  const auto format = options.format ? options.format : format_of_path(source.path());
  return format ? *format : format_of_content(source);
}

}  // namespace io
}  // namespace loopfold
