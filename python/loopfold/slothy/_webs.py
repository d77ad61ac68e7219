"""Which of SLOTHY's operands must share a register, and which registers each may take."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from slothy.core.dataflow import InstructionInOut

from loopfold.slothy._block import Block, Node, UnsupportedError


@dataclass(eq=False)
class Web:
    """A value with all that are computed from it in place, in every iteration."""

    kind: Any
    """SLOTHY's `RegisterType`."""
    allowed: list[str]
    writes: list[tuple[int, int]] = field(default_factory=list)
    """Instructions and their results, where the operands read in place follow the outputs."""
    is_input: bool = False
    is_output: bool = False

    @property
    def is_invariant(self) -> bool:
        """Nothing writes it, and it is live throughout."""
        return self.is_output and not self.writes

    def narrow(self, names: Iterable[str]) -> None:
        kept = set(names)
        self.allowed = [name for name in self.allowed if name in kept]


@dataclass
class Group:
    webs: list[Web]
    rows: list[tuple[str, ...]]

    def narrow(self) -> None:
        """Drops the rows and the registers that rule each other out."""
        for column, web in enumerate(self.webs):
            allowed = set(web.allowed)
            self.rows = [row for row in self.rows if row[column] in allowed]
        for column, web in enumerate(self.webs):
            web.narrow(row[column] for row in self.rows)

    def without_fixed_webs(self) -> "Group":
        columns = [column for column, web in enumerate(self.webs) if len(web.allowed) > 1]
        rows = [tuple(row[column] for column in columns) for row in self.rows]
        return Group([self.webs[column] for column in columns], rows)


def result_read(source: Any) -> int:
    """Which of its writer's results an operand reads."""
    in_place = isinstance(source, InstructionInOut)
    return int(source.idx + (source.src.inst.num_out if in_place else 0))


class Webs:
    def __init__(self, block: Block) -> None:
        self._block = block
        self._parents: dict[tuple[Node, int], tuple[Node, int]] = {}
        self._webs: dict[tuple[Node, int], Web] = {}
        self._roots: dict[tuple[Node, int], tuple[Node, int]] = {}
        self.groups: list[Group] = []
        # SLOTHY lists its outputs in the order of a set, which differs from run to run.
        nodes = block.tree.nodes_all
        self.outputs = sorted(block.tree.nodes_output, key=lambda node: str(node.id))
        self.inputs = sorted(block.tree.nodes_input, key=lambda node: str(node.id))
        for node in nodes:
            self._note_roots(node)
        self._join()
        for node in [*block.copies, *self.inputs]:
            self._add_outputs(node)
        for node in nodes:
            self._restrict(node)
        self._note_lives()
        self._add_groups()
        self._narrow_to_fixpoint()
        for web in self:
            if not web.allowed:
                raise UnsupportedError("an operand is left with no register that it may take")

    def __iter__(self) -> Iterator[Web]:
        return iter(self._webs.values())

    def written(self, node: Node, result: int) -> Web:
        return self._webs[self._find(self._roots[node, result])]

    def read(self, source: Any) -> Web:
        return self.written(source.src, result_read(source))

    def operands(self, node: Node) -> tuple[list[Web], list[Web], list[Web]]:
        """Its outputs, inputs, and operands that are both."""
        return (
            [self.written(node, result) for result in range(node.inst.num_out)],
            [self.read(source) for source in node.src_in],
            [self.read(source) for source in node.src_in_out],
        )

    def pointer(self, node: Node) -> Web | None:
        """The base address of a load or a store, if it is an operand."""
        inst = node.inst
        names = [*inst.args_in, *inst.args_in_out]
        if not inst.is_load_store_instruction() or inst.addr not in names:
            return None
        return self.read([*node.src_in, *node.src_in_out][names.index(inst.addr)])

    def _note_roots(self, node: Node) -> None:
        for result in range(node.inst.num_out):
            self._roots[node, result] = (node, result)
        for result, source in enumerate(node.src_in_out, node.inst.num_out):
            self._roots[node, result] = self._roots[source.src, result_read(source)]

    def _find(self, root: tuple[Node, int]) -> tuple[Node, int]:
        while root in self._parents:
            root = self._parents[root]
        return root

    def _join(self) -> None:
        block = self._block
        pairs = []
        if block.is_loop:
            for low, high in zip(block.nodes, block.readers, strict=True):
                if low.inst.arg_types_out != high.inst.arg_types_out:
                    raise UnsupportedError(f"'{low.inst}' is read differently in two iterations")
                pairs += [((low, out), (high, out)) for out in range(low.inst.num_out)]
        if block.config.inputs_are_outputs:
            last = {node.inst.orig_reg: node.src_in[0] for node in self.outputs}
            for node in self.inputs:
                source = last[node.inst.orig_reg]
                pairs.append(((node, 0), self._roots[source.src, result_read(source)]))
        for one, other in pairs:
            if (kept := self._find(one)) != (joined := self._find(other)):
                self._parents[joined] = kept

    def _add_outputs(self, node: Node) -> None:
        core, inst = self._block.core, node.inst
        config = core.config
        for result, (name, kind) in enumerate(zip(inst.args_out, inst.arg_types_out, strict=True)):
            is_pinned = (
                node.is_locked
                or not config.constraints.allow_renaming
                or name in config.locked_registers
            )
            keeps_name = not config.arch.RegisterType.is_renamed(kind) or (
                is_pinned and core._reg_is_architectural(name, kind)
            )
            names = [name] if keeps_name else core._model.avail_renaming_regs[kind]
            web = self._webs.setdefault(
                self._find((node, result)), Web(kind, [*dict.fromkeys(names)])
            )
            web.narrow(names)

    def _restrict(self, node: Node) -> None:
        inst = node.inst
        lists = (
            inst.args_out_restrictions,
            inst.args_in_restrictions,
            inst.args_in_out_restrictions,
        )
        for webs, restrictions in zip(self.operands(node), lists, strict=True):
            for web, names in zip(webs, restrictions, strict=True):
                if names is not None:
                    web.narrow(names)

    def _note_lives(self) -> None:
        for index, node in enumerate(self._block.readers):
            for result in range(node.inst.num_out + node.inst.num_in_out):
                self.written(node, result).writes.append((index, result))
        for node in self.inputs:
            self.written(node, 0).is_input = True
        for node in self.outputs:
            self.read(node.src_in[0]).is_output = True

    def _add_groups(self) -> None:
        for node in self._block.readers:
            inst = node.inst
            outputs, inputs, in_place = operands = self.operands(node)
            lists = (
                inst.args_out_combinations,
                inst.args_in_combinations,
                inst.args_in_out_combinations,
            )
            for webs, combinations in zip(operands, lists, strict=True):
                for columns, rows in combinations or ():
                    self._add_group([webs[column] for column in columns], rows)
            different = [(outputs[a], inputs[b]) for a, b in inst.args_in_out_different or ()]
            different += [(in_place[a], inputs[b]) for a, b in inst.args_in_inout_different or ()]
            # SLOTHY allows `ldr r3, [r3], #4`, and no assembler does.
            if (pointer := self.pointer(node)) and inst.increment is not None:
                different += [(output, pointer) for output in outputs]
            for one, other in different:
                if not set(one.allowed).isdisjoint(other.allowed):
                    rows = product(one.allowed, other.allowed)
                    self._add_group([one, other], (row for row in rows if row[0] != row[1]))

    def _add_group(self, webs: list[Web], rows: Iterable[Iterable[str]]) -> None:
        if (group := Group(webs, [tuple(row) for row in rows])) not in self.groups:
            self.groups.append(group)

    def _reserve_invariants(self) -> None:
        for invariant in self:
            if invariant.is_invariant and len(invariant.allowed) == 1:
                for web in self:
                    if web is not invariant and invariant.allowed[0] in web.allowed:
                        web.allowed.remove(invariant.allowed[0])

    def _narrow_to_fixpoint(self) -> None:
        """A group can leave an invariant one register, which every other web then loses."""
        choices = None
        while choices != (choices := sum(len(web.allowed) for web in self)):
            self._reserve_invariants()
            for group in self.groups:
                group.narrow()
        groups = (group.without_fixed_webs() for group in self.groups)
        self.groups = [group for group in groups if len(group.webs) > 1]
