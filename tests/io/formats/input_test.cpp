// The layer that all readers share: encodings, line ends, numbers and the choice of format.
#include <algorithm>
#include <array>
#include <limits>

#include "helpers.hpp"
#include "io/formats/encoding.hpp"
#include "io/formats/text.hpp"

namespace loopfold::testing {
namespace {

using namespace std::string_literals;

/// Latin-1 text in an encoding of `width` bytes a character.
std::string widened(std::string_view text, std::size_t width, bool big_endian, bool marked) {
  std::string bytes = marked ? "\xFF\xFE"s.append(width - 2, '\0') : "";
  for (const char c : text) {
    bytes.append(1, c).append(width - 1, '\0');
  }
  for (auto unit = bytes.begin(); big_endian && unit != bytes.end(); unit += width) {
    std::reverse(unit, unit + width);
  }
  return bytes;
}

std::vector<std::string> saved_forms(const std::string& text) {
  std::vector<std::string> forms = {"\xEF\xBB\xBF" + text, edited(text, "\n", "\r\n"),
                                    edited(text, "\n", "\r"), text + "\x1A",
                                    text.substr(0, text.size() - 1)};
  for (const std::size_t width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      forms.push_back(widened(text, width, big_endian, true));
      forms.push_back(widened(text, width, big_endian, false));
    }
  }
  return forms;
}

TEST(Input, EveryProblemFormatReadsAlikeHoweverItWasSaved) {
  const ReadOptions options{.resources = sample_path("loop_RM.xml")};
  for (const char* name : {"version1.problem.json", "loop.dzn", "loop.graphml", "loop.mlir"}) {
    const Problem clean = parse_problem(Document{name, sample(name)}, options);
    for (const std::string& bytes : saved_forms(sample(name))) {
      Problem problem = parse_problem(bytes, options);  // With no extension to go by.
      problem.name = clean.name;
      EXPECT_EQ(problem, clean) << name;
    }
  }
}

TEST(Input, ResultsAndResourceFilesReadAlikeHoweverTheyWereSaved) {
  const Problem problem = read_problem(sample_path("version1.problem.json"));
  for (const std::string& bytes : saved_forms(sample("version1.result.json"))) {
    EXPECT_EQ(parse_result(bytes, problem),
              read_result(sample_path("version1.result.json"), problem));
  }
  const ScratchFolder folder;
  for (const std::string& bytes : saved_forms(sample("loop_RM.xml"))) {
    EXPECT_EQ(read_problem(sample_path("loop.graphml"), {.resources = folder.write("r", bytes)}),
              read_problem(sample_path("loop.graphml")));
  }
}

TEST(Input, DecodesNamesInAnyScript) {
  EXPECT_EQ(io::decode("caf\xE9 \x80").text, "café €");
  EXPECT_EQ(io::decode("乗算 😀").text, "乗算 😀");
  EXPECT_EQ(io::decode("\xFF\xFE\x57\x4E\x3D\xD8\x00\xDE"s).text, "乗😀");
  EXPECT_FALSE(io::is_utf8("\xED\xA0\x80"));
  EXPECT_FALSE(io::is_utf8("\xE0\x80\xAF"));
}

TEST(Input, DoesNotTakeOtherCodePagesForLatin1) {
  const std::string cause = ": the text is neither UTF-8 nor Latin-1; save the file as UTF-8";
  EXPECT_EQ(read_error({"cyrillic", "% \xF6\xE8\xEA\xEB"}), "cyrillic:1:3" + cause);
  EXPECT_EQ(read_error({"japanese", "% \x8F\x5C"}), "japanese:1:3" + cause);
  EXPECT_EQ(read_error({"mixed", "% é\n% \xE9"}), "mixed:2:3" + cause);
  EXPECT_EQ(io::decode("a\xE7\xE3o \xAB\xE9t\xE9\xBB").text, "ação «été»");
  EXPECT_EQ(io::decode("\xE4\xF6\xFC\xDF \xE6\xF8\xE5 \xE9\xE8\xE0").text, "äöüß æøå éèà");
  EXPECT_TRUE(io::decode("<?xml encoding='ISO-8859-1'?>\xF6\xE8\xEA").text.ends_with("öèê"));
}

TEST(Input, SaysWhyBytesAreNotText) {
  EXPECT_EQ(read_error({"a.json", "{\n \0}"s}),
            "a.json:2:2: the file is not text: it holds a zero byte");
  EXPECT_EQ(read_error({"a.json", "\xEF\xBB\xBF{\"\xE9\"}"}),
            "a.json:1:3: the file is marked as UTF-8 but is not");
  EXPECT_EQ(read_error({"a.json", "\xFF\xFE{\0}"s}),
            "a.json:1:2: the file ends in the middle of a UTF-16 character");
  EXPECT_EQ(read_error({"a.json", "\xFF\xFE\x00\xDC"s}),
            "a.json:1:1: the file is not valid UTF-16");
  EXPECT_EQ(read_error({"a.gz", "\x1F\x8B\x08"}),
            "a.gz:1:1: the file is compressed; unpack it first");
  EXPECT_EQ(read_error({"a", "<?xml version='1.0' encoding='KOI8-R'?><g id='\xC1'/>"}),
            "a:1:1: the encoding 'koi8-r' is not supported; save the file as UTF-8");
  EXPECT_EQ(read_error({"-", " \n"}), "<stdin>: the file is empty, or holds only comments");
}

TEST(Input, SaysWhyAFileCannotBeRead) {
  EXPECT_EQ(error_of([] { read_problem("no/such.json"); }),
            "no/such.json: cannot read the file: No such file or directory");
  EXPECT_EQ(error_of([] { read_problem("."); }), ".: cannot read the file: Is a directory");
}

TEST(Input, ColumnsCountCharactersAndLinesSurviveCarriageReturns) {
  EXPECT_EQ(read_error({"a.json", "{\r\n\"name\": \"乗算\", \"limits\": 3}"}),
            "a.json:2:25: 'limits' must be an object, not the number 3");
}

TEST(Input, TheOptionBeatsTheExtensionWhichBeatsTheContent) {
  EXPECT_EQ(detect_format({"A.DZN", "{}"}), Format::dzn);
  EXPECT_EQ(detect_format({"a.GraphML", "{}"}, {.format = Format::ssp}), Format::ssp);
  EXPECT_EQ(detect_format({"a.txt", "// note\n/* more */ {}"}), Format::json);
  EXPECT_EQ(detect_format({"", sample("several.mlir")}), Format::ssp);
  EXPECT_EQ(detect_format({"", "# n = 3\nmul g2 = g0, g1"}), Format::listing);
  EXPECT_EQ(detect_format({"", "mul g2 = g0, g1"}), Format::listing);
  EXPECT_EQ(format_of_path("graph_RM.xml"), std::nullopt);
}

TEST(Input, AProblemWithoutANameTakesItsFiles) {
  EXPECT_EQ(parse_problem(Document{"some/fir.json", "{}"}).name, "fir");
  EXPECT_EQ(read_error({"fir.json", "{}"}, {.instance = "iir"}),
            "fir.json: no instance 'iir': the file holds one loop, 'fir'");
}

TEST(Input, NumbersAreReadExactly) {
  for (const char* three : {"3", "+3", "003", "3.", "3.00", "0.3e1", "30E-1"}) {
    EXPECT_EQ(io::parse_integer(three), 3) << three;
  }
  for (const char* other : {"", "-", ".", "3.5", "3e", "3e-1", "0x3", "3.0000000000000000001"}) {
    EXPECT_EQ(io::parse_integer(other), std::nullopt) << other;
  }
  EXPECT_EQ(io::parse_integer("-999999999999999999.0"), -999'999'999'999'999'999);
  EXPECT_EQ(io::parse_integer("1e99999999999999999999"), std::numeric_limits<std::int64_t>::max());
}

TEST(Input, MessagesKeepControlCharactersOffTheTerminal) {
  EXPECT_EQ(io::quote("a\x1B[2J\xC2\x9B\xFF"), "'a\\x1b[2J\\u009b\\xff'");
  EXPECT_EQ(io::quote(std::string(1000, 'a')), "'" + std::string(80, 'a') + "...'");
}

TEST(Input, SuggestsOnlyNearNames) {
  constexpr std::array<std::string_view, 3> known = {"latency", "distance", "to"};
  EXPECT_EQ(io::nearest("ltaency", known), "latency");
  EXPECT_EQ(io::nearest("DISTANCE", known), "distance");
  EXPECT_EQ(io::nearest("colour", known), std::nullopt);
}

TEST(Input, FormatsAndTheirNamesCorrespond) {
  for (const char* name : {"json", "dzn", "graphml", "ssp", "listing", "dot"}) {
    EXPECT_STREQ(to_string(parse_format(name)).data(), name);
  }
}

}  // namespace
}  // namespace loopfold::testing
