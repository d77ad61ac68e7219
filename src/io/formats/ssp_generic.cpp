// Releases of MLIR differ in whether attributes stand before the region or after it, and releases
// of CIRCT in whether an operation's name is a symbol or a string. All of these are read.
#include "io/formats/ssp_generic.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "io/formats/text.hpp"

namespace loopfold::io::ssp {
namespace {

class GenericParser {
 public:
  explicit GenericParser(Tokens& tokens) : tokens_(tokens) {}

  GenericOperation parse(const std::function<void()>& region) {
    tokens_.expect("(");
    tokens_.list(")", [&] {
      if (!tokens_.sees("%")) {
        tokens_.fail_expecting("a %value");
      }
      operation_.operands.push_back({true, tokens_.value("#"), {}});
    });
    values_ = std::ssize(operation_.operands);
    operation_.properties = {tokens_.last_end(), " <{sspProperties = [", "]}>"};
    if (tokens_.accept("<")) {
      dictionary();
      tokens_.expect(">");
    }
    if (region) {
      open_region();
      region();
      tokens_.expect(")");
    }
    if (tokens_.sees("{")) {
      dictionary();
    }
    skip_signature();
    operation_.properties.needs_dialect = true;
    return std::move(operation_);
  }

 private:
  void open_region() {
    tokens_.expect("(");
    tokens_.expect("{");
    if (tokens_.accept("^")) {
      tokens_.word();
      tokens_.expect(":");
    }
  }

  void skip_signature() {
    tokens_.expect(":");
    tokens_.bracketed("(", ")");
    tokens_.expect("->");
    if (!tokens_.accept_word("none")) {
      tokens_.bracketed("(", ")");
    }
    tokens_.skip_annotations();
  }

  void dictionary() {
    tokens_.expect("{");
    if (!std::exchange(has_dictionary_, true)) {
      operation_.properties = {tokens_.last_end(), "sspProperties = [",
                               tokens_.sees("}") ? "]" : "], "};
    }
    tokens_.list("}", [&] { attribute(); });
  }

  void attribute() {
    constexpr std::array<std::string_view, 2> binding = {"sspProperties", "dependences"};
    tokens_.count_item();
    const std::size_t offset = tokens_.offset();
    const std::string key = tokens_.sees("\"") ? tokens_.string() : std::string(tokens_.word());
    if (!tokens_.accept("=")) {
      return;
    }
    if (key == "sym_name" || key == "name") {
      operation_.symbol = name();
    } else if (key == "problemName") {
      operation_.problem_kind = name();
    } else if (key == "sspProperties") {
      properties(offset);
    } else if (key == "dependences") {
      tokens_.expect("[");
      tokens_.list("]", [&] { dependence(); });
    } else if (nearest(key, binding)) {
      tokens_.source().fail(offset, unknown_name("attribute", key, binding));
    } else {
      skip_value();
    }
  }

  Name name() {
    return tokens_.sees("\"") ? Name{tokens_.offset(), tokens_.string()} : tokens_.symbol();
  }

  void properties(std::size_t offset) {
    if (std::exchange(has_properties_, true)) {
      tokens_.source().fail(offset, "duplicate attribute 'sspProperties'");
    }
    tokens_.expect("[");
    operation_.properties = {tokens_.last_end(), "", tokens_.sees("]") ? "" : ", "};
    tokens_.list("]", [&] {
      if (tokens_.accept("#ssp.opr<")) {
        operation_.type = tokens_.reference();
        tokens_.expect(">");
      } else if (tokens_.accept("#ssp.rsrcs<")) {
        tokens_.expect("[");
        tokens_.list("]", [&] { operation_.uses.push_back(tokens_.reference()); });
        tokens_.expect(">");
      } else {
        operation_.properties.list.push_back(tokens_.property());
      }
    });
  }

  /// `#ssp.dependence<1 : [...]>` describes an operand, and `<2, @source : [...]>` adds one.
  void dependence() {
    tokens_.count_item();
    tokens_.expect("#ssp.dependence<");
    const std::size_t offset = tokens_.offset();
    auto index =
        tokens_.source().integer(offset, tokens_.number(), "an operand's index", non_negative);
    if (tokens_.accept(",")) {
      index = std::ssize(operation_.operands);
      operation_.operands.push_back({false, name(), {}});
    } else if (index >= values_ || index <= std::exchange(last_described_, index)) {
      tokens_.source().fail(offset,
                            fmt::format("operand {} is absent, or described out of order", index));
    }
    if (tokens_.accept(":")) {
      operation_.operands[index].properties = tokens_.properties();
    }
    tokens_.expect(">");
  }

  void skip_value() {
    constexpr std::string_view opening = "([{<";
    constexpr std::string_view closing = ")]}>";
    for (std::size_t depth = 0; depth > 0 || (!tokens_.sees(",") && !tokens_.sees("}"));) {
      if (tokens_.at_end()) {
        tokens_.fail_expecting("'}'");
      }
      if (tokens_.sees("\"")) {
        tokens_.string();
      } else if (!tokens_.accept("->") && !tokens_.accept(">=")) {
        const std::string_view token = tokens_.take(1);
        depth += opening.find(token) != std::string_view::npos ? 1 : 0;
        depth -= depth > 0 && closing.find(token) != std::string_view::npos ? 1 : 0;
      }
    }
  }

  Tokens& tokens_;
  GenericOperation operation_;
  std::int64_t values_ = 0;
  std::int64_t last_described_ = -1;
  bool has_dictionary_ = false;
  bool has_properties_ = false;
};

}  // namespace

GenericOperation parse_generic(Tokens& tokens, const std::function<void()>& region) {
  return GenericParser(tokens).parse(region);
}

}  // namespace loopfold::io::ssp
