"""Models whose next population depends on an earlier one too."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from types import MappingProxyType
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._checks import count, require
from ..formula import faithful
from ..formula.tape import Constant, Formula
from ..formula.terms import Term
from .maps import Map, diagonal, readers_function
from .model import FateRules
from .one_step import OneStep, as_floats, checked

MAX_DELAY = 1000
#: Rules belong to a formula and not to a class, so that equal models get equal answers.
KNOWN_RULES: list[FateRules] = []


class Lagged(OneStep):
    """A reader's own model with a delay: x[t+1] = f(x[t], x[t-T]).

    A start is the T + 1 populations (x[-T], ..., x[0]). The function is recorded as that of a
    `Map` is, and `replace(T=...)` changes the delay.

    Args:
        f: A function `f(now, before, **params)`, written with NumPy.
        T: The delay in steps, from 0 to 1,000. If `f` has an argument `T`, it receives this.
        params: The parameters of `f`.

    >>> import numpy as np, allee
    >>> def whales(now, before, s, r):
    ...     return s * now + before * np.exp(r - before)
    >>> model = allee.Lagged(whales, T=2, s=0.6, r=1.5)
    >>> print(allee.equilibria(model).round(4), allee.orbit(model, [0, 1, 0], 2).round(4))
    [2.4163] [0.     1.     0.     0.     1.6487]
    """

    T: int
    _name: str
    labels = MappingProxyType({"T": "delay, T"})

    def __init__(
        self, f: Callable[..., object] | None = None, /, T: int | None = None, **params: ArrayLike
    ) -> None:
        if _takes_the_delay(params.get("f") if f is None else f, 2):
            params["T"] = count("T", T, 0, MAX_DELAY)
        function = readers_function(f, params, "f(now, before, **params)", 2)
        values = checked(params)
        vars(self).update(_name=getattr(function, "__name__", "f"))
        self._set_up(faithful.read(function, 2, as_floats(values)), T, values)

    def _set_up(self, formula: Formula, T: object, values: dict[str, Constant]) -> None:
        vars(self).update(T=count("T", T, 0, MAX_DELAY))
        OneStep.__init__(self, formula, values)

    @property
    def lags(self) -> tuple[int, ...]:
        return 0, self.T

    @cached_property
    def fate_rules(self) -> FateRules | None:
        return next((rules for rules in KNOWN_RULES if rules.apply_to(self)), None)

    def replace(self, /, **params: ArrayLike) -> Self:
        delay = count("T", params.pop("T", self.T), 0, MAX_DELAY)
        if "T" in self.params:
            params["T"] = delay
        return OneStep.replace(self._copy(T=delay), **params)

    def diagonal(self) -> Map:
        """The next population after a constant history: its fixed points are the equilibria.

        >>> import allee
        >>> model = allee.StageRicker(lam=2, a=2, b=1)
        >>> len(allee.certify.cycles(model.diagonal(), 1, (0, 10)).cycles)
        2
        """
        return diagonal(self)

    def _arguments(self) -> list[str]:
        return list(dict.fromkeys([self._name, f"T={self.T}", *super()._arguments()]))


class Delayed(Lagged):
    """X[t+1] = lam X[t] a f(X[t-T]), of Merdan and Karaoğlu (2012): a case of `Lagged`.

    Args:
        lam: The growth rate, their λ*, above 0.
        f: The effect of crowding, written with NumPy.
        T: The delay. A start is the T + 1 populations (X[-T], ..., X[0]).
        allee: The Allee factor a, or None for 1.
        timing: When that factor acts: "lagged" is `allee(X[t-T])`, "current" is `allee(X[t])` and
            "both" is `allee(X[t], X[t-T])`.
        params: Each of `f` and `allee` receives those of these, `lam` and `T` that it names.

    >>> import allee
    >>> model = allee.Delayed(
    ...     1.5, lambda X: 1 - X, T=3,
    ...     allee=lambda X, alpha: X / (alpha + X), timing="current", alpha=0.03,
    ... )
    >>> print(allee.equilibria(model).round(4))
    [0.0785 0.2549]
    """

    timing: str
    _has_allee_factor: bool
    labels = MappingProxyType({**Lagged.labels, "lam": "growth rate, r"})

    def __init__(
        self,
        lam: ArrayLike,
        f: Callable[..., Term],
        T: int,
        allee: Callable[..., Term] | None = None,
        timing: str = "lagged",
        **params: ArrayLike,
    ) -> None:
        if timing not in ("lagged", "current", "both"):
            raise ValueError(f"timing must be 'lagged', 'current' or 'both'; got {timing!r}")
        if _takes_the_delay(f, 1) or _takes_the_delay(allee, 1 + (timing == "both")):
            params["T"] = count("T", T, 0, MAX_DELAY)
        factor, values = allee, checked({"lam": lam, **params})
        for_f = _named("f", f, 1, values)
        for_a = [] if factor is None else _named("allee", factor, 1 + (timing == "both"), values)
        if unused := set(values) - {"lam", *for_f, *for_a}:
            raise TypeError(f"neither f nor allee takes the parameter {', '.join(sorted(unused))}")

        def step(current: Term, lagged: Term, /, **named: Term) -> Term:
            seen = {"lagged": [lagged], "current": [current], "both": [current, lagged]}[timing]
            a = 1 if factor is None else factor(*seen, **{name: named[name] for name in for_a})
            return named["lam"] * current * a * f(lagged, **{name: named[name] for name in for_f})

        vars(self).update(timing=timing, _has_allee_factor=factor is not None)
        self._set_up(faithful.read(step, 2, as_floats(values), f, factor or f), T, values)

    def _check_parameters(self) -> None:
        require("lam", self.lam, self.lam > 0, "above 0")

    def _arguments(self) -> list[str]:
        timing = [f"timing={self.timing!r}"] if self._has_allee_factor else []
        return list(dict.fromkeys([*OneStep._arguments(self), f"T={self.T}", *timing]))


def _arguments_of(function: object) -> list[str]:
    with suppress(TypeError, ValueError):  # a ufunc may have no signature
        return list(inspect.signature(function).parameters)  # type: ignore[arg-type]
    return []


def _takes_the_delay(function: object, populations: int) -> bool:
    return "T" in _arguments_of(function)[populations:]


def _named(
    name: str, function: Callable[..., object], populations: int, params: Iterable[str]
) -> list[str]:
    """Those of `params` that `function` takes after its populations."""
    if not callable(function):
        raise TypeError(f"{name} must be a function; got {function!r}")
    if isinstance(function, np.ufunc):
        return []
    signature = inspect.signature(function)
    names = [key for key in _arguments_of(function)[populations:] if key in params]
    try:
        signature.bind(*[0] * populations, **dict.fromkeys(names))
    except TypeError as error:
        raise TypeError(
            f"{name} must take {populations} population(s), then named parameters: {error}"
        ) from None
    return names
