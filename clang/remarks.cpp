#include "remarks.hpp"

namespace loopfold::plugin {
namespace {

constexpr const char* remark_pass = "loopfold";

std::string llvm_ii(const Verdict& verdict) {
  const std::optional<SwingSchedule>& found = verdict.llvm_schedule;
  if (!found) {
    return verdict.is_too_large_for_llvm ? "LLVM was not asked" : "LLVM found none";
  }
  return formatv("LLVM's II {0}{1}", found->ii,
                 found->is_safe && !found->fault ? "" : " is unsafe, and is refused");
}

}  // namespace

bool Remarks::are_wanted(const MachineOptimizationRemarkEmitter& emitter) {
  return emitter.allowExtraAnalysis(remark_pass);
}

void Remarks::rescheduled(const Verdict& verdict) const {
  const Candidate& ours = *verdict.taken;
  emitter_->emit([&] {
    return MachineOptimizationRemark(remark_pass, "Rescheduled", where_, block_)
           << "loop rescheduled at II " << DiagnosticInfoOptimizationBase::Argument("II", ours.ii)
           << formatv(" ({0}; {1}) in {2} stage{3}: an iteration takes {4}, against {5}",
                      ours.is_pragmas_ii ? "as the pragma asks"
                      : ours.ii_lower_bound >= ours.ii
                          ? "proven least"
                          : "not proven, at least " + std::to_string(ours.ii_lower_bound),
                      llvm_ii(verdict), ours.kernel.stages, ours.kernel.stages == 1 ? "" : "s",
                      to_text(ours.cost), to_text(*verdict.stock->cost))
                  .str();
  });
}

void Remarks::left(StringRef reason) const {
  emitter_->emit([&] {
    return MachineOptimizationRemarkMissed(remark_pass, "Left", where_, block_)
           << "loop left to LLVM: " << reason;
  });
}

void Remarks::limit(const Verdict& verdict) const {
  if (!verdict.limit.empty()) {
    emitter_->emit([&] {
      return MachineOptimizationRemarkAnalysis(remark_pass, "Limit", where_, block_)
             << verdict.limit << "; " << llvm_ii(verdict);
    });
  }
}

void Remarks::refused(StringRef expander, StringRef fault) const {
  emitter_->emit([&] {
    return MachineOptimizationRemarkMissed(remark_pass, "Refused", where_, entry_)
           << expander << "'s pipelined loop failed the check, and is not used: " << fault;
  });
}

}  // namespace loopfold::plugin
