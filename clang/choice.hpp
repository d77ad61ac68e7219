// Chooses between loopfold's schedule for a loop and what stock clang makes of it.
#pragma once

#include "source_loop.hpp"
#include "trial.hpp"

namespace loopfold::plugin {

// A schedule of ours, and what came of it.
struct Candidate {
  Kernel kernel;
  int ii;
  int ii_lower_bound;
  Cost cost;
};

struct Verdict {
  std::optional<Candidate> taken;
  std::string reason;  // Why none is taken.
  std::string limit;   // What sets the II, if the loop was analysed.
  std::optional<StockOutcome> stock;
};

struct LoopContext {
  MachineLoop& loop;
  const SourceLoop& source;
  const Machine& machine;
  std::string name;  // For its saved files.
  bool offered;      // Stock clang would try to pipeline it.
};

Verdict choose(const LoopContext& context, Trials& trials);

// As in "5 packets and 6 cycles".
std::string to_text(const Cost& cost);

}  // namespace loopfold::plugin
