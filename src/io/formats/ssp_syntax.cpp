// A recursive-descent parser for SSP. As in MLIR, each operation may be in the custom or the
// generic form. Only modules nest, and `max_nesting` bounds them.
#include "io/formats/ssp_syntax.hpp"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/ssp_generic.hpp"
#include "io/formats/ssp_tokens.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io::ssp {
namespace {

enum class Form { custom, generic };

class Parser {
 public:
  explicit Parser(const Source& source) : source_(source), tokens_(source) {}

  File file() {
    for (int scope = add_scope(no_scope); !tokens_.at_end();) {
      scope = passed_split() ? add_scope(no_scope) : scope;
      module_member(scope, 0);
    }
    return std::move(file_);
  }

 private:
  /// `// -----` splits a test file into independent parts.
  bool passed_split() const {
    const std::size_t from = tokens_.last_end();
    return source_.text().substr(from, tokens_.offset() - from).find("\n// -----") !=
           std::string_view::npos;
  }

  int add_scope(int outer) {
    tokens_.count_item();
    file_.outer_scopes.push_back(outer);
    return static_cast<int>(file_.outer_scopes.size()) - 1;
  }

  /// Takes the operation's name, which is given with its dialect, if it comes next.
  std::optional<Form> keyword(std::string_view name) {
    if (tokens_.sees("\"")) {
      return tokens_.accept(fmt::format("\"{}\"", name)) ? std::optional(Form::generic)
                                                         : std::nullopt;
    }
    const bool found =
        tokens_.accept_word(name.substr(name.find('.') + 1)) || tokens_.accept_word(name);
    return found ? std::optional(Form::custom) : std::nullopt;
  }

  /// A module, a library or a graph. `member` reads one operation of it. Returns its name.
  std::string container(Form form, const std::function<void()>& member) {
    const auto region = [&] {
      while (!tokens_.accept("}")) {
        member();
      }
    };
    if (form == Form::generic) {
      return parse_generic(tokens_, region).symbol.text;
    }
    std::string name = tokens_.optional_symbol().text;
    if (tokens_.accept_word("attributes")) {
      tokens_.bracketed("{", "}");
    }
    tokens_.expect("{");
    region();
    tokens_.skip_annotations();
    return name;
  }

  void module_member(int scope, int depth) {
    const std::size_t offset = tokens_.offset();
    if (const auto form = keyword("ssp.instance")) {
      instance(*form, offset, scope);
    } else if (const auto types = library()) {
      share(*types, scope);
    } else if (const auto module_form = keyword("builtin.module")) {
      if (depth >= max_nesting) {
        source_.fail(offset, too_deep());
      }
      const int inner = add_scope(scope);
      name_scope(inner, container(*module_form, [&] { module_member(inner, depth + 1); }));
    } else if (tokens_.sees("#")) {  // An alias, such as `#loc1 = loc(...)`.
      tokens_.take(tokens_.rest().find('\n'));
    } else {
      tokens_.fail_expecting(depth > 0 ? "'ssp.instance' or '}'" : "'ssp.instance'");
    }
  }

  void name_scope(int scope, const std::string& name) {
    if (!name.empty()) {
      file_.inner_scopes.try_emplace({file_.outer_scopes[scope], name}, scope);
    }
  }

  void share(const Library& library, int scope) {
    const auto add = [&](const std::vector<Type>& types, Scoped<Type>& shared) {
      for (const Type& type : types) {
        const std::string name = library.name + "::" + type.name.text;
        if (const auto [first, is_new] = shared.try_emplace({scope, name}, type); !is_new) {
          source_.fail(type.name.offset,
                       fmt::format("duplicate type {}, first declared at {}", quote(name),
                                   source_.place(first->second.name.offset)));
        }
      }
    };
    if (!library.name.empty()) {
      add(library.operator_types, file_.operator_types);
      add(library.resource_types, file_.resource_types);
    }
  }

  Type type(Form form) {
    if (form == Form::generic) {
      const std::size_t offset = tokens_.offset();
      GenericOperation generic = parse_generic(tokens_);
      if (generic.symbol.text.empty()) {
        source_.fail(offset, "the type has no 'sym_name'");
      }
      return {std::move(generic.symbol), std::move(generic.properties)};
    }
    Type found{tokens_.symbol(), tokens_.properties()};
    tokens_.skip_annotations();
    return found;
  }

  /// The `library` or `resource` block that comes next, if one does.
  std::optional<Library> library() {
    const std::size_t offset = tokens_.offset();
    const auto of_operators = keyword("ssp.library");
    const auto form = of_operators ? of_operators : keyword("ssp.resource");
    if (!form) {
      return std::nullopt;
    }
    tokens_.count_item();
    Library library{.is_resource_block = !of_operators};
    library.name = container(*form, [&] {
      if (const auto operator_form = keyword("ssp.operator_type")) {
        library.operator_types.push_back(type(*operator_form));
      } else if (const auto resource_form = keyword("ssp.resource_type")) {
        library.resource_types.push_back(type(*resource_form));
      } else {
        tokens_.fail_expecting("'operator_type', 'resource_type' or '}'");
      }
    });
    if (library.name.size() > max_shared_text_bytes) {
      source_.fail(offset, fmt::format("the library's name is longer than the limit of {} bytes",
                                       max_shared_text_bytes));
    }
    return library;
  }

  Operand operand() {
    if (!tokens_.sees("%") && !tokens_.sees("@")) {
      tokens_.fail_expecting("a %value or an @operation");
    }
    const bool is_value = tokens_.sees("%");
    return {is_value, is_value ? tokens_.value("#") : tokens_.symbol(), tokens_.properties()};
  }

  Node node() {
    tokens_.count_item();
    Node node{tokens_.offset()};
    while (tokens_.sees("%")) {
      node.results.push_back(tokens_.value(":"));
      if (!tokens_.accept(",")) {
        tokens_.expect("=");
        break;
      }
    }
    const auto form = keyword("ssp.operation");
    if (!form) {
      tokens_.fail_expecting(node.results.empty() ? "'operation' or '}'" : "'operation'");
    }
    if (form == Form::generic) {
      GenericOperation generic = parse_generic(tokens_);
      node.type = generic.type.text.empty() ? Name{node.offset} : std::move(generic.type);
      node.symbol = std::move(generic.symbol);
      node.operands = std::move(generic.operands);
      node.uses = std::move(generic.uses);
      node.properties = std::move(generic.properties);
      return node;
    }
    tokens_.expect("<");
    node.type = tokens_.sees(">") ? Name{tokens_.offset()} : tokens_.reference();
    tokens_.expect(">");
    node.symbol = tokens_.optional_symbol();
    tokens_.expect("(");
    tokens_.list(")", [&] { node.operands.push_back(operand()); });
    if (tokens_.accept_word("uses")) {
      tokens_.expect("[");
      tokens_.list("]", [&] { node.uses.push_back(tokens_.reference()); });
    }
    node.properties = tokens_.properties();
    tokens_.skip_annotations();
    return node;
  }

  void instance_region(Instance& instance) {
    while (!tokens_.accept("}")) {
      if (auto types = library()) {
        instance.libraries.push_back(std::move(*types));
      } else if (const auto form = keyword("ssp.graph")) {
        container(*form, [&] {
          if (std::ssize(instance.nodes) >= model::max_operations) {
            source_.fail(tokens_.offset(), too_many(model::max_operations, "operations"));
          }
          instance.nodes.push_back(node());
        });
      } else {
        tokens_.fail_expecting("'library', 'resource', 'graph' or '}'");
      }
    }
  }

  void instance(Form form, std::size_t offset, int scope) {
    if (std::ssize(file_.instances) >= model::max_operations) {
      source_.fail(offset, too_many(model::max_operations, "instances"));
    }
    Instance instance{.offset = offset, .scope = scope};
    if (form == Form::generic) {
      GenericOperation generic = parse_generic(tokens_, [&] { instance_region(instance); });
      instance.name = std::move(generic.symbol.text);
      instance.kind = generic.problem_kind.text.empty() ? Name{offset} : generic.problem_kind;
      instance.properties = std::move(generic.properties);
    } else {
      instance.name = tokens_.sees("\"") ? tokens_.string() : tokens_.optional_symbol().text;
      if (!tokens_.accept_word("of") || !tokens_.sees("\"")) {
        tokens_.fail_expecting("the kind of problem, as in 'of \"ModuloProblem\"'");
      }
      instance.kind = {tokens_.offset(), tokens_.string()};
      instance.properties = tokens_.properties();
      tokens_.expect("{");
      instance_region(instance);
      tokens_.skip_annotations();
    }
    const int inner = add_scope(scope);
    name_scope(inner, instance.name);
    for (const Library& types : instance.libraries) {
      share(types, inner);
    }
    file_.instances.push_back(std::move(instance));
  }

  const Source& source_;
  Tokens tokens_;
  File file_;
};

}  // namespace

File parse(const Source& source) {
  File file = Parser(source).file();
  if (file.instances.empty()) {
    source.fail("the file holds no 'ssp.instance'");
  }
  NameTable names("instance");
  for (Instance& instance : file.instances) {
    // A lone instance may stay without a name; among several, each needs one to be chosen by.
    const bool needs_name = instance.name.empty() && file.instances.size() > 1;
    instance.name = names.declare_unused(needs_name ? "instance" : instance.name);
  }
  return file;
}

}  // namespace loopfold::io::ssp
