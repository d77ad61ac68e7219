// Modulo variable expansion (Lam, PLDI 1988), and instructions spelled with the renamed registers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/listing/body.hpp"
#include "io/views/code.hpp"

namespace loopfold::views {

/// A value and those that replace it in place, which share its registers.
struct Web {
  int reg = 0;
  int file = 0;
  std::int64_t copies = 1;  ///< The fewest with which none is overwritten before its last read.
  bool has_last_write = false;
  std::vector<std::string> suffixes = {};  ///< Of the registers that its iterations take in turn.
};

class Renaming {
 public:
  Renaming(const Problem& problem, const listing::Body& body, const Schedule& schedule);

  /// The fewest IIs that the kernel must span.
  [[nodiscard]] std::int64_t unroll_factor() const;
  /// For a pipeline that runs `trips` iterations, or that many and any multiple of `code.unroll`.
  /// Gives the code's counter and trip count names that the listing does not use.
  void choose_names(std::int64_t trips, Code& code);

  [[nodiscard]] RegisterPlan plan() const;
  /// The remainder keeps the listing's own registers.
  [[nodiscard]] std::string spell(const Issue& issue, const Block& block) const;

 private:
  struct Membership {
    int web = 0;
    int lag = 0;  ///< 1 if the web began in the iteration before this write's.
  };

  void find_webs();
  void count_copies(const Schedule& schedule);
  [[nodiscard]] Time offset_of(int writer, int reg) const;
  [[nodiscard]] const Membership& membership(int writer, int reg) const;
  [[nodiscard]] const std::string& suffix(int writer, int reg, std::int64_t iteration) const;

  const Problem& problem_;
  const listing::Body& body_;
  std::int64_t trips_ = 0;
  std::vector<Web> webs_;
  std::vector<int> heads_;  // By web: the writer that begins it, if it does not go round the loop.
  std::vector<std::vector<Membership>> memberships_;  // By instruction and write.
};

}  // namespace loopfold::views
