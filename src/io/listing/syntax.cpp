// The grammar, one line at a time:
//   line     = {label ":"} [opcode [operands "="] [operands]] | "." directive text
//   operand  = name | number | [name | number] "[" sum "]" | number "(" sum ")"
//   sum      = product {("+" | "-" | ",") product}, with at most one name in a product
#include "io/listing/syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <string_view>
#include <system_error>
#include <utility>

#include "io/formats/encoding.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::listing::syntax {
namespace {

constexpr std::array<std::string_view, 3> directive_names = {".name", ".machine", ".index"};
constexpr std::array directive_members = {&File::name, &File::machine, &File::index};

bool is_name_character(char c) {
  return io::is_letter(c) || io::is_digit(c) ||
         std::string_view("_.$%?@'").find(c) != std::string_view::npos ||
         static_cast<unsigned char>(c) >= 0x80U;
}

/// The digits of Arabic, Persian, Devanagari, Bengali, Thai and East Asian keyboards.
bool is_other_digit(char32_t code) {
  return std::ranges::any_of(std::u32string_view(U"\u0660\u06F0\u0966\u09E6\u0E50\uFF10"),
                             [code](char32_t zero) { return code >= zero && code <= zero + 9; });
}

template <typename Number, typename... Base>
std::optional<Number> spelled_number(std::string_view text, Base... base) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

class Parser {
 public:
  explicit Parser(const io::Source& source) : source_(source), text_(plain_text(source) + "\n") {}

  File parse_file() {
    for (; at_ < text_.size(); ++at_) {
      parse_line();
    }
    return std::move(file_);
  }

 private:
  /// Stops at the line's newline.
  void parse_line() {
    Statement statement;
    while (peek() != '\n') {
      Word word = name("an opcode or a label");
      if (accept(':')) {
        file_.labels.push_back({word, file_.statements.size()});
        statement.label = std::move(word);
      } else if (word.text.starts_with('.')) {
        parse_directive(word);
      } else {
        statement.opcode = std::move(word);
        parse_instruction(std::move(statement));
        return;
      }
    }
  }

  void parse_directive(const Word& directive) {
    const auto* known = std::ranges::find(directive_names, io::lower_case(directive.text));
    if (known == directive_names.end()) {
      source_.fail(directive.offset,
                   io::unknown_name("directive", directive.text, directive_names));
    }
    std::optional<Word>& value = file_.*directive_members[known - directive_names.begin()];
    if (value) {
      source_.fail(directive.offset, fmt::format("{} is given twice", *known));
    }
    if (peek() == '\n') {
      source_.fail(directive.offset, fmt::format("{} needs a value", *known));
    }
    if (&value == &file_.index) {
      value = name("the counter's name");
      expect_line_end("the end of the line");
      return;
    }
    const std::size_t start = std::exchange(at_, text_.find('\n', at_));
    // From the file itself, where a path or name keeps its own dashes and spaces.
    std::size_t end = start + io::trim(std::string_view(text_).substr(start, at_ - start)).size();
    while (end < source_.text().size() && !io::starts_character(source_.text()[end])) {
      ++end;
    }
    std::string_view text = source_.text().substr(start, end - start);
    if (text.size() > 2 && text.starts_with('"') && text.ends_with('"')) {
      text = text.substr(1, text.size() - 2);
    }
    value = Word{std::string(text), start};
  }

  void parse_instruction(Statement statement) {
    if (std::ssize(file_.statements) >= model::max_operations) {
      source_.fail(statement.opcode.offset, io::too_many(model::max_operations, "instructions"));
    }
    if (peek() == '=') {
      source_.fail(statement.opcode.offset, "the opcode comes first, as in 'mul g2 = g0, g1'");
    }
    if (peek() != '\n') {
      statement.sources = operands();
    }
    if (accept('=')) {
      statement.targets = std::exchange(statement.sources, operands());
    }
    expect_line_end("',' or the end of the line");
    file_.statements.push_back(std::move(statement));
  }

  std::vector<Operand> operands() {
    std::vector<Operand> list = {operand()};
    while (accept(',')) {
      list.push_back(operand());
    }
    return list;
  }

  Operand operand() {
    Operand result;
    const char first = peek();
    result.word.offset = at_;
    if (first == '-' || first == '+' || starts_number()) {
      result = number();
    } else if (first != '[' && first != '(') {
      result.word = name("a register, a number or an address");
    }
    if (peek() == '[' ||
        (peek() == '(' && (result.kind == Operand::Kind::number || first == '('))) {
      parse_address(result);
    }
    return result;
  }

  void parse_address(Operand& address) {
    const bool has_array = address.kind == Operand::Kind::name && !address.word.text.empty();
    address.constant = address.kind == Operand::Kind::number ? index_number(address) : 0;
    if (!has_array) {
      address.word.text.clear();
    }
    address.kind = Operand::Kind::address;
    const char close = text_[at_++] == '[' ? ']' : ')';
    add_product(address);
    while (peek() == '+' || peek() == '-' || (!has_array && accept(','))) {
      add_product(address);
    }
    const bool closed = accept(close);
    if (peek() == '[' || (!closed && peek() == ',' && has_array)) {
      source_.fail(
          at_,
          "an address has one index, such as 'a[2*i+1]'; compute any other in a register first");
    }
    if (!closed) {
      fail_expecting(fmt::format("'{}'", close));
    }
  }

  void add_product(Operand& address) {
    Term term{.factor = sign()};
    const std::size_t start = at_;
    do {
      if (starts_number()) {
        term.factor = in_range(term.factor * index_number(number()), start);
      } else if (term.name.text.empty()) {
        term.name = name("a register or a number");
      } else {
        fail_expecting("a number, since an index is linear,");
      }
    } while (accept('*'));
    if (term.name.text.empty()) {
      address.constant = in_range(*address.constant + term.factor, start);
    } else {
      address.terms.push_back(std::move(term));
    }
  }

  Operand number() {
    count_item();
    const std::size_t start = at_;
    const int factor = sign();
    if (!starts_number()) {
      fail_expecting("a number");
    }
    const std::size_t first_digit = at_;
    const bool is_hex = io::lower_case(text_.substr(at_, 2)) == "0x";
    const auto signs_exponent = [&] {
      return !is_hex && (text_[at_] == '-' || text_[at_] == '+') &&
             (text_[at_ - 1] == 'e' || text_[at_ - 1] == 'E');
    };
    while (is_name_character(text_[at_]) || signs_exponent()) {
      ++at_;
    }
    const std::string digits = text_.substr(first_digit, at_ - first_digit);
    const std::string_view plain =
        std::string_view(digits).substr(0, digits.size() - (digits.ends_with('f') ? 1 : 0));
    std::optional<std::int64_t> value = io::parse_integer(digits);
    if (const auto bits =
            is_hex ? spelled_number<std::uint64_t>(digits.substr(2), 16) : std::nullopt) {
      value = saturate(*bits);
    }
    if (!value && !spelled_number<double>(plain)) {
      source_.fail(first_digit, fmt::format("{} is not a number", io::quote(digits)));
    }
    return {.kind = Operand::Kind::number,
            .word = {(factor < 0 ? "-" : "") + digits, start},
            .constant = value ? std::optional(factor * *value) : std::nullopt};
  }

  std::int64_t index_number(const Operand& operand) const {
    if (!operand.constant) {
      source_.fail(operand.word.offset, fmt::format("an address needs a whole number, not {}",
                                                    io::quote(operand.word.text)));
    }
    return in_range(*operand.constant, operand.word.offset);
  }

  std::int64_t in_range(std::int64_t value, std::size_t offset) const {
    if (std::abs(value) > model::max_magnitude) {
      source_.fail(offset, fmt::format("a number in an address must be within {} of 0",
                                       model::max_magnitude));
    }
    return value;
  }

  Word name(std::string_view expected) {
    if (!is_name_character(peek()) || starts_number()) {
      fail_expecting(expected);
    }
    if (is_other_digit(io::first_character(std::string_view(text_).substr(at_)).code)) {
      fail_expecting("a number in the digits 0 to 9");
    }
    count_item();
    const std::size_t start = at_;
    while (is_name_character(text_[at_])) {
      ++at_;
    }
    return {text_.substr(start, at_ - start), start};
  }

  void count_item() {
    if (++items_ > io::max_file_items) {
      source_.fail(at_, io::too_many(io::max_file_items, "names and numbers"));
    }
  }

  int sign() {
    int factor = 1;
    while (peek() == '+' || peek() == '-') {
      factor *= text_[at_++] == '-' ? -1 : 1;
    }
    return factor;
  }

  bool starts_number() {
    return io::is_digit(peek()) || (peek() == '.' && io::is_digit(text_[at_ + 1]));
  }

  /// Skips spaces, but not the end of the line.
  char peek() {
    while (text_[at_] != '\n' && io::is_blank(text_[at_])) {
      ++at_;
    }
    return text_[at_];
  }

  bool accept(char wanted) {
    const bool found = peek() == wanted;
    at_ += found ? 1 : 0;
    return found;
  }

  void expect_line_end(std::string_view expected) {
    if (peek() != '\n') {
      fail_expecting(expected);
    }
  }

  [[noreturn]] void fail_expecting(std::string_view expected) {
    const std::string_view rest =
        io::trim(std::string_view(text_).substr(at_, text_.find('\n', at_) - at_));
    source_.fail(std::min(at_, source_.text().size()),
                 fmt::format("expected {} but found {}", expected,
                             rest.empty() ? "the end of the line" : io::quote(rest)));
  }

  const io::Source& source_;
  std::string text_;
  std::size_t at_ = 0;
  std::size_t items_ = 0;
  File file_;
};

}  // namespace

File parse(const io::Source& source) { return Parser(source).parse_file(); }

}  // namespace loopfold::listing::syntax
