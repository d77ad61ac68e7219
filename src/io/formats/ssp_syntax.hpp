// The syntax tree of a file in CIRCT's SSP dialect. It holds every problem kind, so that a file
// can mix kinds, and it keeps offsets, so that a solution can be written into the original text.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/formats/source.hpp"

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
  /// A new property goes here, between `open` and `close`.
  std::size_t offset = 0;
  std::string_view open = {};
  std::string_view close = {};
  bool needs_dialect = false;  ///< The generic form spells `t<0>` as `#ssp.t<0>`.
  std::vector<Property> list = {};
};

/// `%value`, with its sign, or `@symbol` or `@module::@library::@symbol`, without theirs.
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
  std::string name = {};
  std::vector<Type> operator_types = {};
  std::vector<Type> resource_types = {};
  bool is_resource_block = false;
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
  int scope = 0;
  Name kind = {};
  Properties properties = {};
  std::vector<Library> libraries = {};
  std::vector<Node> nodes = {};
};

/// By scope and name. A scope is a module, an instance, or a part of the file between `// -----`
/// lines.
template <typename Value>
using Scoped = std::map<std::pair<int, std::string>, Value>;

inline constexpr int no_scope = -1;

struct File {
  std::vector<int> outer_scopes;  ///< One per scope.
  Scoped<int> inner_scopes;       ///< Of the modules and instances that have a name.
  Scoped<Type> operator_types;    ///< Of the libraries that have a name, as `library::type`.
  Scoped<Type> resource_types;
  std::vector<Instance> instances;
};

/// The tree points into the source. It has at least one instance.
File parse(const Source& source);

}  // namespace loopfold::io::ssp
