"""Models whose next population depends on an earlier one too."""

import inspect
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ._checks import count, require
from ._formula import Operation
from ._model import Map, Model

MAX_DELAY = 1000


class Memory(Model):
    """A model that reads the oldest and the newest population of a history."""

    @staticmethod
    def _ends(history: Sequence[Any]) -> Sequence[Any]:
        return history[0], history[-1]

    def diagonal(self) -> Map:
        """The next population after a constant history: its fixed points are the equilibria.

        >>> import allee
        >>> model = allee.StageRicker(lam=2, a=2, b=1)
        >>> len(allee.certify.cycles(model.diagonal(), 1, (0, 10)).cycles)
        2
        """
        return Map(lambda x, **params: self._function(x, x, **params), **self._given)


class StageRicker(Memory):
    """Lazaryan and Sedaghat's two stages, folded into one equation.

    x[n+1] = s x[n] + x[n-1]^lam exp(a - b x[n] - x[n-1]), with lam > 0, b ≥ 0 and 0 ≤ s < 1.
    A start is the pair (x[0], x[1]).

    >>> import allee
    >>> print(allee.orbit(allee.StageRicker(lam=2, a=2, b=0), (2, 0), 3))
    [2.         0.         4.         0.         2.16536453]
    """

    def __init__(self, lam: Any, a: Any, b: Any, s: Any = 0) -> None:
        super().__init__(self._step, {"lam": lam, "a": a, "b": b, "s": s}, order=2)
        require("lam", self.lam, self.lam > 0, "above 0")
        require("b", self.b, self.b >= 0, "0 or more")
        require("s", self.s, (self.s >= 0) & (self.s < 1), "at least 0 and below 1")

    @staticmethod
    def _step(before: Any, now: Any, lam: Any, a: Any, b: Any, s: Any) -> Any:
        return s * now + before**lam * np.exp(a - b * now - before)


class Delayed(Memory):
    """X[t+1] = lam X[t] a f(X[t-T]), of Merdan and Karaoğlu (2012); lam is their λ*.

    A start is the T + 1 populations (X[-T], ..., X[0]). The Allee factor a is 1 if `allee` is None.
    Otherwise `timing` says when it acts: "lagged" is `allee(X[t-T])`, "current" is `allee(X[t])`
    and "both" is `allee(X[t], X[t-T])`. Write `f` and `allee` with NumPy. Each receives those of
    `params`, and `lam`, that it names.

    >>> import allee
    >>> model = allee.Delayed(
    ...     1.5, lambda X: 1 - X, T=3,
    ...     allee=lambda X, alpha: X / (alpha + X), timing="current", alpha=0.03,
    ... )
    >>> print(allee.equilibria(model).round(4))
    [0.0785 0.2549]
    """

    T: int
    timing: str
    _parts: tuple[Operation, Operation | None]

    def __init__(
        self,
        lam: Any,
        f: Operation,
        T: int,
        allee: Operation | None = None,
        timing: str = "lagged",
        **params: Any,
    ) -> None:
        if timing not in ("lagged", "current", "both"):
            raise ValueError(f"timing must be 'lagged', 'current' or 'both'; got {timing!r}")
        params = {"lam": lam, **params}
        for_f = _named("f", f, 1, params)
        for_a = [] if allee is None else _named("allee", allee, 1 + (timing == "both"), params)
        if unused := set(params) - {"lam", *for_f, *for_a}:
            raise TypeError(f"neither f nor allee takes the parameter {', '.join(sorted(unused))}")

        def step(lagged: Any, current: Any, **values: Any) -> Any:
            seen = {"lagged": [lagged], "current": [current], "both": [current, lagged]}[timing]
            a = 1 if allee is None else allee(*seen, **{name: values[name] for name in for_a})
            return values["lam"] * current * a * f(lagged, **{name: values[name] for name in for_f})

        vars(self).update(T=count("T", T, 0, MAX_DELAY), timing=timing, _parts=(f, allee))
        super().__init__(step, params, order=self.T + 1)
        require("lam", self.lam, self.lam > 0, "above 0")

    def _replace(self, **params: Any) -> "Delayed":
        f, allee = self._parts
        fixed = {"f": f, "T": self.T, "allee": allee, "timing": self.timing}
        fresh = Delayed(**{**fixed, **self._given, **params})
        vars(fresh).update(_formula=self._formula)
        return fresh

    def _arguments(self) -> list[str]:
        timing = [] if self._parts[1] is None else [f"timing={self.timing!r}"]
        return [*super()._arguments(), f"T={self.T}", *timing]


def _named(name: str, function: Operation, populations: int, params: Iterable[str]) -> list[str]:
    """Those of `params` that `function` takes after its populations."""
    if not callable(function):
        raise TypeError(f"{name} must be a function; got {function!r}")
    signature = inspect.signature(function)
    names = [key for key in list(signature.parameters)[populations:] if key in params]
    try:
        signature.bind(*[0] * populations, **dict.fromkeys(names))
    except TypeError as error:
        raise TypeError(
            f"{name} must take {populations} population(s), then named parameters: {error}"
        ) from None
    return names
