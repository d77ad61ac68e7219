"""Spares SLOTHY work that it would repeat. Once the search is quick, that work is most of a run.

Each shortcut gives the answer that SLOTHY's own function gives, and no check is left out.
"""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, wraps
from typing import Any

import sympy
from slothy import Slothy
from slothy.core.dataflow import DataFlowGraph
from slothy.helper import LLVM_Mc, SelfTest

Function = Callable[..., Any]


@contextmanager
def replacing(owner: Any, name: str, replacement: object) -> Iterator[None]:
    original = vars(owner)[name]
    setattr(owner, name, replacement)
    try:
        yield
    finally:
        setattr(owner, name, original)


@lru_cache(maxsize=1 << 14, typed=True)
def _simplify(expression: object) -> Any:
    """Nearly every immediate is an integer as soon as it is read."""
    read = sympy.sympify(expression)
    return read if getattr(read, "is_Integer", False) else sympy.simplify(expression)


class _KnownClasses:
    """SLOTHY parses a line some twenty times, and each time tries every class of instruction.

    A script may add or change a class at any time, so a line's class is only remembered during one
    call of SLOTHY, and while the list of classes stays the same.
    """

    def __init__(self) -> None:
        self._by_architecture: dict[type, tuple[list[type], dict[str, list[type]]]] | None = None

    def during(self, method: Function) -> Function:
        @wraps(method)
        def replacement(*arguments: Any, **keywords: Any) -> Any:
            with replacing(self, "_by_architecture", {}):
                return method(*arguments, **keywords)

        return replacement

    def parser_of(self, instruction: Any) -> Function:
        parse = instruction.parser

        def parser(line: Any) -> Any:
            classes = self._of(instruction)
            if line.text in classes:
                with replacing(instruction, "all_subclass_leaves", classes[line.text]):
                    return parse(line)
            parsed = parse(line)
            if all(type(each) in instruction.all_subclass_leaves for each in parsed):
                classes[line.text] = [type(each) for each in parsed]
            return parsed

        return parser

    def _of(self, instruction: Any) -> dict[str, list[type]]:
        known, leaves = self._by_architecture, instruction.all_subclass_leaves
        if known is None:
            return {}
        if instruction not in known or known[instruction][0] != leaves:
            known[instruction] = list(leaves), {}
        return known[instruction][1]


def _describe_if_heard(describe: Function) -> Function:
    def replacement(graph: Any, *, error: bool = False) -> None:
        if error or graph.logger.isEnabledFor(logging.DEBUG):
            describe(graph, error=error)

    return replacement


def _assemble_once_per_test(run: Function) -> Function:
    """The self-test assembles the same two pieces of code for each of its random inputs."""
    assemble = LLVM_Mc.assemble

    def replacement(*arguments: Any, **keywords: Any) -> Any:
        assembled: dict[int, Any] = {}

        def assemble_once(code: Any, *rest: Any, **more: Any) -> Any:
            if id(code) not in assembled:
                assembled[id(code)] = assemble(code, *rest, **more)
            return assembled[id(code)]

        with replacing(LLVM_Mc, "assemble", staticmethod(assemble_once)):
            return run(*arguments, **keywords)

    return replacement


class Shortcuts(ExitStack):
    """They last until it is closed."""

    def __init__(self) -> None:
        super().__init__()
        self._modules: set[str] = set()
        self._replace(DataFlowGraph, "describe", _describe_if_heard(DataFlowGraph.describe))
        self._replace(SelfTest, "run", staticmethod(_assemble_once_per_test(SelfTest.run)))
        self._classes = _KnownClasses()
        for name in ("optimize", "optimize_loop", "fusion_region", "fusion_loop"):
            self._replace(Slothy, name, self._classes.during(getattr(Slothy, name)))
        self.cover_loaded_modules()

    def cover_loaded_modules(self) -> None:
        """A script may import its architecture and core at any time."""
        for name in {name for name in sys.modules if name.startswith("slothy.")} - self._modules:
            self._modules.add(name)
            module = sys.modules[name]
            if getattr(module, "simplify", None) is sympy.simplify:
                self._replace(module, "simplify", _simplify)
            instruction = getattr(module, "Instruction", None)
            is_own = getattr(instruction, "__module__", None) == name
            if is_own and isinstance(vars(instruction).get("all_subclass_leaves"), list):
                parser = staticmethod(self._classes.parser_of(instruction))
                self._replace(instruction, "parser", parser)

    def _replace(self, owner: Any, name: str, replacement: object) -> None:
        self.enter_context(replacing(owner, name, replacement))
