// A listing as it is written, before names mean anything. Every part knows its offset in the file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/source.hpp"

namespace loopfold::listing::syntax {

struct Word {
  std::string text = {};
  std::size_t offset = 0;
};

struct Term {
  Word name = {};
  std::int64_t factor = 1;
};

struct Operand {
  enum class Kind { name, number, address };

  Kind kind = Kind::name;
  Word word = {};  ///< The name, the number as spelled, or the array, which may be empty.
  std::vector<Term> terms = {};
  std::optional<std::int64_t> constant = {};  ///< Absent for a name or a fraction.
};

struct Statement {
  std::optional<Word> label = {};  ///< On the same line.
  Word opcode = {};
  std::vector<Operand> targets = {};  ///< Before the `=`.
  std::vector<Operand> sources = {};
};

struct Label {
  Word name = {};
  std::size_t statement = 0;  ///< The one that follows it.
};

struct File {
  std::optional<Word> name = {};  ///< The directives `.name`, `.machine` and `.index`.
  std::optional<Word> machine = {};
  std::optional<Word> index = {};
  std::vector<Label> labels = {};
  std::vector<Statement> statements = {};
};

File parse(const io::Source& source);

/// The text without comments, and with plain characters for those that word processors and East
/// Asian keyboards put in their place. Every offset stays as it was.
std::string plain_text(const io::Source& source);

}  // namespace loopfold::listing::syntax
