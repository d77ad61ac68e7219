// Gives a DOT graph its meaning: a node is an operation, and an edge a dependence.
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <type_traits>
#include <utility>

#include "io/dot/carried.hpp"
#include "io/dot/dot.hpp"
#include "io/dot/graph.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/text.hpp"
#include "io/listing/opcodes.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::dot {
namespace {

constexpr std::size_t most_edges_in_note = 200;

/// The label's words, each also without a number at its end, as in `add3`. `\N` is the node's name.
std::vector<std::string> opcode_candidates(std::string_view label, const std::string& name) {
  std::vector<std::string> words = {std::string(io::trim(label))};
  for (std::size_t at = 0; at < label.size();) {
    const std::size_t size =
        label[at] == '\\' ? 2 : std::max<std::size_t>(io::word_length(label.substr(at)), 1);
    const std::string_view word = label.substr(at, size) == "\\N" ? name : label.substr(at, size);
    words.emplace_back(word);
    words.emplace_back(word.substr(0, word.find_last_not_of("0123456789_") + 1));
    at += size;
  }
  return words;
}

class GraphReader {
 public:
  GraphReader(const io::Source& source, const std::string& machine)
      : source_(source), graph_(parse_graph(source)) {
    if (const Id* header = graph_.find(graph_.attributes, Key::loopfold)) {
      problem_ = embedded(*header, [](const io::Source& json) { return io::read_json(json); });
      if (!problem_.operations.empty()) {
        source_.fail(header->offset, "the graph's 'loopfold' attribute cannot hold operations");
      }
      if (!machine.empty()) {
        source_.note("the graph describes its own machine, so the one given has no effect");
      }
    } else {
      if (!machine.empty()) {
        machine_ = listing::machine_of_option(machine);
        opcodes_.emplace(machine_);
      }
      problem_ = {.name = graph_.name.text,
                  .resources = machine_.resources,
                  .register_files = machine_.register_files,
                  .clock_period = machine_.clock_period};
    }
  }

  Problem read() {
    io::JsonNames names(problem_);
    listing::ArrayPorts ports(machine_, problem_);
    for (const Node& node : graph_.nodes) {
      add_operation(node, names, ports);
    }
    for (const Edge& edge : graph_.edges) {
      add_dependence(edge);
    }
    if (const Id* rules = graph_.find(graph_.attributes, Key::loopfold_rules)) {
      add_joint_rules(*rules);
    }
    note_carried(infer_carried(problem_, is_open_, is_phi_));
    return std::move(problem_);
  }

 private:
  /// Reads the JSON that our own output keeps in an attribute.
  template <typename Read>
  std::invoke_result_t<Read, const io::Source&> embedded(const Id& value, Read parse) const {
    try {
      return parse(io::Source("loopfold", value.text));
    } catch (const Error& error) {
      source_.fail(value.offset, fmt::format("in the attribute {}", error.what()));
    }
  }

  void add_joint_rules(const Id& rules) {
    io::JsonNames names(problem_);
    names.operations = io::NameTable("operation", problem_.operations);
    embedded(rules, [&](const io::Source& json) {
      const io::JsonDocument document(json);
      document.root().allow_keys({"same_stage", "register_groups", "hazards"});
      io::read_joint_rules(document.root(), names, problem_);
    });
  }

  void note_once(Key topic, std::size_t offset, std::string_view text) {
    if (noted_.insert(topic).second) {
      source_.note(offset, text);
    }
  }

  std::optional<std::int64_t> integer(const Attributes& attributes, Key key,
                                      io::Range range) const {
    const Id* value = graph_.find(attributes, key);
    if (value == nullptr) {
      return std::nullopt;
    }
    return source_.integer(value->offset, io::trim(value->text),
                           key_names[static_cast<std::size_t>(key)], range);
  }

  std::string text(const Attributes& attributes, Key key) const {
    const Id* value = graph_.find(attributes, key);
    return value == nullptr ? "" : io::lower_case(io::trim(value->text));
  }

  void note_unread(const Attributes& attributes) {
    if (const Id* delay = graph_.find(attributes, Key::delay)) {
      note_once(Key::delay, delay->offset,
                "'delay' is not read, since tools differ on its meaning; write 'latency' for "
                "cycles or 'distance' for iterations");
    }
  }

  void add_operation(const Node& node, io::JsonNames& names, listing::ArrayPorts& ports) {
    const Id* opcode = graph_.find(node.attributes, Key::opcode);
    const Id* label = graph_.find(node.attributes, Key::label);
    const std::vector<std::string> candidates =
        opcode != nullptr
            ? std::vector{std::string(io::trim(opcode->text))}
            : opcode_candidates(label != nullptr ? label->text : "\\N", node.name.text);
    is_phi_.push_back(std::ranges::any_of(
        candidates, [](const std::string& word) { return io::lower_case(word) == "phi"; }));
    const auto latency = integer(node.attributes, Key::latency, io::non_negative);
    Operation operation{node.name.text};
    if (const Id* record = graph_.find(node.attributes, Key::loopfold)) {
      operation = embedded(*record, [&](const io::Source& json) {
        return io::read_operation(io::JsonDocument(json).root(), names);
      });
    } else if (opcodes_) {
      const Id* place = opcode != nullptr ? opcode : label;
      take_class(class_of(candidates, place != nullptr ? *place : node.name), operation);
    } else {
      note_once(Key::opcode, node.name.offset,
                "without a machine, operations hold no resource, and latencies are 1 unless a "
                "'latency' says otherwise; give --machine to look up the opcodes");
    }
    if (const Id* array = graph_.find(node.attributes, Key::array)) {
      ports.add_uses(array->text, operation.uses);
    }
    if (const Id* distance = graph_.find(node.attributes, Key::distance)) {
      source_.fail(distance->offset, "'distance' belongs to an edge, not a node");
    }
    note_unread(node.attributes);
    operation.duration = latency.value_or(operation.duration);
    problem_.add_operation(std::move(operation));
  }

  const listing::InstructionClass& class_of(const std::vector<std::string>& candidates,
                                            const Id& place) const {
    for (const std::string& candidate : candidates) {
      if (const auto opcode = opcodes_->find(candidate)) {
        return *opcodes_->classes(*opcode).front();
      }
    }
    source_.fail(place.offset, opcodes_->unknown(candidates[candidates.front() == "\\N" ? 1 : 0]));
  }

  static void take_class(const listing::InstructionClass& form, Operation& operation) {
    operation.duration = form.latency;
    operation.uses = form.uses;
    operation.alternatives = form.alternatives;
    if (form.role == listing::Role::compute || form.role == listing::Role::load) {
      operation.result = Value{.register_file = form.register_file, .offset = form.offset};
    }
    operation.delay_in = form.delay_in;
    operation.delay_out = form.delay_out;
  }

  void add_dependence(const Edge& edge) {
    const Attributes& attributes = edge.attributes;
    const auto latency = integer(attributes, Key::latency, io::any_sign);
    const auto distance = integer(attributes, Key::distance, io::non_negative);
    const bool is_bare = !latency && !distance;
    if (is_bare && text(attributes, Key::style).find("invis") != std::string::npos) {
      note_once(Key::style, edge.offset,
                "invisible edges only arrange the picture, so they are left out");
      return;
    }
    const std::string label = text(attributes, Key::label);
    if (is_bare && std::ranges::any_of(label, io::is_digit)) {
      note_once(Key::label, edge.offset,
                fmt::format("edge labels such as {} are not read; write 'latency' and 'distance'",
                            io::quote(label)));
    }
    note_unread(attributes);
    Dependence dependence{edge.from,           edge.to,      0, distance.value_or(0),
                          kind_of(attributes), late_of(edge)};
    if (text(attributes, Key::dir) == "back") {
      note_once(Key::dir, edge.offset,
                "an edge with dir=back is read in the direction in which it is drawn");
      std::swap(dependence.from, dependence.to);
    }
    dependence.latency = latency.value_or(problem_.operations[dependence.from].duration);
    dependence.result =
        static_cast<int>(integer(attributes, Key::result, io::non_negative).value_or(0));
    if (const auto in_place = integer(attributes, Key::in_place, io::non_negative)) {
      dependence.in_place = static_cast<int>(*in_place);
    }
    dependence.forwarded_at = integer(attributes, Key::forwarded_at, io::positive);
    problem_.add_dependence(dependence);
    is_open_.push_back(!distance);
  }

  DependenceKind kind_of(const Attributes& attributes) {
    const std::string kind = text(attributes, Key::kind);
    if (!kind.empty() && kind != "data" && kind != "order") {
      note_once(
          Key::kind, graph_.find(attributes, Key::kind)->offset,
          fmt::format("the kind {} is taken as 'data'; the other is 'order'", io::quote(kind)));
    }
    return kind == "order" ? DependenceKind::order : DependenceKind::data;
  }

  std::optional<Late> late_of(const Edge& edge) const {
    const auto latency = integer(edge.attributes, Key::late_latency, io::any_sign);
    const auto percent = integer(edge.attributes, Key::late_percent, {0, model::max_percent});
    if (latency.has_value() != percent.has_value()) {
      source_.fail(edge.offset, "'late_latency' and 'late_percent' need each other");
    }
    return latency ? std::optional(Late{*latency, *percent}) : std::nullopt;
  }

  void note_carried(const std::vector<int>& carried) const {
    std::vector<std::string> edges;
    for (const int index : carried) {
      if (edges.size() == most_edges_in_note) {
        edges.push_back(fmt::format("and {} more", carried.size() - most_edges_in_note));
        break;
      }
      const Dependence& edge = problem_.dependences[index];
      edges.push_back(io::excerpt(problem_.operations[edge.from].name) + " -> " +
                      io::excerpt(problem_.operations[edge.to].name));
    }
    if (!edges.empty()) {
      source_.note(
          "these edges close circuits that have no 'distance', so they are taken to have distance "
          "1: " +
          io::join(edges, ", "));
    }
  }

  const io::Source& source_;
  Graph graph_;
  listing::Machine machine_;
  std::optional<listing::Opcodes> opcodes_;  // Absent without a machine.
  Problem problem_;
  std::vector<bool> is_phi_;   // By operation.
  std::vector<bool> is_open_;  // By dependence: the file gives it no distance.
  std::set<Key> noted_;
};

}  // namespace

Problem read(const io::Source& source, const std::string& machine) {
  return GraphReader(source, machine).read();
}

}  // namespace loopfold::dot
