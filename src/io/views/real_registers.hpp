// Instructions spelled with the registers that the schedule assigned.
#pragma once

#include <string>

#include "io/listing/body.hpp"
#include "io/views/code.hpp"

namespace loopfold::views {

/// All three are of the unrolled loop, whose machine names its registers.
class RealRegisters {
 public:
  RealRegisters(const Problem& problem, const listing::Body& body, const Schedule& schedule);

  [[nodiscard]] RegisterPlan plan() const;
  [[nodiscard]] std::string spell(const Issue& issue, const Block& block) const;

 private:
  /// Empty for a name that stays as typed.
  [[nodiscard]] std::string register_for(const listing::Term& value) const;

  const Problem& problem_;
  const listing::Body& body_;
  const Schedule& schedule_;
};

}  // namespace loopfold::views
