// Blanks out comments and look-alike characters, so that the parser meets neither. Names may be in
// any script, so a no-break space or a minus sign would otherwise silently become part of one.
#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing::syntax {
namespace {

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

/// As in `add r1 = r1, #4`. `previous` is the last character before it that is not a space.
bool is_immediate_mark(std::string_view rest, char previous) {
  return (previous == ',' || previous == '=') && rest.size() > 1 && rest[0] == '#' &&
         (io::is_digit(rest[1]) || rest[1] == '-');
}

/// How many characters at `at` are a comment or the mark of an immediate.
std::size_t ignored_length(const io::Source& source, std::string_view text, std::size_t at,
                           char previous) {
  const std::string_view rest = text.substr(at);
  if (is_immediate_mark(rest, previous)) {
    return 1;
  }
  if (rest[0] == '#' || rest[0] == ';' || rest.starts_with("//")) {
    return std::min(rest.find('\n'), rest.size());
  }
  if (!rest.starts_with("/*")) {
    return 0;
  }
  const std::size_t close = rest.find("*/", 2);
  if (close == std::string_view::npos) {
    source.fail(at, "this comment has no closing '*/'");
  }
  return close + 2;
}

}  // namespace

std::string plain_text(const io::Source& source) {
  std::string text(source.text());
  replace_look_alikes(text);
  char previous = '\n';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t end = at + ignored_length(source, text, at, previous);
    for (std::size_t inside = at; inside < end; ++inside) {
      text[inside] = text[inside] == '\n' ? '\n' : ' ';
    }
    if (text[at] == '\n' || !io::is_blank(text[at])) {
      previous = text[at];
    }
  }
  return text;
}

}  // namespace loopfold::listing::syntax
