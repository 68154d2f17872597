"""Record a NumPy formula once; differentiate it, and replay it in any arithmetic.

The formula is called on `Term` objects, which write each operation on a tape. The tape then runs on
floats, wide floats, balls, intervals or symbols, or is written out as JavaScript.
"""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple, NoReturn

import numpy as np

Operation = Callable[..., Any]


def jump(condition: Any) -> float:
    """The slope of a comparison: 0, but unbounded on an interval where the comparison switches."""
    return 0.0


class Arithmetic(NamedTuple):
    """A kind of number: how to make one, its operations by NumPy's names, and a last resort."""

    number: Callable[[Any], Any]
    operations: Mapping[str, Operation]
    otherwise: Callable[[Operation], Operation]


def unsupported(operation: Operation) -> NoReturn:
    known = ", ".join(sorted(set(SLOPES) - {"jump"} | set(REWRITES)))
    raise TypeError(
        f"this needs a formula without {operation.__name__}; the NumPy calls it knows are {known}"
    )


FLOATS = Arithmetic(
    lambda value: np.asarray(value, dtype=float)[()],
    # On single numbers Python's operators are ten times as fast as the ufuncs.
    {
        "add": operator.add,
        "subtract": operator.sub,
        "multiply": operator.mul,
        "divide": operator.truediv,
        "less": lambda a, b: (a < b) * 1.0,
        "where": lambda c, a, b: (a if c else b) if np.ndim(c) == 0 else np.where(c, a, b),
    },
    lambda operation: operation,
)

REWRITES: dict[str, Operation] = {
    "negative": lambda a: 0 - a,
    "positive": lambda a: a,
    "square": lambda a: a**2,
    "sqrt": lambda a: a**0.5,
    "float_power": lambda a, b: a**b,
    "reciprocal": lambda a: 1 / a,
    "absolute": lambda a: np.maximum(a, -a),
    "exp2": lambda a: 2**a,
    "log2": lambda a: np.log(a) / np.log(a.formula.term(2)),
    "log10": lambda a: np.log(a) / np.log(a.formula.term(10)),
    "sinh": lambda a: (np.expm1(a) - np.expm1(-a)) / 2,
    "cosh": lambda a: (np.exp(a) + np.exp(-a)) / 2,
    "greater": lambda a, b: np.less(b, a),
    "less_equal": lambda a, b: 1 - np.less(b, a),
    "greater_equal": lambda a, b: 1 - np.less(a, b),
    "equal": lambda a, b: 1 - np.not_equal(a, b),
    "not_equal": lambda a, b: np.maximum(np.less(a, b), np.less(b, a)),
    "clip": lambda a, low, high: _clip(a, low, high),
    "interp": lambda x, xs, ys: _polyline(x, xs, ys),
}

# Each rule takes the result, the arguments, then the arguments' slopes.
SLOPES: dict[str, Operation] = {
    "add": lambda y, a, b, da, db: da + db,
    "subtract": lambda y, a, b, da, db: da - db,
    "multiply": lambda y, a, b, da, db: da * b + a * db,
    "divide": lambda y, a, b, da, db: (da - y * db) / b,
    "power": lambda y, a, b, da, db: b * a ** (b - 1) * da + y * np.log(a) * db,
    "exp": lambda y, a, da: y * da,
    "expm1": lambda y, a, da: np.exp(a) * da,
    "log": lambda y, a, da: da / a,
    "log1p": lambda y, a, da: da / (1 + a),
    "sin": lambda y, a, da: np.cos(a) * da,
    "cos": lambda y, a, da: -np.sin(a) * da,
    "tanh": lambda y, a, da: (1 - y**2) * da,
    "arctan": lambda y, a, da: da / (1 + a**2),
    "maximum": lambda y, a, b, da, db: np.where(a < b, db, da),
    "minimum": lambda y, a, b, da, db: np.where(b < a, db, da),
    "where": lambda y, c, a, b, dc, da, db: np.where(c, da, db) + dc,
    "less": lambda y, a, b, da, db: y.formula.apply(jump, y),
    "jump": lambda y, c, dc: y,
}


def _clip(a: Any, low: Any, high: Any) -> Any:
    a = a if low is None else np.maximum(a, low)
    return a if high is None else np.minimum(a, high)


def _polyline(x: "Term", xs: Iterable[Any], ys: Iterable[Any]) -> Any:
    corners = [(x.formula.term(a), x.formula.term(b)) for a, b in zip(xs, ys, strict=True)]
    total: Any = corners[0][1]
    for (x0, y0), (x1, y1) in zip(corners, corners[1:], strict=False):
        total = total + (y1 - y0) / (x1 - x0) * (_clip(x, x0, x1) - x0)
    return total


class Term(np.lib.mixins.NDArrayOperatorsMixin):
    """One value inside a formula that is being recorded."""

    def __init__(self, formula: "Formula", index: int) -> None:
        self.formula, self.index = formula, index

    def __array_ufunc__(self, ufunc: Operation, method: str, *args: Any, **options: Any) -> Any:
        logic = {"bitwise_and": np.minimum, "bitwise_or": np.maximum}
        return self.formula.apply(logic.get(ufunc.__name__, ufunc), *args)

    def __array_function__(self, function: Operation, types: Any, args: Any, options: Any) -> Any:
        if function.__name__ not in ("where", "clip", "interp") or options:
            unsupported(function)
        return self.formula.apply(function, *args)

    def __invert__(self) -> Any:
        return 1 - self

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a formula cannot use `if`, `and`, `max` or `min` on its arguments: "
            "use np.where(condition, a, b), &, np.maximum or np.minimum"
        )

    def __float__(self) -> NoReturn:
        raise TypeError(
            "a formula cannot use `math`, `float` or np.array on its arguments: "
            "use np.exp for math.exp, np.log for math.log, np.sqrt for math.sqrt, and so on"
        )

    def __array__(self, *args: Any, **options: Any) -> NoReturn:
        self.__float__()


class Formula:
    """The tape of `function(*inputs, **params)`. Equal sub-expressions are stored once."""

    def __init__(self, function: Operation, inputs: int, params: Iterable[str]) -> None:
        # Entries: ("input", position), ("param", name), ("number", value), (operation, indices).
        self.tape: list[tuple[Any, Any]] = []
        self._places: dict[tuple[Any, Any], int] = {}
        self.inputs = [self._record("input", position) for position in range(inputs)]
        named = {name: self._record("param", name) for name in params}
        self.value = self.term(function(*self.inputs, **named))

    def _record(self, kind: Any, detail: Any) -> Term:
        index = self._places.setdefault((kind, detail), len(self.tape))
        if index == len(self.tape):
            self.tape.append((kind, detail))
        return Term(self, index)

    def term(self, value: Any) -> Term:
        if isinstance(value, Term):
            return value
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if not isinstance(value, Real):
            raise TypeError(
                f"a formula must combine and return single numbers, not {value!r}; "
                "pass an array as a named parameter"
            )
        return self._record("number", value)

    def apply(self, operation: Operation, *args: Any) -> Any:
        name = operation.__name__
        if name in REWRITES:
            return REWRITES[name](*args)
        terms = [self.term(arg) for arg in args]
        if name == "where" and self.tape[terms[0].index][0] == "number":
            return terms[1] if self.tape[terms[0].index][1] else terms[2]
        zero, one = ([self.tape[t.index] == ("number", n) for t in terms] for n in (0, 1))
        # Dropping zeros and ones keeps slopes short, and keeps 0 * log(0) out of them.
        if (name == "multiply" and any(zero)) or (name == "divide" and zero[0]):
            return self.term(0)
        if (name == "add" and zero[0]) or (name == "multiply" and one[0]):
            return terms[1]
        if (name in ("add", "subtract") and zero[1]) or (name == "multiply" and one[1]):
            return terms[0]
        return self._record(operation, tuple(term.index for term in terms))

    def needed(self, outputs: Sequence[Term]) -> dict[int, bool]:
        """The entries that `outputs` rest on, in order, and whether each varies with the inputs."""
        live = {term.index for term in outputs}
        for index in range(max(live), -1, -1):
            if index in live and callable(self.tape[index][0]):
                live.update(self.tape[index][1])
        varies: dict[int, bool] = {}
        for index in sorted(live):
            kind, detail = self.tape[index]
            varies[index] = any(varies[i] for i in detail) if callable(kind) else kind == "input"
        return varies

    def slope(self, term: Term, position: int = 0) -> Term:
        """The derivative of `term` with respect to one input."""
        slopes: dict[int, Term] = {}
        for index, varies in self.needed([term]).items():
            kind, detail = self.tape[index]
            if not varies or kind == "input":
                slopes[index] = self.term(int(varies and detail == position))
            elif kind.__name__ in SLOPES:
                values = [Term(self, i) for i in (index, *detail)]
                slopes[index] = SLOPES[kind.__name__](*values, *(slopes[i] for i in detail))
            else:
                unsupported(kind)
        return slopes[term.index]

    def bind(
        self, arithmetic: Arithmetic, params: Mapping[str, Any], outputs: Sequence[Term]
    ) -> Callable[..., list[Any]]:
        """A function from the inputs to `outputs`. What needs no input is computed once, here."""
        fixed: list[Any] = [None] * len(self.tape)
        program = []
        for index, varies in self.needed(outputs).items():
            kind, detail = self.tape[index]
            if callable(kind):
                operation = arithmetic.operations.get(kind.__name__) or arithmetic.otherwise(kind)
                if varies:
                    program.append((index, operation, detail))
                else:
                    with np.errstate(all="ignore"):
                        fixed[index] = operation(*(fixed[i] for i in detail))
            elif kind != "input":
                fixed[index] = arithmetic.number(params[detail] if kind == "param" else detail)
        program, wanted = _reuse_slots(program, [term.index for term in outputs], len(fixed))

        def run(*inputs: Any) -> list[Any]:
            values = [*inputs, *fixed[len(inputs) :]]
            for index, operation, args in program:
                if len(args) == 2:
                    values[index] = operation(values[args[0]], values[args[1]])
                else:
                    values[index] = operation(*[values[i] for i in args])
            return [values[index] for index in wanted]

        return run


def _reuse_slots(program: list[Any], outputs: list[int], size: int) -> tuple[list[Any], list[int]]:
    """Write each result over a value that is no longer needed, to keep large arrays in cache."""
    results = {index for index, _, _ in program}
    last_use = {arg: index for index, _, args in program for arg in args if arg in results}
    slots, renamed = list(range(size)), []
    free: list[int] = []
    for index, operation, args in program:
        free += [slots[i] for i in set(args) if last_use.get(i) == index and i not in outputs]
        slots[index] = free.pop() if free else index
        renamed.append((slots[index], operation, [slots[i] for i in args]))
    return renamed, [slots[i] for i in outputs]
