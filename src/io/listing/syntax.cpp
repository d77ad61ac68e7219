// Lines, directives and bundles:
//   line = {label ":" | ";;" | "||" | statement} ["." directive text]
#include "io/listing/syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "io/formats/encoding.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "io/listing/grammar.hpp"
#include "io/listing/mnemonics.hpp"
#include "io/listing/plain_text.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::listing::syntax {
namespace {

constexpr std::array<std::string_view, 5> directive_names = {".name", ".machine", ".index",
                                                             ".array", ".live_out"};
constexpr std::array directive_members = {&File::name, &File::machine, &File::index};

/// Compilers leave these in a loop. They align code or describe it for a debugger.
bool binds_nothing(std::string_view directive) {
  return is_one_of(directive, ".align .p2align .balign .loc") || directive.starts_with(".cfi_");
}

class LineParser {
 public:
  /// With `machine` null, it reads the directives alone.
  LineParser(const io::Source& source, const Machine* machine)
      : source_(source),
        text_(plain_text(source, machine)),
        cursor_(text_),
        reads_code_(machine != nullptr) {}

  File parse_file() {
    try {
      for (std::size_t line = 0; line < text_.size(); line = cursor_.offset() + 1) {
        cursor_.move_to(line);
        parse_line();
      }
    } catch (const SyntaxFault& fault) {
      source_.fail(std::min(fault.offset, source_.text().size()), fault.cause);
    }
    number_bundles();
    return std::move(file_);
  }

 private:
  /// What stands between a statement and the one before it.
  struct Joint {
    bool has_stop = false;
    std::optional<std::size_t> bars = {};
  };

  /// Stops at the line's newline.
  void parse_line() {
    std::optional<Word> label;
    while (!cursor_.sees("\n")) {
      const std::size_t start = cursor_.offset();
      if (cursor_.accept(";")) {
        joint_.has_stop = true;
        has_stops_ = (cursor_.accept(";") && !file_.statements.empty()) || has_stops_;
      } else if (cursor_.accept("||")) {
        joint_.bars = start;
      } else if (auto found = parse_label()) {
        label = std::move(found);
      } else if (cursor_.sees(".") && cursor_.sees_name()) {
        parse_directive(cursor_.name("a directive"));
      } else if (reads_code_) {
        add_statement(std::exchange(label, std::nullopt));
      } else {
        skip_line();
      }
    }
  }

  void skip_line() { cursor_.move_to(text_.find('\n', cursor_.offset())); }

  std::optional<Word> parse_label() {
    Word word{std::string(cursor_.next_word()), cursor_.offset()};
    const bool is_name = cursor_.sees_name() || std::ranges::all_of(word.text, io::is_digit);
    if (word.text.empty() || !is_name || !cursor_.accept(word.text) || !cursor_.accept(":")) {
      cursor_.move_to(word.offset);
      return std::nullopt;
    }
    if (file_.labels.size() >= io::max_file_items) {
      source_.fail(word.offset, io::too_many(io::max_file_items, "names and numbers"));
    }
    file_.labels.push_back({word, file_.statements.size()});
    return word;
  }

  void add_statement(std::optional<Word> label) {
    if (std::ssize(file_.statements) >= model::max_operations) {
      source_.fail(cursor_.offset(), io::too_many(model::max_operations, "instructions"));
    }
    if (joint_.bars && file_.statements.empty()) {
      source_.fail(*joint_.bars,
                   "'||' joins an instruction to the one before it, and there is none");
    }
    file_.statements.push_back(parse_statement(cursor_));
    file_.statements.back().label = std::move(label);
    joints_.push_back(std::exchange(joint_, {}));
    if (!cursor_.sees(";") && !cursor_.sees("||")) {
      expect_line_end("',' or the end of the line");
    }
  }

  /// With `;;` in the file, a bundle runs to the next. Otherwise only `||` joins instructions.
  void number_bundles() {
    if (joint_.bars && reads_code_) {
      source_.fail(*joint_.bars, "no instruction follows this '||'");
    }
    for (std::size_t at = 1; at < joints_.size(); ++at) {
      const auto& [has_stop, bars] = joints_[at];
      if (has_stops_ && has_stop && bars) {
        source_.fail(*bars, "'||' joins two instructions that ';;' parts");
      }
      const bool is_new = has_stops_ ? has_stop : !bars;
      file_.statements[at].bundle = file_.statements[at - 1].bundle + (is_new ? 1 : 0);
    }
  }

  void parse_directive(const Word& directive) {
    const std::string name = io::lower_case(directive.text);
    const auto* known = std::ranges::find(directive_names, name);
    if (binds_nothing(name) || (!reads_code_ && name != ".machine")) {
      skip_line();
      return;
    }
    if (known == directive_names.end()) {
      source_.fail(directive.offset,
                   io::unknown_name("directive", directive.text, directive_names));
    }
    if (name == ".live_out") {
      parse_live_out();
      return;
    }
    if (cursor_.sees("\n")) {
      source_.fail(directive.offset, fmt::format("{} needs a value", *known));
    }
    if (name == ".array") {
      parse_array();
      return;
    }
    std::optional<Word>& value = file_.*directive_members[known - directive_names.begin()];
    if (value) {
      source_.fail(directive.offset, fmt::format("{} is given twice", *known));
    }
    value = name == ".index" ? cursor_.name("the counter's name") : free_text();
    expect_directive_end();
  }

  void parse_array() {
    Array& array = file_.arrays.emplace_back(Array{cursor_.name("the array's name")});
    for (bool more = cursor_.accept("="); more; more = cursor_.accept(",")) {
      array.pointers.push_back(cursor_.name("a register"));
    }
    expect_directive_end();
  }

  /// The list may be empty, and a second line adds to it.
  void parse_live_out() {
    std::vector<Word>& names = file_.live_out ? *file_.live_out : file_.live_out.emplace();
    for (bool more = cursor_.sees_name(); more; more = cursor_.accept(",")) {
      names.push_back(cursor_.name("a register"));
    }
    expect_directive_end();
  }

  /// From the file itself, where a path or name keeps its own dashes and spaces.
  Word free_text() {
    const std::size_t start = cursor_.offset();
    skip_line();
    std::size_t end = start + cursor_.typed_since(start).text.size();
    while (end < source_.text().size() && !io::starts_character(source_.text()[end])) {
      ++end;
    }
    std::string_view text = source_.text().substr(start, end - start);
    if (text.size() > 2 && text.starts_with('"') && text.ends_with('"')) {
      text = text.substr(1, text.size() - 2);
    }
    return {std::string(text), start};
  }

  void expect_directive_end() {
    if (!cursor_.sees(";")) {
      expect_line_end("the end of the line");
    }
  }

  void expect_line_end(std::string_view expected) {
    if (!cursor_.sees("\n")) {
      cursor_.fail_expecting(expected);
    }
  }

  const io::Source& source_;
  std::string text_;
  Cursor cursor_;
  bool reads_code_;
  File file_;
  Joint joint_;
  std::vector<Joint> joints_;  // One per statement.
  bool has_stops_ = false;
};

}  // namespace

std::optional<Word> machine_named_in(const io::Source& source) {
  return LineParser(source, nullptr).parse_file().machine;
}

File parse(const io::Source& source, const Machine& machine) {
  return LineParser(source, &machine).parse_file();
}

}  // namespace loopfold::listing::syntax
