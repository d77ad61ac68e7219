// Builds a `JsonDocument` from the events of nlohmann's parser. Those carry no places, but they
// come in file order, so a second cursor that steps over one token per event finds them.
#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <nlohmann/json.hpp>
#include <utility>

#include "io/formats/json_value.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/text.hpp"
#include "loopfold/text.hpp"

namespace loopfold::io {

class JsonDocument::Builder {
 public:
  explicit Builder(JsonDocument& document)
      : document_(document), source_(*document.source_), text_(source_.text()) {}

  bool null() { return add_bare(JsonType::null); }
  bool boolean(bool /*value*/) { return add_bare(JsonType::boolean); }
  bool number_integer(std::int64_t /*value*/) { return add_bare(JsonType::number); }
  bool number_unsigned(std::uint64_t /*value*/) { return add_bare(JsonType::number); }
  bool number_float(double /*value*/, const std::string& /*token*/) {
    return add_bare(JsonType::number);
  }
  bool string(const std::string& value) { return add(JsonType::string, pass_string(), value); }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return false; }

  bool key(const std::string& name) {
    key_ = name;
    key_offset_ = pass_string();
    return true;
  }

  bool start_object(std::size_t /*size*/) { return open(JsonType::object); }
  bool start_array(std::size_t /*size*/) { return open(JsonType::array); }
  bool end_array() { return close(); }
  bool end_object() {
    const std::size_t object = open_.back();
    close();
    refuse_repeated_keys(object);
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) {
    const std::size_t passed = cursor_;
    const std::size_t offset = seek_token();
    const std::string_view rest = text_.substr(offset);
    if (rest.empty() && position > text_.size()) {
      source_.fail(offset, open_.empty() ? "the file holds no JSON value"
                                         : "the file ends before its brackets are closed");
    }
    if ((rest.starts_with(']') || rest.starts_with('}')) &&
        trim(text_.substr(passed, offset - passed)) == ",") {
      source_.fail(text_.find(',', passed),
                   fmt::format("JSON allows no comma before '{}'", rest.front()));
    }
    if (rest.starts_with('\'') || rest.starts_with("“")) {
      source_.fail(offset, "JSON strings need straight double quotes");
    }
    std::string cause = cause_of(error.what());
    if (cause == "invalid literal") {
      cause = "unexpected " + quote(rest.substr(0, rest.find_first_of(" \t\n,:]}")));
    }
    source_.fail(std::min(offset, position - 1), "invalid JSON: " + cause);
  }

 private:
  /// The parser's message without its own numbering, place and raw copy of the input.
  static std::string cause_of(std::string_view message) {
    const std::size_t dash = message.find(" - ");
    message.remove_prefix(dash == std::string_view::npos ? message.find("] ") + 2 : dash + 3);
    const std::size_t copy = message.find("; last read:");
    return copy == std::string_view::npos ? excerpt(message) : printable(message.substr(0, copy));
  }

  void pass_beyond(std::string_view mark, std::size_t from) {
    cursor_ = std::min(text_.find(mark, from), text_.size() - mark.size()) + mark.size();
  }

  /// Steps over all that causes no event, and returns the offset reached.
  std::size_t seek_token() {
    while (cursor_ < text_.size()) {
      const char c = text_[cursor_];
      if (is_blank(c) || c == ',' || c == ':') {
        ++cursor_;
      } else if (c == '/' && text_.substr(cursor_, 2) == "//") {
        pass_beyond("\n", cursor_);
      } else if (c == '/' && text_.substr(cursor_, 2) == "/*") {
        pass_beyond("*/", cursor_ + 2);
      } else {
        break;
      }
    }
    return cursor_;
  }

  std::size_t pass_string() {
    const std::size_t offset = seek_token();
    do {
      cursor_ += text_[cursor_] == '\\' ? 2 : 1;
    } while (text_[cursor_] != '"');
    ++cursor_;
    return offset;
  }

  /// Keeps a number as it was written, since a double would round it.
  bool add_bare(JsonType type) {
    const std::size_t offset = seek_token();
    const std::string_view letters = type == JsonType::number ? "0123456789+-.eE" : "truefalsn";
    cursor_ = std::min(text_.find_first_not_of(letters, offset), text_.size());
    return add(type, offset, text_.substr(offset, cursor_ - offset));
  }

  bool add(JsonType type, std::size_t offset, std::string_view scalar) {
    if (document_.nodes_.size() >= max_file_items) {
      source_.fail(offset, too_many(max_file_items, "values"));
    }
    const auto narrow = [](std::size_t size) { return static_cast<std::uint32_t>(size); };
    document_.nodes_.push_back(
        {narrow(offset), narrow(key_offset_), narrow(document_.nodes_.size() + 1),
         narrow(document_.texts_.size()), narrow(key_.size()), narrow(scalar.size()), type});
    document_.texts_.append(key_).append(scalar);
    key_.clear();
    return true;
  }

  bool open(JsonType type) {
    const std::size_t offset = seek_token();
    if (std::ssize(open_) >= max_nesting) {
      source_.fail(offset, too_deep());
    }
    ++cursor_;
    open_.push_back(document_.nodes_.size());
    return add(type, offset, "");
  }

  bool close() {
    assert(!open_.empty());
    cursor_ = seek_token() + 1;
    document_.nodes_[open_.back()].end = static_cast<std::uint32_t>(document_.nodes_.size());
    open_.pop_back();
    return true;
  }

  void refuse_repeated_keys(std::size_t object) {
    const auto& nodes = document_.nodes_;
    keys_.clear();
    for (std::size_t member = object + 1; member < nodes.size(); member = nodes[member].end) {
      keys_.emplace_back(JsonValue(document_, member).key(), nodes[member].key_offset);
    }
    std::ranges::sort(keys_);
    for (std::size_t i = 1; i < keys_.size(); ++i) {
      if (keys_[i].first == keys_[i - 1].first) {
        source_.fail(keys_[i].second,
                     fmt::format("duplicate key {}, first given at {}", quote(keys_[i].first),
                                 source_.place(keys_[i - 1].second)));
      }
    }
  }

  JsonDocument& document_;
  const Source& source_;
  std::string_view text_;
  std::size_t cursor_ = 0;
  std::string key_;
  std::size_t key_offset_ = 0;
  std::vector<std::size_t> open_;
  std::vector<std::pair<std::string_view, std::size_t>> keys_;
};

JsonDocument::JsonDocument(const Source& source) : source_(&source) {
  Builder builder(*this);
  const std::string_view text = source.text();
  nlohmann::json::sax_parse(text.begin(), text.end(), &builder,
                            nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
}

}  // namespace loopfold::io
