"""A recorded formula, and how it is replayed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from types import CodeType
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from .._checks import Floats

Number = int | float | Fraction
Constant = Number | Floats
N = TypeVar("N")

STAIRS = frozenset({"floor", "remainder"})
JUMPS = STAIRS | {"less", "less_equal", "isnan"}
CORNERS = JUMPS | {"maximum", "minimum"}


class Entry(NamedTuple):
    """One line of a formula: a leaf, or an operation on earlier lines."""

    operation: str | np.ufunc  # a ufunc itself where only NumPy knows it, such as erf
    args: tuple[int, ...] = ()
    leaf: Number | str = 0  # an input's position, a parameter's name, or a number


@dataclass(frozen=True)
class Arithmetic(Generic[N]):
    """A kind of number: how to make one, and its operations by NumPy's names."""

    number: Callable[..., N]
    operations: Mapping[str, Callable[..., N]]
    adapt_ufunc: Callable[[np.ufunc], Callable[..., N]] | None = None

    def operation(self, name: str | np.ufunc) -> Callable[..., N]:
        if isinstance(name, str):
            if name == "remainder" and name not in self.operations:
                return self._remainder
            return self.operations[name]
        if self.adapt_ufunc is None:
            raise only_in_floats(name)
        return self.adapt_ufunc(name)

    def _remainder(self, a: N, b: N) -> N:
        do = self.operations
        return do["subtract"](a, do["multiply"](b, do["floor"](do["divide"](a, b))))


def only_in_floats(ufunc: np.ufunc) -> TypeError:
    return TypeError(
        f"a formula with {ufunc.__name__} gives orbits only: its slope and bounds are not known. "
        "Write it with arithmetic, powers, np.exp, np.log, np.tanh, np.where, np.interp or the like"
    )


@dataclass(frozen=True)
class Formula:
    """A list of operations that leads from inputs and parameters to some outputs.

    It is plain data: it compares, hashes and pickles by value. The inputs are its first entries.
    """

    entries: tuple[Entry, ...]
    inputs: int
    outputs: tuple[int, ...]

    @cached_property
    def varies(self) -> tuple[bool, ...]:
        """For each entry, whether it depends on an input."""
        found: list[bool] = []
        for entry in self.entries:
            found.append(entry.operation == "input" or any(found[i] for i in entry.args))
        return tuple(found)

    @property
    def param_names(self) -> list[str]:
        return [str(entry.leaf) for entry in self.entries if entry.operation == "param"]

    def uses(self, operations: frozenset[str]) -> bool:
        """Whether one of these operations acts on something that depends on an input."""
        pairs = zip(self.entries, self.varies, strict=True)
        return any(varies and entry.operation in operations for entry, varies in pairs)

    def bind(
        self, arithmetic: Arithmetic[N], params: Mapping[str, object]
    ) -> Callable[..., list[N]]:
        """A function from the inputs to the outputs. What needs no input is computed once, here."""
        names: dict[str, Any] = {}
        for index, value in enumerate(self._constants(arithmetic, params)):
            if not self.varies[index]:
                names[f"c{index}"] = value
            elif index >= self.inputs:
                names[f"do{index}"] = arithmetic.operation(self.entries[index].operation)
        exec(_compiled(self._source), names)
        return names.pop("run")

    def _constants(self, arithmetic: Arithmetic[N], params: Mapping[str, object]) -> list[N]:
        values = [arithmetic.number(0)] * len(self.entries)
        with np.errstate(all="ignore"):
            for index, (operation, args, leaf) in enumerate(self.entries):
                if operation == "param":
                    values[index] = arithmetic.number(params[str(leaf)])
                elif operation == "number":
                    values[index] = arithmetic.number(leaf)
                elif not self.varies[index]:
                    values[index] = arithmetic.operation(operation)(*(values[i] for i in args))
        return values

    @cached_property
    def _source(self) -> str:
        """The tape as a Python function, which runs much faster than a loop over its entries.

        It holds only numbered names, and no text of the reader's. Each result overwrites a value
        that is no longer needed, so that arrays stay in the cache.
        """
        steps = {i: entry.args for i, entry in enumerate(self.entries) if entry.args}
        steps = {i: args for i, args in steps.items() if self.varies[i]}
        last_use = {arg: i for i, args in steps.items() for arg in args if arg in steps}
        names = [f"{'v' if varies else 'c'}{i}" for i, varies in enumerate(self.varies)]
        free: list[str] = []
        lines = [f"def run({', '.join(names[: self.inputs])}):"]
        for index, args in steps.items():
            spent = {i for i in args if last_use.get(i) == index and i not in self.outputs}
            free += [names[i] for i in spent]
            names[index] = free.pop() if free else names[index]
            lines.append(f"{names[index]} = do{index}({', '.join(names[i] for i in args)})")
        lines.append(f"return [{', '.join(names[i] for i in self.outputs)}]")
        return "\n    ".join(lines)


@lru_cache(maxsize=1024)
def _compiled(source: str) -> CodeType:
    return compile(source, "<formula>", "exec")
