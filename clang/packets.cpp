// A Hexagon instruction takes one unit from each of a few sets. A packet can be formed when no set
// of units is asked for more than it has (Hall's condition), so each set becomes one resource.
#include "packets.hpp"

namespace loopfold::plugin {
namespace {

using Units = InstrStage::FuncUnits;

// The bits of an itinerary's stages. The packetizer's automaton expands those that stand for
// several units at once, which the itineraries do not show.
constexpr std::array<const char*, 16> unit_names{
    "slot0", "slot1", "slot2", "slot3", "endloop", "vstore", "xlane", "shift",
    "mpy0",  "mpy1",  "vload", "",      "",        "",       "",      "zw"};
constexpr Units any_slot = 0xf;

Units expanded(unsigned bit) {
  switch (bit) {
    case 11:  // xlane and shift
      return 0xc0;
    case 12:  // both multipliers
      return 0x300;
    case 13:  // those four, and the load unit
      return 0x7c0;
    case 14:  // those four
      return 0x3c0;
    default:
      return Units{1} << bit;
  }
}

// One need of an instruction: any one of these sets of units.
using Choice = SmallVector<Units, 4>;

Choice choice_among(Units bits) {
  Choice choice;
  for (; bits != 0; bits &= bits - 1) {
    choice.push_back(expanded(countr_zero(bits)));
  }
  return choice;
}

// The target describes an instruction's constant in these bit fields.
struct ConstantField {
  explicit ConstantField(const MachineInstr& instruction) {
    const auto field = [&](int position, int width) {
      return (instruction.getDesc().TSFlags >> position) & maskTrailingOnes<unsigned>(width);
    };
    can_extend = field(23, 1) != 0;
    must_extend = field(24, 1) != 0;
    operand = field(25, 3);
    is_signed = field(28, 1) != 0;
    bits = field(29, 5);
    unit = 1 << field(34, 2);
  }

  bool can_extend;
  bool must_extend;
  bool is_signed;
  unsigned operand;
  unsigned bits;
  int unit;
};

// Whether a constant is too wide for the instruction, and so takes a word of the packet.
bool needs_extender(const MachineInstr& instruction) {
  const ConstantField field(instruction);
  if (!field.can_extend || field.must_extend || instruction.isBranch()) {
    return field.must_extend;
  }
  const MachineOperand& constant = instruction.getOperand(field.operand);
  if (!constant.isImm()) {
    return !constant.isFI();
  }
  return !(field.is_signed ? isIntN(field.bits, constant.getImm())
                           : isUIntN(field.bits, constant.getImm()));
}

std::vector<Choice> needs_of(const Body& body, const Operation& operation, const Machine& machine) {
  const InstrItineraryData& itineraries = *machine.model().getInstrItineraries();
  std::vector<Choice> needs;
  for (const MachineInstr* instruction : body.issued(operation, machine)) {
    const unsigned kind = instruction->getDesc().getSchedClass();
    for (const InstrStage& stage :
         make_range(itineraries.beginStage(kind), itineraries.endStage(kind))) {
      if (stage.getUnits() != 0) {
        needs.push_back(choice_among(stage.getUnits()));
      }
    }
    if (needs.empty() || needs_extender(*instruction)) {
      needs.push_back(choice_among(any_slot));
    }
  }
  return needs;
}

std::string name_of(Units pool) {
  SmallVector<std::string> names;
  for (; pool != 0; pool &= pool - 1) {
    const unsigned bit = countr_zero(pool);
    names.push_back(bit < unit_names.size() ? unit_names[bit] : "unit" + std::to_string(bit));
  }
  return join(names, "|");
}

// The units of the pool that these needs take, however they are met.
int taken_from(Units pool, ArrayRef<Choice> needs) {
  int taken = 0;
  for (const Choice& choice : needs) {
    int least = popcount(pool);
    for (const Units option : choice) {
      least = std::min(least, popcount(option & pool));
    }
    taken += least;
  }
  return std::min(taken, popcount(pool));
}

}  // namespace

std::optional<OffsetRange> offset_range(const MachineInstr& access) {
  const TargetSubtargetInfo& target = access.getMF()->getSubtarget();
  const StringRef name = target.getInstrInfo()->getName(access.getOpcode());
  if (name.ends_with("_ai") && (name.starts_with("V6_vL32") || name.starts_with("V6_vS32"))) {
    const int vector = target.checkFeatures("+hvx-length128b") ? 128 : 64;
    return OffsetRange{-8 * vector, 7 * vector, vector};
  }
  const ConstantField field(access);
  if (name.ends_with("_io") && (name.starts_with("L2_load") || name.starts_with("S2_store")) &&
      field.is_signed) {
    return OffsetRange{static_cast<int>(minIntN(field.bits)), static_cast<int>(maxIntN(field.bits)),
                       field.unit};
  }
  return std::nullopt;
}

Reservations packet_reservations(const Body& body, const Machine& machine) {
  std::vector<std::vector<Choice>> needs;
  SmallSetVector<Units, 16> pools;
  pools.insert(any_slot);
  for (const Operation& operation : body.operations) {
    for (const Choice& choice : needs.emplace_back(needs_of(body, operation, machine))) {
      pools.insert(std::reduce(choice.begin(), choice.end(), Units{0}, std::bit_or()));
    }
  }
  Reservations table;
  table.holds.resize(body.size());
  for (const Units pool : pools) {
    const int resource = table.resource(name_of(pool), popcount(pool));
    for (int index = 0; index < body.size(); ++index) {
      if (const int amount = taken_from(pool, needs[index]); amount > 0) {
        table.holds[index].push_back({resource, amount});
      }
    }
  }
  return table;
}

}  // namespace loopfold::plugin
