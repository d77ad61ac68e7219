// A listing without its comments.
#pragma once

#include <string>

#include "io/formats/source.hpp"
#include "io/listing/machine.hpp"

namespace loopfold::listing::syntax {

/// The text without comments, and with plain characters for those that word processors and East
/// Asian keyboards put in their place. Every offset stays as it was, and a newline is added.
///
/// `;;` stays where it surely ends a bundle. Where it may as well open a comment, `;` stays. A
/// comment that reads as an instruction gets a note. With `machine` null, `;;` is only a comment.
std::string plain_text(const io::Source& source, const Machine* machine);

}  // namespace loopfold::listing::syntax
