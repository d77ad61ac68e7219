#include "thesis/ilp/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <set>
#include <string_view>
#include <vector>

#include "loopfold/names.hpp"
#include "thesis/ilp/formulation.hpp"
#include "thesis/ilp/refusal.hpp"
#include "thesis/lp/file_formats.hpp"

namespace loopfold::ilp {
namespace {

/// Short enough that a row named after two operations stays within CBC's 100 characters.
std::string identifier(std::string_view name) {
  constexpr std::size_t longest = 24;
  std::string text(name.substr(0, longest));
  for (char& letter : text) {
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                       (letter >= '0' && letter <= '9');
    letter = plain ? letter : '_';
  }
  return text;
}

/// A name that is taken gets its index added.
std::vector<std::string> distinct_identifiers(std::vector<std::string> names) {
  std::set<std::string> taken;
  for (int index = 0; index < count(names); ++index) {
    const std::string base = identifier(names[index]);
    names[index] = base;
    for (int suffix = index; !taken.insert(names[index]).second; suffix += count(names)) {
      names[index] = fmt::format("{}_{}", base, suffix);
    }
  }
  return names;
}

class ModelNamer {
 public:
  ModelNamer(const Problem& problem, const ModelSpec& spec, const ScheduleModel& model)
      : spec_(spec), model_(model) {
    for (const Operation& operation : problem.operations) {
      operations_.push_back(operation.name);
    }
    operations_.emplace_back("end");
    operations_ = distinct_identifiers(operations_);
    for (const Resource& resource : problem.resources) {
      resources_.push_back(resource.name);
    }
    resources_ = distinct_identifiers(resources_);
  }

  [[nodiscard]] std::vector<std::string> columns() const {
    const char letter = is_direct(spec_.formulation) ? 'x' : 'y';
    std::vector<std::string> names;
    for (int operation = 0; operation < count(model_.placements()); ++operation) {
      const Placement& placement = model_.placements()[operation];
      for (Time at = placement.positions.earliest; at <= placement.positions.latest; ++at) {
        names.push_back(fmt::format("{}_{}_{}", letter, operations_[operation], at));
      }
      if (placement.stage_column >= 0) {
        names.push_back("k_" + operations_[operation]);
      }
    }
    if (model_.outline().last) {
      names.emplace_back("length");
    }
    return names;
  }

  [[nodiscard]] std::string row(const RowLabel& label) const {
    switch (label.kind) {
      case RowLabel::Kind::once:
        return "once_" + operations_[label.subject];
      case RowLabel::Kind::earliest:
        return "first_" + operations_[label.subject];
      case RowLabel::Kind::latest:
        return "limit_" + operations_[label.subject];
      case RowLabel::Kind::arc:
        return arc_row(label);
      case RowLabel::Kind::resource:
        return fmt::format("use_{}_{}", resources_[label.subject], label.position);
      case RowLabel::Kind::length:
        return "define_length";
      case RowLabel::Kind::impossible:
        break;
    }
    return "impossible";
  }

 private:
  [[nodiscard]] std::string arc_row(const RowLabel& label) const {
    const Precedence& arc = model_.outline().arcs[label.subject];
    const std::string name = arc.dependence < 0
                                 ? "finish_" + operations_[arc.from]
                                 : fmt::format("dep{}_{}_{}", arc.dependence, operations_[arc.from],
                                               operations_[arc.to]);
    return is_strengthened(spec_.formulation) ? fmt::format("{}_{}", name, label.position) : name;
  }

  const ModelSpec& spec_;
  const ScheduleModel& model_;
  std::vector<std::string> operations_;
  std::vector<std::string> resources_;
};

}  // namespace

std::string write_model(const Problem& problem, ModelSpec spec, ProgramFormat format) {
  spec.form = Form::trimmed;
  require_tractable(problem, spec, Purpose::write);
  const ScheduleModel model(problem, spec);
  const ModelNamer namer(problem, spec, model);
  lp::Names names{.model = problem.name.empty() ? "loop" : identifier(problem.name),
                  .columns = namer.columns()};
  names.comments = {fmt::format("{} at II {}: formulation {}, objective {}", names.model, spec.ii,
                                to_string(spec.formulation), to_string(spec.objective)),
                    is_direct(spec.formulation)
                        ? "x_OP_T = 1: OP starts at T"
                        : fmt::format("y_OP_S = 1: OP starts at S + {} * k_OP", spec.ii)};
  for (const RowLabel& label : model.labels()) {
    names.rows.push_back(namer.row(label));
  }
  assert(names.columns.size() == model.program().columns.size());
  return format == ProgramFormat::lp ? lp::write_lp(model.program(), names)
                                     : lp::write_mps(model.program(), names);
}

}  // namespace loopfold::ilp
