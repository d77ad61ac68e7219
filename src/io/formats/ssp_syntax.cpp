// A recursive-descent parser for the custom assembly form of SSP, less the recursion: only modules
// nest, and a counter follows them. Attributes and locations say nothing about the problem.
#include "io/formats/ssp_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "io/formats/limits.hpp"
#include "io/formats/name_table.hpp"
#include "io/formats/scanner.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io::ssp {
namespace {

class Parser {
 public:
  explicit Parser(const Source& source) : source_(source), scanner_(source, {"//"}) {}

  File file() {
    std::vector<int> scopes = {add_scope(no_scope)};
    while (scopes.size() > 1 || !scanner_.at_end()) {
      const std::size_t offset = scanner_.offset();
      const bool in_module = scopes.size() > 1;
      if (!in_module && passed_split()) {
        scopes = {add_scope(no_scope)};
      }
      if (keyword("instance")) {
        file_.instances.push_back(instance(offset, scopes.back()));
      } else if (keyword("library") || keyword("resource")) {
        share(library(offset), scopes.back());
      } else if (scanner_.accept_word("module") || scanner_.accept_word("builtin.module")) {
        if (std::ssize(scopes) > max_nesting) {
          source_.fail(offset, too_deep());
        }
        scopes.push_back(open_module(scopes.back()));
      } else if (in_module && scanner_.accept("}")) {
        scopes.pop_back();
        skip_annotations();
      } else if (scanner_.sees("#")) {  // An alias, such as `#loc1 = loc(...)`.
        scanner_.take(scanner_.rest().find('\n'));
      } else if (scanner_.sees("\"")) {
        source_.fail(offset, "MLIR's generic form is not read; print the file in the custom form");
      } else {
        scanner_.fail_expecting(in_module ? "'ssp.instance' or '}'" : "'ssp.instance'");
      }
    }
    return std::move(file_);
  }

 private:
  /// `// -----` splits a test file into independent parts.
  bool passed_split() const {
    const std::size_t from = scanner_.last_end();
    return source_.text().substr(from, scanner_.offset() - from).find("\n// -----") !=
           std::string_view::npos;
  }

  int add_scope(int outer) {
    count_item();
    file_.outer_scopes.push_back(outer);
    return static_cast<int>(file_.outer_scopes.size()) - 1;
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

  bool keyword(std::string_view word) {
    return scanner_.accept_word(word) ||
           (scanner_.sees("ssp.") && scanner_.accept_word("ssp." + std::string(word)));
  }

  void count_item() {
    if (++items_ > max_file_items) {
      source_.fail(scanner_.offset(), too_many(max_file_items, "names and properties"));
    }
  }

  /// Calls `item` for each element of a list up to `close`. A comma may end the list.
  template <typename Item>
  void list(std::string_view close, Item item) {
    while (!scanner_.accept(close)) {
      item();
      if (!scanner_.accept(",") && !scanner_.sees(close)) {
        scanner_.fail_expecting(fmt::format("',' or '{}'", close));
      }
    }
  }

  std::string string() {
    const std::size_t offset = scanner_.offset();
    const std::string_view text = scanner_.rest();
    std::string value;
    for (std::size_t i = 1; i < text.size() && text[i] != '\n'; ++i) {
      if (text[i] == '"') {
        scanner_.take(i + 1);
        return value;
      }
      value += text[i] == '\\' ? escape(text, i) : text[i];
    }
    source_.fail(offset, "this string is never closed");
  }

  /// Leaves `at` on the last character of the escape that starts there.
  char escape(std::string_view text, std::size_t& at) const {
    constexpr std::string_view letters = "\"\\nt";
    constexpr std::string_view meanings = "\"\\\n\t";
    const std::string_view next = text.substr(at + 1, 2);
    if (!next.empty() && letters.find(next[0]) != std::string_view::npos) {
      ++at;
      return meanings[letters.find(next[0])];
    }
    unsigned byte = 0;
    if (std::from_chars(next.data(), next.data() + next.size(), byte, 16).ptr - next.data() != 2) {
      source_.fail(scanner_.offset() + at, "unknown escape in a string");
    }
    at += 2;
    return static_cast<char>(byte);
  }

  Name symbol() {
    count_item();
    const std::size_t offset = scanner_.offset();
    if (!scanner_.accept("@")) {
      scanner_.fail_expecting("a name that starts with '@'");
    }
    Name name{offset, scanner_.sees("\"") ? string() : std::string(scanner_.word())};
    if (name.text.empty()) {
      source_.fail(offset, "expected a name after '@'");
    }
    return name;
  }

  Name optional_symbol() { return scanner_.sees("@") ? symbol() : Name{}; }

  Name reference() {
    Name name = symbol();
    while (scanner_.accept("::")) {
      name.text += "::" + symbol().text;
    }
    return name;
  }

  /// Drops the `:2` of a definition and the `#1` of a use: all results have the same latency.
  Name value(std::string_view suffix) {
    count_item();
    const std::string_view text = scanner_.rest();
    std::size_t size = 1 + word_length(text.substr(1));
    while (size < text.size() && text[size] == '-') {
      size += 1 + word_length(text.substr(size + 1));
    }
    if (size == 1) {
      source_.fail(scanner_.offset(), "expected a name after '%'");
    }
    Name name{scanner_.offset(), std::string(scanner_.take(size))};
    if (scanner_.accept(suffix)) {
      const std::size_t offset = scanner_.offset();
      source_.integer(offset, scanner_.number(), "a result's number", non_negative);
    }
    return name;
  }

  /// Passes from an opening bracket to its partner, and returns the text between them.
  std::string_view bracketed(std::string_view open, std::string_view close) {
    const std::size_t offset = scanner_.offset();
    scanner_.expect(open);
    const std::size_t start = scanner_.offset();
    for (std::size_t depth = 0; depth > 0 || !scanner_.sees(close);) {
      if (scanner_.at_end()) {
        source_.fail(offset, fmt::format("this '{}' is never closed", open));
      }
      if (scanner_.sees("\"")) {
        string();
      } else if (const std::string_view token = scanner_.take(1); token == open) {
        ++depth;
      } else if (token == close) {
        --depth;
      }
    }
    const std::size_t end = std::max(start, scanner_.last_end());
    scanner_.expect(close);
    return source_.text().substr(start, end - start);
  }

  void skip_annotations() {
    if (scanner_.accept_word("attributes") || scanner_.sees("{")) {
      bracketed("{", "}");
    }
    if (scanner_.accept_word("loc")) {
      bracketed("(", ")");
    }
  }

  int open_module(int outer) {
    const int scope = add_scope(outer);
    if (scanner_.sees("@")) {
      file_.modules.try_emplace({outer, symbol().text}, scope);
    }
    if (scanner_.accept_word("attributes")) {
      bracketed("{", "}");
    }
    scanner_.expect("{");
    return scope;
  }

  Property property() {
    count_item();
    const std::size_t offset = scanner_.offset();
    scanner_.accept("#ssp.");
    const std::string_view name = scanner_.word();
    if (name.empty()) {
      scanner_.fail_expecting("a property such as 'latency<1>'");
    }
    const std::string_view value = bracketed("<", ">");
    return {offset, name, static_cast<std::size_t>(value.data() - source_.text().data()), value};
  }

  Properties properties() {
    if (!scanner_.accept("[")) {
      return {false, scanner_.last_end()};
    }
    Properties found{true, scanner_.last_end()};
    list("]", [&] { found.list.push_back(property()); });
    return found;
  }

  Library library(std::size_t offset) {
    count_item();
    Library library{optional_symbol().text};
    if (library.name.size() > max_shared_text_bytes) {
      source_.fail(offset, fmt::format("the library's name is longer than the limit of {} bytes",
                                       max_shared_text_bytes));
    }
    scanner_.expect("{");
    while (!scanner_.accept("}")) {
      if (keyword("operator_type")) {
        library.operator_types.push_back({symbol(), properties()});
      } else if (keyword("resource_type")) {
        library.resource_types.push_back({symbol(), properties()});
      } else {
        scanner_.fail_expecting("'operator_type', 'resource_type' or '}'");
      }
      skip_annotations();
    }
    skip_annotations();
    return library;
  }

  Operand operand() {
    if (!scanner_.sees("%") && !scanner_.sees("@")) {
      scanner_.fail_expecting("a %value or an @operation");
    }
    const bool is_value = scanner_.sees("%");
    return {is_value, is_value ? value("#") : symbol(), properties()};
  }

  Node node() {
    Node node{scanner_.offset()};
    while (scanner_.sees("%")) {
      node.results.push_back(value(":"));
      if (!scanner_.accept(",")) {
        scanner_.expect("=");
        break;
      }
    }
    if (!keyword("operation")) {
      scanner_.fail_expecting(node.results.empty() ? "'operation' or '}'" : "'operation'");
    }
    scanner_.expect("<");
    node.type = scanner_.sees(">") ? Name{scanner_.offset()} : reference();
    scanner_.expect(">");
    node.symbol = optional_symbol();
    scanner_.expect("(");
    list(")", [&] { node.operands.push_back(operand()); });
    if (scanner_.accept_word("uses")) {
      scanner_.expect("[");
      list("]", [&] { node.uses.push_back(reference()); });
    }
    node.properties = properties();
    skip_annotations();
    return node;
  }

  void graph(Instance& instance) {
    optional_symbol();
    scanner_.expect("{");
    while (!scanner_.accept("}")) {
      if (std::ssize(instance.nodes) >= model::max_operations) {
        source_.fail(scanner_.offset(), too_many(model::max_operations, "operations"));
      }
      instance.nodes.push_back(node());
    }
    skip_annotations();
  }

  Instance instance(std::size_t offset, int scope) {
    if (std::ssize(file_.instances) >= model::max_operations) {
      source_.fail(offset, too_many(model::max_operations, "instances"));
    }
    Instance instance{offset, scanner_.sees("\"") ? string() : optional_symbol().text, scope};
    if (!scanner_.accept_word("of") || !scanner_.sees("\"")) {
      scanner_.fail_expecting("'of \"ModuloProblem\"' or 'of \"CyclicProblem\"'");
    }
    instance.kind = {scanner_.offset(), string()};
    instance.properties = properties();
    scanner_.expect("{");
    while (!scanner_.accept("}")) {
      const std::size_t part = scanner_.offset();
      if (keyword("library") || keyword("resource")) {
        instance.libraries.push_back(library(part));
      } else if (keyword("graph")) {
        graph(instance);
      } else {
        scanner_.fail_expecting("'library', 'resource', 'graph' or '}'");
      }
    }
    skip_annotations();
    return instance;
  }

  const Source& source_;
  Scanner scanner_;
  std::size_t items_ = 0;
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
