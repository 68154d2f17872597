"""First-order models, and a reader's own."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._tolerances import LEAST_FLOAT
from ..formula import derivatives, faithful, terms
from ..formula.tape import JUMPS, Constant, Formula
from .one_step import OneStep, as_floats, checked


class FirstOrder(OneStep):
    """A model whose next population depends on the present one alone."""

    @property
    def lags(self) -> tuple[int, ...]:
        return (0,)

    def diagonal(self) -> "Map":
        return diagonal(self)

    def _slope(self, x: Any) -> Any:
        formula = derivatives.slope(self.formula)
        slope = self._run(formula, [x])
        if self.formula.uses(JUMPS) and isinstance(slope, np.ndarray | float):
            # np.where(x > 0, f, 0) has the slope of f at 0: only that side holds populations.
            return np.where(np.equal(x, 0), self._run(formula, [LEAST_FLOAT]), slope)[()]
        return slope


class Map(FirstOrder):
    """A reader's own map, written with NumPy.

    The function is recorded once, when the model is made, and is never called again. The record is
    compared with the function at several sizes, and a function that it would not match, such as
    one that draws random numbers, is refused.

    Args:
        f: A function `f(x, **params)`. It may use arithmetic, comparisons, `np.exp`, `np.log`,
            `np.where`, `np.maximum`, `np.interp` and the like, and may call other models. A ufunc
            whose slope the library does not know, such as `erf`, gives orbits only.
        params: Its parameters. An array is a sweep over its values.

    >>> import allee
    >>> logistic = allee.Map(lambda x, r: r * x * (1 - x), r=4)
    >>> print(logistic(0.25), logistic.slope(0.25))
    0.75 2.0
    """

    _name: str

    def __init__(self, f: Callable[..., object] | None = None, /, **params: ArrayLike) -> None:
        function = readers_function(f, params, "f(x, **params)", 1)
        values = checked(params)
        vars(self).update(_name=getattr(function, "__name__", "f"))
        super().__init__(faithful.read(function, 1, as_floats(values)), values)

    @classmethod
    def from_formula(cls, name: str, formula: Formula, values: dict[str, Constant]) -> "Map":
        model = object.__new__(cls)
        vars(model).update(_name=name, formula=formula, _values=values)
        return model

    def _arguments(self) -> list[str]:
        return [self._name, *super()._arguments()]


def diagonal(model: OneStep) -> Map:
    """The next population after a constant history: its fixed points are the equilibria."""
    recorder = terms.Recorder(1)
    constant = recorder.inputs * len(model.lags)
    (value,) = recorder.replay(model.formula, constant, recorder.params(model.params))
    return Map.from_formula("diagonal", recorder.finish(value), dict(model.exact_params))


def readers_function(
    f: object, params: dict[str, ArrayLike], usage: str, populations: int
) -> Callable[..., object]:
    """The function, given by position or as `f=`, which leaves the name f free for a parameter."""
    if f is None and "f" in params:
        f = params.pop("f")
    if not callable(f):
        raise TypeError(f"f must be a function {usage}; got {f!r}")
    try:
        if not isinstance(f, np.ufunc):
            inspect.signature(f).bind(*[0] * populations, **params)
    except TypeError as error:
        advice = ". For several variables, use allee.System" * ("missing" in str(error))
        raise TypeError(f"f cannot be called as {usage}: {error}{advice}") from None
    except ValueError:  # a built-in function may have no signature
        pass
    return f
