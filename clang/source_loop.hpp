// What LLVM's intermediate code knows about a loop: its pragmas, its trip count and its addresses.
#pragma once

#include "dependences.hpp"

namespace loopfold::plugin {

// The analyses of one function's intermediate code.
struct SourceAnalyses {
  SourceAnalyses(Function& function, TargetLibraryInfo& library, AAResults& alias_results)
      : aliases(alias_results),
        dominators(function),
        loops(dominators),
        assumptions(function),
        evolution(function, library, assumptions, dominators, loops) {}

  AAResults& aliases;
  DominatorTree dominators;
  LoopInfo loops;
  AssumptionCache assumptions;
  ScalarEvolution evolution;
};

// What `#pragma clang loop` asks for.
struct Pragma {
  bool disabled = false;
  int ii = 0;  // Any, if 0.
};

class SourceLoop {
 public:
  SourceLoop(MachineLoop& loop, SourceAnalyses& analyses);

  Pragma pragma() const;
  // The most iterations that the loop can run, if that is known.
  std::optional<int> max_trip_count() const;
  // Orders every two accesses that may touch one byte. The arcs name instructions by position.
  const std::vector<Arc>& overlaps() const;
  // Those of them that a schedule could break, and that others do not imply.
  std::vector<Arc> memory_arcs() const;
  // A description of the access that stays true beside accesses of other iterations.
  MachineMemOperand* in_any_iteration(MachineMemOperand* access) const;

 private:
  struct Address;
  struct Touch;

  std::vector<Arc> find_overlaps() const;
  void order(const Touch& early, const Touch& late, BatchAAResults& aliases,
             std::vector<Arc>& arcs) const;
  std::optional<Address> address_of(const MachineInstr& instruction) const;
  AAMDNodes lasting_tags(const MachineMemOperand& access) const;
  bool never_meet(const MachineInstr& one, const MachineInstr& other,
                  BatchAAResults& aliases) const;

  MachineFunction& function_;
  MachineBasicBlock& block_;  // LLVM's expander deletes it.
  SourceAnalyses& analyses_;
  const Loop* loop_ = nullptr;
  bool same_iterations_ = false;  // The block is all of `loop_`, and begins where that does.
  bool scopes_last_ = false;      // No `restrict` holds for just one iteration.
  std::vector<MachineInstr*> instructions_;
  mutable std::optional<std::vector<Arc>> overlaps_;
};

}  // namespace loopfold::plugin
