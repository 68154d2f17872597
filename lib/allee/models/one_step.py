"""A model that is one formula, applied at every step."""

import sys
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats, Indices
from ..formula import derivatives, terms, wide
from ..formula.floats import FLOATS
from ..formula.tape import Constant, Formula
from ..formula.terms import Term
from .model import Model, single

if TYPE_CHECKING:
    import sympy


def checked(params: Mapping[str, object]) -> dict[str, Constant]:
    """Parameters as floats or read-only arrays. A Fraction stays exact."""
    arrays = {name: _checks.finite(name, value) for name, value in params.items()}
    _checks.common_shape({name: array.shape for name, array in arrays.items()})
    values: dict[str, Constant] = {}
    for name, array in arrays.items():
        array.flags.writeable = False
        given = params[name]
        values[name] = (
            given if isinstance(given, Fraction) else array if array.ndim else float(array)
        )
    return values


def as_floats(values: Mapping[str, Constant]) -> dict[str, float | Floats]:
    return {n: float(v) if isinstance(v, Fraction) else v for n, v in values.items()}


@cache
def built_in_formula(step: Callable[..., object], inputs: int, *params: str) -> Formula:
    return terms.record(step, inputs, params)


class OneStep(Model):
    """One formula and its parameters, which are attributes, and are all in `params`."""

    formula: Formula  #: its inputs are the populations at `lags`
    _values: dict[str, Constant]

    def __init__(self, formula: Formula, values: dict[str, Constant]) -> None:
        vars(self).update(formula=formula, _values=values)
        self._check_parameters()

    def _check_parameters(self) -> None:  # noqa: B027
        """Refuse values at which the model makes no sense."""

    def turning_points(self) -> tuple[Floats, Floats] | None:
        """Where the fitness f(x)/x is greatest and where f is, if each only rises and then falls.

        Either may be 0 or infinity. This spares `fate` a search; it never changes an answer.
        """
        return None

    @property
    def season_maps(self) -> tuple[Self]:
        return (self,)

    @property
    def exact_params(self) -> Mapping[str, Constant]:
        """The parameters as given, so that a Fraction stays one."""
        return MappingProxyType(self._values)

    @property
    def params(self) -> Mapping[str, float | Floats]:
        """The parameters by name."""
        return MappingProxyType(as_floats(self._values))

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("_values", ()):
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self.params[name]

    @cached_property
    def sweep_shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, self.params.values()))

    def replace(self, /, **params: ArrayLike) -> Self:
        _checks.known_parameters(params, self._values)
        changed = self._copy(_values=checked({**self._values, **params}))
        changed._check_parameters()
        return changed

    def select(self, shape: tuple[int, ...], chosen: Indices | slice) -> Self:
        if not self.sweep_shape:
            return self
        swept = {n: v for n, v in self._values.items() if isinstance(v, np.ndarray)}
        # `flat` is slow, but spares a copy of an array that is only broadcast.
        cut = {
            name: (v.ravel() if v.shape == shape else np.broadcast_to(v, shape).flat)[chosen]
            for name, v in swept.items()
        }
        sweep_shape = np.shape(next(iter(cut.values())))
        return self._copy(_values={**self._values, **cut}, sweep_shape=sweep_shape)

    def _copy(self, **changes: object) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(self.__getstate__(), **changes)
        return copy

    def __getstate__(self) -> dict[str, object]:
        cached = ("sweep_shape", "_on_floats", "fate_rules")
        return {name: value for name, value in vars(self).items() if name not in cached}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        vars(self).update(_values=checked(self._values))  # unpickled arrays are writeable

    def _identity(self) -> object:
        values = {
            name: (value.shape, (value + 0).tobytes()) if isinstance(value, np.ndarray) else value
            for name, value in self._values.items()
        }
        return self.formula, self.lags, frozenset(values.items())

    def _arguments(self) -> list[str]:
        return [
            f"{name}=<array {np.shape(value)}>" if np.ndim(value) else f"{name}={value:.12g}"
            for name, value in self.params.items()
        ]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(self._arguments())})"

    def _inputs(self, history: Sequence[Any]) -> list[Any]:
        if len(history) != self.history_length:
            raise TypeError(
                f"{self!r} takes {self.history_length} population(s); got {len(history)}"
            )
        return [history[place] for place in self.input_places]

    @cached_property
    def _on_floats(self) -> Callable[..., list[Floats]]:
        return self.formula.bind(FLOATS, self._values)

    def _next(self, *history: Any) -> Any:
        inputs = self._inputs(history)
        if not self.sweep_shape and all(isinstance(x, float) and 0 < x < np.inf for x in inputs):
            with np.errstate(all="ignore"):  # a short cut, as root finders call this in a loop
                (value,) = self._on_floats(*map(np.float64, inputs))
            if wide.TINY < value < np.inf:
                return value
        return self._run(self.formula, inputs)

    def _run(self, formula: Formula, inputs: Sequence[Any]) -> Any:
        for x in inputs:
            if isinstance(x, Term):  # inside a reader's formula
                return x.recorder.replay(formula, inputs, self._values)[0].copy()
        flint = sys.modules.get("flint")  # it is slow to import, and whoever has a ball has done so
        if any(isinstance(x, getattr(flint, "arb", ())) for x in inputs):
            from ..formula.balls import BALLS, ball, precision

            single(self, "ball arithmetic")
            with precision():
                return formula.bind(BALLS, self._values)(*map(ball, inputs))[0]
        arrays = [_checks.population("x", x) for x in inputs]
        shapes = {f"x[{i}]": x.shape for i, x in enumerate(arrays)}
        shape = _checks.common_shape({**shapes, "the parameters": self.sweep_shape})
        return wide.evaluate(formula, self.params, [np.broadcast_to(x, shape) for x in arrays])[()]

    def partial_slopes(self, *inputs: ArrayLike) -> list[Floats]:
        """The derivative by each input of the formula, at the populations of `lags`."""
        return [self._run(derivatives.slope(self.formula, i), inputs) for i in range(len(inputs))]

    def symbolic(self, /, *history: object, **params: object) -> "sympy.Expr":
        """The formula in SymPy.

        Args:
            history: A symbol or a number for each population, oldest first.
            params: Symbols for some parameters. The others are read as exact decimals.

        >>> import sympy, allee
        >>> x, rho = sympy.symbols("x rho", positive=True)
        >>> allee.LambdaRicker(2, 1.5).symbolic(x, rho=rho)
        x**2*exp(rho - x)
        """
        from ..formula.symbols import SYMBOLS

        single(self, "symbolic")
        inputs = self._inputs(history)
        if unknown := set(params) - set(self._values):
            raise TypeError(f"{self!r} has no parameter {', '.join(sorted(unknown))}")
        run = self.formula.bind(SYMBOLS, {**self._values, **params})
        return run(*map(SYMBOLS.number, inputs))[0]
