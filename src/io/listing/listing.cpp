// The public functions on listings: they find the machine, and leave the rest to the builder.
#include "loopfold/listing.hpp"

#include <filesystem>
#include <utility>

#include "io/formats/file_names.hpp"
#include "io/listing/builder.hpp"

namespace loopfold::listing {
namespace {

void require_instructions(const io::Source& source, const syntax::File& file) {
  if (file.statements.empty()) {
    source.fail("the listing has no instructions");
  }
}

Machine machine_for(const io::Source& source) {
  const auto name = syntax::machine_named_in(source);
  if (!name) {
    require_instructions(source, syntax::parse(source, {}));
    source.fail(
        "a listing needs a machine: give --machine st200 or --machine FILE.json, or add a line "
        "such as '.machine st200'");
  }
  const auto path = io::path_named(source.path()).parent_path() / io::path_named(name->text);
  auto machine = path == "-" ? std::nullopt : find_machine(name->text, io::name_of_path(path));
  if (!machine) {
    source.fail(name->offset, no_such_machine(name->text));
  }
  return std::move(*machine);
}

}  // namespace

Listing read(const io::Source& source, const std::string& machine) {
  const Machine found = machine.empty() ? machine_for(source) : machine_of_option(machine);
  syntax::File file = syntax::parse(source, found);
  require_instructions(source, file);
  return build(source, std::move(file), found);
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
