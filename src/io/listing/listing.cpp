// The public functions on listings: they find the machine, and leave the rest to the builder.
#include "loopfold/listing.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <system_error>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/builder.hpp"

namespace loopfold::listing {
namespace {

Machine machine_for(const io::Source& source, const syntax::File& file, const std::string& option) {
  if (option.empty() && !file.machine) {
    source.fail(
        "a listing needs a machine: give --machine st200 or --machine FILE.json, or add a line "
        "such as '.machine st200'");
  }
  const std::string& name = option.empty() ? file.machine->text : option;
  if (auto machine = built_in_machine(name)) {
    return std::move(*machine);
  }
  const std::filesystem::path path = option.empty()
                                         ? std::filesystem::path(source.path()).parent_path() / name
                                         : std::filesystem::path(name);
  std::error_code ignored;
  if (option != "-" && !std::filesystem::exists(path, ignored)) {
    const std::string cause =
        fmt::format("machine {} is not a file, nor the built-in 'st200'", io::quote(name));
    if (option.empty()) {
      source.fail(file.machine->offset, cause);
    }
    throw Error(cause);
  }
  return parse_machine(io::Source(read_document(path.string())));
}

}  // namespace

Listing read(const io::Source& source, const std::string& machine) {
  const syntax::File file = syntax::parse(source);
  if (file.statements.empty()) {
    source.fail("the listing has no instructions");
  }
  return build(source, file, machine_for(source, file, machine));
}

}  // namespace loopfold::listing

namespace loopfold {

Listing parse_listing(const Document& document, const std::string& machine) {
  std::vector<std::string> notes;
  const io::Source source(document, [&notes](const std::string& note) { notes.push_back(note); });
  Listing result = listing::read(source, machine);
  result.notes = std::move(notes);
  return result;
}

Listing parse_listing(std::string_view text, const std::string& machine) {
  return parse_listing(Document{.bytes = std::string(text)}, machine);
}

Listing read_listing(const std::string& path, const std::string& machine) {
  return parse_listing(read_document(path), machine);
}

}  // namespace loopfold
