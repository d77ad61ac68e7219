// Modulo variable expansion (Lam, PLDI 1988), and instructions spelled with the renamed registers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/listing/body.hpp"
#include "io/views/code.hpp"

namespace loopfold::views {

/// The fewest IIs that the kernel must span so that no value is overwritten before its last read.
std::int64_t unroll_factor(const Problem& problem, const Schedule& schedule);

class Renaming {
 public:
  /// For a pipeline that runs `trips` iterations, or that many and any multiple of `code.unroll`.
  /// Gives the code's counter and trip count names that the listing does not use.
  Renaming(const Problem& problem, const listing::Body& body, const Schedule& schedule,
           std::int64_t trips, Code& code);

  [[nodiscard]] RegisterPlan plan() const;
  /// The remainder keeps the listing's own registers.
  [[nodiscard]] std::string spell(const Issue& issue, const Block& block) const;

 private:
  [[nodiscard]] const std::string& copy_of(int writer, int reg, std::int64_t iteration) const;
  [[nodiscard]] std::string spell(const listing::Operand& operand, const Issue& issue,
                                  const Block& block) const;

  const Problem& problem_;
  const listing::Body& body_;
  std::int64_t trips_;
  std::string counter_;
  /// By instruction and result: the registers that its iterations write in turn.
  std::vector<std::vector<std::vector<std::string>>> copies_;
};

}  // namespace loopfold::views
