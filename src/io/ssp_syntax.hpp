// The syntax tree of a file in CIRCT's SSP dialect. It holds every problem kind, so that a file
// can mix kinds, and it keeps offsets, so that a solution can be written into the original text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/source.hpp"

namespace loopfold::io::ssp {

/// `name<value>`.
struct Property {
  std::size_t offset = 0;
  std::string_view name;
  std::size_t value_offset = 0;
  std::string_view value;
};

/// `[name<value>, ...]`.
struct Properties {
  bool has_brackets = false;
  std::size_t offset = 0;  ///< Just inside the bracket, or where the brackets would go.
  std::vector<Property> list = {};
};

/// `%value`, with its sign, or `@symbol` or `@library::@symbol`, without theirs.
struct Name {
  std::size_t offset = 0;
  std::string text = {};
};

/// An `operator_type` or a `resource_type`.
struct Type {
  Name name;
  Properties properties;
};

/// A `library` or a `resource` block.
struct Library {
  std::size_t offset = 0;
  std::string name = {};
  std::vector<Type> operator_types = {};
  std::vector<Type> resource_types = {};
};

struct Operand {
  bool is_value = false;
  Name source;
  Properties properties;
};

struct Node {
  std::size_t offset = 0;
  std::vector<Name> results = {};
  Name type = {};
  Name symbol = {};
  std::vector<Operand> operands = {};
  std::vector<Name> uses = {};
  Properties properties = {};
};

struct Instance {
  std::size_t offset = 0;
  std::string name = {};  ///< Unique in the file.
  Name kind = {};
  Properties properties = {};
  std::vector<Library> libraries = {};
  std::vector<Node> nodes = {};
};

struct File {
  std::vector<Library> libraries;  ///< Those outside any instance.
  std::vector<Instance> instances;
};

/// The tree points into the source. It has at least one instance.
File parse(const Source& source);

}  // namespace loopfold::io::ssp
