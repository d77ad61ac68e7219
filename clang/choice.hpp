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
  bool is_pragmas_ii;
};

struct Verdict {
  std::optional<Candidate> taken;
  std::string reason;  // Why none is taken.
  std::string limit;   // What sets the II, if the loop was analysed.
  Fault fault;         // Of our code, in its trial.
  std::optional<StockOutcome> stock;
  // To set beside ours. Where stock clang does not pipeline, it decides nothing.
  std::optional<SwingSchedule> llvm_schedule;
  bool is_too_large_for_llvm = false;
};

struct LoopContext {
  MachineLoop& loop;
  const SourceLoop& source;
  const Machine& machine;
  std::string name;  // For its saved files.
  bool offered;      // Stock clang would try to pipeline it.
  bool is_reported;  // In remarks or in files.
};

Verdict choose(const LoopContext& context, Trials& trials);

// As in "5 packets and 6 cycles".
std::string to_text(const Cost& cost);

}  // namespace loopfold::plugin
