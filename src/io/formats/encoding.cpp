// Every format is ASCII apart from names and comments, so a file's first character tells wide
// encodings apart. A code page bears no mark: text is taken for Latin-1 only if it looks the part.
#include "io/formats/encoding.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

struct WideEncoding {
  std::size_t width;
  bool big_endian;
};

char32_t code_unit(std::string_view bytes, WideEncoding encoding) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.width; ++i) {
    const char byte = bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    unit = unit << 8U | static_cast<unsigned char>(byte);
  }
  return unit;
}

std::optional<WideEncoding> detect_wide(std::string_view bytes) {
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    if (bytes.size() >= encoding.width) {
      const char32_t first = code_unit(bytes, encoding);
      if (first == 0xFEFF || (first >= '\t' && first < 0x7F)) {
        return encoding;
      }
    }
  }
  return std::nullopt;
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned trailing = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>(0xFF80U >> trailing | code >> (6 * trailing));
  for (unsigned i = trailing; i-- > 0;) {
    text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3FU));
  }
}

bool is_scalar(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

Decoded from_wide(std::string_view bytes, WideEncoding encoding) {
  const std::string name = encoding.width == 2 ? "UTF-16" : "UTF-32";
  Decoded decoded;
  while (bytes.size() >= encoding.width) {
    char32_t code = code_unit(bytes, encoding);
    bytes.remove_prefix(encoding.width);
    if (encoding.width == 2 && code >> 10U == 0x36 && bytes.size() >= 2 &&
        code_unit(bytes, encoding) >> 10U == 0x37) {
      code = 0x10000 + ((code & 0x3FFU) << 10U | (code_unit(bytes, encoding) & 0x3FFU));
      bytes.remove_prefix(2);
    }
    if (!is_scalar(code)) {
      decoded.fault = "the file is not valid " + name;
      return decoded;
    }
    append_utf8(decoded.text, code);
  }
  if (!bytes.empty()) {
    decoded.fault = "the file ends in the middle of a " + name + " character";
  }
  return decoded;
}

std::string from_latin1(std::string_view bytes) {
  // What Windows-1252 has in place of the control characters 0x80 to 0x9F.
  constexpr std::u32string_view windows = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  std::string text;
  for (const char byte : bytes) {
    const char32_t code = static_cast<unsigned char>(byte);
    append_utf8(text, code >= 0x80 && code < 0xA0 ? windows[code - 0x80] : code);
  }
  return text;
}

std::size_t utf8_prefix(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size()) {
    const bool ascii = static_cast<unsigned char>(text[size]) < 0x80;
    const std::size_t length = ascii ? 1 : first_character(text.substr(size)).length;
    if (length == 0) {
      break;
    }
    size += length;
  }
  return size;
}

/// What an XML declaration names, in lower case; empty without one.
std::string declared_encoding(std::string_view bytes) {
  const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (!bytes.starts_with("<?xml") || open == std::string_view::npos) {
    return "";
  }
  const std::string_view value = declaration.substr(open + 1);
  return lower_case(value.substr(0, value.find(declaration[open])));
}

/// Whether one western language has all these letters, as in "äöü". Read as Latin-1, a Greek or
/// Cyrillic word mixes those of several.
bool is_one_alphabet(std::string_view letters) {
  constexpr auto alphabets = std::to_array<std::u32string_view>(
      {U"äöüßÄÖÜ", U"åæøäöÅÆØÄÖ", U"àâçéèêëîïôùûüÀÂÇÉÈÊËÎÏÔÙÛÜ", U"áéíóúñüçãõ¿¡ÁÉÍÓÚÑÜÇÃÕ"});
  return std::ranges::any_of(alphabets, [letters](std::u32string_view alphabet) {
    return std::ranges::all_of(letters, [alphabet](char byte) {
      return alphabet.find(static_cast<unsigned char>(byte)) != std::u32string_view::npos;
    });
  });
}

/// Where unmarked text first stops looking like Latin-1, whose accented letters stand among ASCII
/// ones: at a UTF-8 character, a byte that Windows leaves unassigned, or a run of other letters.
std::size_t latin1_prefix(std::string_view bytes) {
  constexpr std::string_view unassigned = "\x81\x8D\x8F\x90\x9D";
  const auto is_high = [](char byte) { return static_cast<unsigned char>(byte) >= 0x80; };
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const std::string_view run = bytes.substr(i, 3);
    const bool is_word = run.size() == 3 && std::ranges::all_of(run, is_high) && run[0] != run[1] &&
                         run[1] != run[2] && !is_one_alphabet(run);
    if (is_word || (is_high(run[0]) && (unassigned.find(run[0]) != std::string_view::npos ||
                                        first_character(bytes.substr(i)).length > 0))) {
      return i;
    }
  }
  return bytes.size();
}

Decoded from_code_page(std::string_view bytes, std::size_t valid_utf8) {
  const std::string declared = declared_encoding(bytes);
  if (declared.ends_with("1252") || declared.ends_with("8859-1") || declared == "latin1" ||
      declared == "latin-1") {
    return {from_latin1(bytes)};
  }
  // Editors save in their code page without touching a declaration of UTF-8.
  if (!declared.empty() && !declared.starts_with("utf") && !declared.ends_with("ascii")) {
    return {"", "the encoding " + quote(declared) + " is not supported; save the file as UTF-8"};
  }
  const std::size_t valid = latin1_prefix(bytes);
  if (valid == bytes.size()) {
    return {from_latin1(bytes)};
  }
  return {valid > valid_utf8 ? from_latin1(bytes.substr(0, valid))
                             : std::string(bytes.substr(0, valid_utf8)),
          "the text is neither UTF-8 nor Latin-1; save the file as UTF-8"};
}

Decoded to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\x1F\x8B") || bytes.starts_with("PK\x03\x04")) {
    return {"", "the file is compressed; unpack it first"};
  }
  if (const auto wide = detect_wide(bytes)) {
    return from_wide(bytes, *wide);
  }
  const std::size_t valid = utf8_prefix(bytes);
  if (valid == bytes.size()) {
    return {std::string(bytes)};
  }
  if (bytes.starts_with(utf8_mark)) {
    return {std::string(bytes.substr(0, valid)), "the file is marked as UTF-8 but is not"};
  }
  return from_code_page(bytes, valid);
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  bool after_return = false;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const char byte = text[i];
    if (byte != '\n' || !after_return) {
      text[kept++] = byte == '\r' ? '\n' : byte;
    }
    after_return = byte == '\r';
  }
  text.resize(kept);
}

}  // namespace

Decoded decode(std::string_view bytes) {
  Decoded decoded = to_utf8(bytes);
  std::string& text = decoded.text;
  std::size_t marks = 0;
  while (text.compare(marks, utf8_mark.size(), utf8_mark) == 0) {
    marks += utf8_mark.size();
  }
  text.erase(0, marks);
  if (text.ends_with('\x1A')) {  // The end-of-file mark of DOS.
    text.pop_back();
  }
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    text.resize(zero);
    decoded.fault = "the file is not text: it holds a zero byte";
  }
  unify_line_ends(text);
  return decoded;
}

Character first_character(std::string_view text) {
  if (text.empty()) {
    return {};
  }
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return {lead, 1};
  }
  const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) {
    return {};
  }
  char32_t code = lead & 0x7FU >> length;
  for (const char byte : text.substr(1, length - 1)) {
    if (starts_character(byte)) {
      return {};
    }
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return is_scalar(code) && !overlong ? Character{code, length} : Character{};
}

bool is_utf8(std::string_view text) { return utf8_prefix(text) == text.size(); }

}  // namespace loopfold::io
