"""Equilibria of models with memory, and whether they attract."""

from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from . import _checks
from ._checks import Floats
from ._cycles import cycles
from ._memory import Memory


def _with_memory(model: Any) -> None:
    if not isinstance(model, Memory):
        raise TypeError(
            f"model must be Delayed or StageRicker; for a first-order one use cycles: {model!r}"
        )


def equilibria(model: Memory, interval: Any = None) -> Floats:
    """The positive constant solutions of `Delayed` or `StageRicker`, in increasing order.

    >>> import allee
    >>> print(allee.equilibria(allee.Delayed(1.25, lambda X: 1 - X, T=3)))
    [0.2]
    """
    _with_memory(model)
    return np.array([cycle.points[0] for cycle in cycles(model.diagonal(), 1, interval)])


def characteristic(model: Memory, equilibrium: Any) -> Floats:
    """The characteristic polynomial at an equilibrium, highest power first, on axis 0.

    Small deviations die away if all its roots lie inside the unit circle.

    >>> import allee
    >>> print(allee.characteristic(allee.Delayed(1.25, lambda X: 1 - X, T=3), 0.2))
    [ 1.   -1.    0.    0.    0.25]
    """
    _with_memory(model)
    x = _checks.population("equilibrium", equilibrium)
    steady = np.isclose(model(*[x] * model.order), x, rtol=1e-4, atol=0)
    _checks.require("equilibrium", x, steady, "a constant solution, as from allee.equilibria")
    formula = model._formula
    oldest, newest = (model._evaluate(formula.slope(formula.value, i), [x, x]) for i in (0, 1))
    coefficients = np.zeros((model.order + 1, *np.shape(oldest)))
    coefficients[0] = 1
    coefficients[1] -= newest
    coefficients[-1] -= oldest
    return coefficients


def schur_cohn(coefficients: Any) -> Any:
    """Whether all roots of a real polynomial lie strictly inside the unit circle.

    The coefficients come highest power first. The Schur-Cohn recursion lowers the degree one at a
    time, and finds no root. It is exact on single numbers. Coefficients that are arrays broadcast,
    and are tested in floating point.

    >>> import allee
    >>> allee.schur_cohn([1, -1, 0, 0, 0.44]), allee.schur_cohn([1, -1, 0, 0, 0.45])
    (True, False)
    """
    if not np.iterable(coefficients) or not (given := list(coefficients)):
        raise ValueError("coefficients must be a list of numbers, highest power first")
    p: list[Any] = [_checks.finite("coefficients", value) for value in given]
    shape = _checks.common_shape({f"coefficients[{i}]": value.shape for i, value in enumerate(p)})
    _checks.require("coefficients[0]", p[0], p[0] != 0, "other than 0")
    if not shape:
        p = [Fraction(c if isinstance(c, Rational) else float(c)) for c in given]
        p = [Fraction(int(c.numerator), int(c.denominator)) for c in p]
    inside = np.ones(shape, dtype=bool)
    with np.errstate(all="ignore"):
        while len(p) > 1 and inside.any():
            ratio = p[-1] / p[0]
            inside &= abs(ratio) < 1
            p = [(high - ratio * low) / p[0] for high, low in zip(p[:-1], p[:0:-1], strict=True)]
    return inside if shape else bool(inside)
