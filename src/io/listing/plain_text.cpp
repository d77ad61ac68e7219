// Blanks out comments and look-alike characters, so that the parser meets neither. Names may be in
// any script, so a no-break space or a minus sign would otherwise silently become part of one.
#include "io/listing/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/grammar.hpp"
#include "io/listing/mnemonics.hpp"
#include "io/listing/opcodes.hpp"

namespace loopfold::listing::syntax {
namespace {

constexpr int most_comment_notes = 10;

constexpr auto look_alikes = std::to_array<std::pair<std::string_view, char>>({
    {"\u00A0", ' '}, {"\u2002", ' '}, {"\u2003", ' '}, {"\u2009", ' '}, {"\u200B", ' '},
    {"\u202F", ' '}, {"\u3000", ' '}, {"\uFEFF", ' '}, {"\u2010", '-'}, {"\u2011", '-'},
    {"\u2013", '-'}, {"\u2014", '-'}, {"\u2212", '-'}, {"\uFF0D", '-'}, {"\u00D7", '*'},
    {"\uFF0B", '+'}, {"\uFF0C", ','}, {"\uFF1A", ':'}, {"\uFF1B", ';'}, {"\uFF1D", '='},
    {"\uFF3B", '['}, {"\uFF3D", ']'}, {"\uFF08", '('}, {"\uFF09", ')'}, {"\uFF0A", '*'},
    {"\u2217", '*'}, {"\u22C5", '*'}, {"\uFF03", '#'}, {"\u3001", ','}, {"\u2012", '-'},
    {"\u2004", ' '}, {"\u2005", ' '}, {"\u2006", ' '}, {"\u2007", ' '}, {"\u2008", ' '},
    {"\u200A", ' '}, {"\u200E", ' '}, {"\u200F", ' '}, {"\u2060", ' '},
});

void replace_look_alikes(std::string& text) {
  for (const auto& [fancy, plain] : look_alikes) {
    for (auto at = text.find(fancy); at != std::string::npos; at = text.find(fancy, at)) {
      text.replace(at, fancy.size(), fancy.size(), ' ');
      text[at] = plain;
    }
  }
}

enum class Reading { prose, near_instruction, instruction };

bool sees_end_of_code(Cursor& cursor) {
  constexpr std::array<std::string_view, 7> ends = {"\n", ";", "#", "//", "/*", "*/", "||"};
  return std::ranges::any_of(ends, [&](std::string_view end) { return cursor.sees(end); });
}

/// Words such as "load x" or "add a, b" are common in comments, so more is asked of an instruction:
/// an assignment where the line already has one, and otherwise several operands.
Reading reading_of(Cursor cursor, const Opcodes& opcodes, char mark, bool line_assigns) {
  cursor.accept("||");
  const bool starts_with_opcode = opcodes.find(cursor.next_word()).has_value();
  const std::string_view rest = cursor.rest();
  const bool may_assign = rest[rest.find_first_of("=;\n")] == '=';
  try {
    const Statement statement = parse_statement(cursor);
    const auto opcode = opcodes.find(statement.opcode.text);
    const bool assigns = !statement.assignment.empty();
    if (statement.targets == 1 &&
        statement.operands.front().word.offset == statement.opcode.offset) {
      // `p += 4` is how comments describe code, but after `;` it may be meant to run.
      return mark == ';' && sees_end_of_code(cursor) ? Reading::near_instruction : Reading::prose;
    }
    if (!sees_end_of_code(cursor) || !opcode) {
      return assigns && (opcode || sees_end_of_code(cursor)) ? Reading::near_instruction
                                                             : Reading::prose;
    }
    const Role role = opcodes.classes(*opcode).front()->role;
    if (assigns || io::lower_case(*opcode) == "nop" ||
        (role == Role::branch && !statement.operands.empty())) {
      return Reading::instruction;
    }
    if (statement.operands.size() < 2) {
      return Reading::prose;
    }
    return line_assigns && role != Role::store ? Reading::near_instruction : Reading::instruction;
  } catch (const SyntaxFault&) {
    return starts_with_opcode && may_assign ? Reading::near_instruction : Reading::prose;
  }
}

/// What follows the number that the text starts with; 0 if it starts with none.
char after_number(std::string_view text) {
  const bool has_number = io::is_digit(text[text.starts_with('-') ? 1 : 0]);
  return has_number ? text[text.find_first_not_of("-0123456789xabcdefABCDEF \t")] : '\0';
}

class CommentRemover {
 public:
  CommentRemover(const io::Source& source, const Machine* machine)
      : source_(source), text_(std::string(source.text()) + "\n") {
    replace_look_alikes(text_);
    if (machine != nullptr) {
      opcodes_.emplace(*machine);
    }
  }

  std::string run() {
    std::string plain = text_;
    for (std::size_t at = 0; at < text_.size();) {
      const auto [kept, end] = next_piece(at);
      for (std::size_t inside = at + kept; inside < end; ++inside) {
        plain[inside] = plain[inside] == '\n' ? '\n' : ' ';
      }
      for (; at < end; ++at) {
        line_.follow(text_, at, plain[at]);
      }
    }
    if (notes_ > most_comment_notes) {
      source_.note(fmt::format("{} more comments read as code", notes_ - most_comment_notes));
    }
    return plain;
  }

 private:
  /// What is known of the line so far, without its comments.
  struct Line {
    std::size_t start = 0;
    std::size_t previous_start = 0;
    std::size_t first = 0;       ///< Of its first character that is not blank.
    std::string_view word = {};  ///< The last one, if nothing has followed it.
    char last = 0;
    bool assigns = false;
    bool is_text = false;  ///< A directive whose value is free text.

    void follow(std::string_view text, std::size_t at, char c) {
      if (c == '\n') {
        *this = {.start = at + 1, .previous_start = start};
      } else if (!io::is_blank(c)) {
        const bool continues = !word.empty() && word.data() + word.size() == &text[at];
        const std::size_t size = is_name_character(c) ? (continues ? word.size() : 0) + 1 : 0;
        word = text.substr(at + 1 - size, size);
        first = last == 0 ? at : first;
        last = c;
        assigns = assigns || c == '=';
      } else if (word.starts_with('.')) {
        is_text = is_text || is_one_of(word, ".name .machine");
      }
    }
  };

  struct Piece {
    std::size_t kept = 0;  ///< Of its first characters.
    std::size_t end = 0;
  };

  std::string_view from(std::size_t at) const { return std::string_view(text_).substr(at); }

  Piece next_piece(std::size_t at) {
    const std::string_view rest = from(at);
    if (rest.starts_with("/*")) {
      return block_comment(at);
    }
    if (rest.starts_with(";;") && !rest.starts_with(";;;") && opcodes_ && !line_.is_text) {
      return double_semicolon(at);
    }
    const bool is_arm_comment = rest[0] == '@' && io::is_blank(rest[1]) && !line_.is_text &&
                                (at == 0 || io::is_blank(text_[at - 1]));
    if (rest[0] == ';' || rest.starts_with("//") || is_arm_comment ||
        (rest[0] == '#' && !marks_immediate(rest))) {
      review(at, text_.find_first_not_of(rest[0], at));
      return {0, text_.find('\n', at)};
    }
    return {1, at + 1};
  }

  /// As in `add r1 = r1, #4`, `lsl #3` and `mov #4, r1`.
  bool marks_immediate(std::string_view rest) const {
    const char next = rest[1];
    const bool follows_opcode = line_.last != 0 && line_.word.data() == &text_[line_.first];
    if (follows_opcode && after_number(rest.substr(1)) == ',') {
      return true;
    }
    if (line_.is_text) {
      return (line_.last == ',' || line_.last == '=') && (io::is_digit(next) || next == '-');
    }
    const bool needs_operand =
        std::string_view(",=[(<>").find(line_.last) != std::string_view::npos;
    return !io::is_blank(next) && (needs_operand || is_shift(line_.word) ||
                                   (is_extension(line_.word) && !io::is_letter(next)));
  }

  Piece block_comment(std::size_t at) {
    const std::size_t close = text_.find("*/", at + 2);
    if (close == std::string::npos) {
      source_.fail(at, "this comment has no closing '*/'");
    }
    const std::string_view comment = from(at).substr(0, close - at);
    review(at, at + 2);
    for (auto end = comment.find('\n'); end != std::string_view::npos;
         end = comment.find('\n', end + 1)) {
      review(at + end + 1, at + end + 1);
    }
    return {0, close + 2};
  }

  bool opens_with_double_semicolon_comment(std::size_t line) const {
    Cursor cursor(text_, line);
    return line < text_.size() && cursor.accept(";;") && !cursor.sees("\n");
  }

  Piece double_semicolon(std::size_t at) {
    Cursor after(text_, at + 2);
    const bool follows_code = line_.last != 0;
    if (follows_code && !sees_end_of_code(after) &&
        reading_of(after, *opcodes_, ';', line_.assigns) == Reading::instruction) {
      return {2, at + 2};
    }
    if (!sees_end_of_code(after) || after.sees("||")) {
      review(at, at + 2);
      return {1, text_.find('\n', at)};
    }
    const bool is_in_banner = !follows_code && after.sees("\n") &&
                              (opens_with_double_semicolon_comment(line_.previous_start) ||
                               opens_with_double_semicolon_comment(after.offset() + 1));
    return {is_in_banner ? 1U : 2U, at + 2};
  }

  /// `words` is where the comment's text starts.
  void review(std::size_t mark, std::size_t words) {
    if (!opcodes_) {
      return;
    }
    const bool is_operand =
        text_[mark] == '#' && line_.last != 0 && !line_.is_text &&
        std::string_view("\n,;/]").find(after_number(from(words))) != std::string_view::npos;
    if ((is_operand ||
         reading_of(Cursor(text_, words), *opcodes_, text_[mark], false) != Reading::prose) &&
        ++notes_ <= most_comment_notes) {
      const std::string_view comment = io::trim(from(mark).substr(0, from(mark).find('\n')));
      source_.note(
          mark, fmt::format("{} is taken as a comment, though it reads as {}", io::quote(comment),
                            is_operand ? "an immediate, which follows a comma" : "an instruction"));
    }
  }

  const io::Source& source_;
  std::string text_;
  std::optional<Opcodes> opcodes_;
  Line line_;
  int notes_ = 0;
};

}  // namespace

std::string plain_text(const io::Source& source, const Machine* machine) {
  return CommentRemover(source, machine).run();
}

}  // namespace loopfold::listing::syntax
