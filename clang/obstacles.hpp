// Which loops the plug-in can take apart, and on which targets it may rewrite them.
#pragma once

#include "machine.hpp"

namespace loopfold::plugin {

// Why the loop cannot be read as a `Body`, or nothing if it can.
std::optional<std::string> obstacle_in(MachineLoop& loop, const Machine& machine);

// Whether rewritten loops have been tested by execution on this kind of target.
bool may_rewrite(const TargetSubtargetInfo& target);

// Whether the loop ends in Hexagon's `endloop`, which takes no slot.
bool is_hardware_loop(const MachineBasicBlock& loop);

// Whether this result goes to a physical register in which the order of writes matters.
bool writes_flag(const MachineOperand& result);

}  // namespace loopfold::plugin
