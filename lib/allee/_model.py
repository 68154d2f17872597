"""What every model shares, a reader's own map, and maps that take turns."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from flint import arb

from . import _checks
from ._balls import BALLS, ball
from ._formula import FLOATS, Arithmetic, Formula, Operation, Term
from ._wide import TINY, WIDE, Wide, narrow, widen


class _Immutable:
    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"a model is immutable; make a new one to change {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a model is immutable; {name} cannot be deleted")


class Model(_Immutable):
    """One formula and its parameters.

    A model is called on populations: numbers, arrays, or python-flint balls for a rigorous step.
    Its parameters are attributes, and are all in `params`.
    """

    order: int  #: how many populations a start holds
    shape: tuple[int, ...]  #: the shape that the parameters broadcast to
    _function: Operation
    _formula: Formula
    _given: dict[str, Any]  # keeps a Fraction exact
    _floats: dict[str, Any]

    def __init__(self, function: Operation, params: Mapping[str, Any], order: int = 1) -> None:
        floats: dict[str, Any] = {}
        for name, value in params.items():
            array = _checks.finite(name, value)
            array.flags.writeable = False
            floats[name] = array if array.ndim else float(array)
        vars(self).update(
            order=order,
            shape=_checks.common_shape({name: np.shape(value) for name, value in floats.items()}),
            _function=function,
            _floats=floats,
            _given={n: v if isinstance(v, Fraction) else floats[n] for n, v in params.items()},
            _formula=Formula(function, len(self._ends(range(order))), params),
        )

    @staticmethod
    def _ends(history: Sequence[Any]) -> Sequence[Any]:
        """The populations that the formula reads."""
        return history

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["_floats"][name]
        except KeyError:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}") from None

    @property
    def params(self) -> Mapping[str, Any]:
        """The parameters by name."""
        return MappingProxyType(self._floats)

    def _arguments(self) -> list[str]:
        return [
            f"{name}=<array {value.shape}>" if np.ndim(value) else f"{name}={value:.12g}"
            for name, value in self._floats.items()
        ]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(self._arguments())})"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_fast"}

    def _replace(self, **params: Any) -> "Model":
        """The same model at other parameters, checked again."""
        return type(self)(**{**self._given, **params})

    def _take(self, shape: tuple[int, ...], chosen: Any) -> "Model":
        """The same model, with array parameters cut to the chosen entries of `shape`."""
        if not self.shape:
            return self
        cut = {n: np.broadcast_to(v, shape)[chosen] for n, v in self._floats.items() if np.ndim(v)}
        return self._replace(**cut)

    def _bind(self, arithmetic: Arithmetic, slopes: int = 0) -> Callable[..., list[Any]]:
        """A function that gives the value and its first `slopes` derivatives."""
        outputs = [self._formula.value]
        for _ in range(slopes):
            outputs.append(self._formula.slope(outputs[-1]))
        return self._formula.bind(arithmetic, self._given, outputs)

    @cached_property
    def _fast(self) -> Callable[..., list[Any]]:
        return self._bind(FLOATS)

    def __call__(self, *history: Any) -> Any:
        """The next population."""
        if len(history) != self.order:
            raise TypeError(f"{self!r} takes {self.order} population(s); got {len(history)}")
        if any(isinstance(x, Term) for x in history):  # inside a reader's formula
            formula = next(x.formula for x in history if isinstance(x, Term))
            params = {name: formula.term(value) for name, value in self._given.items()}
            return self._function(*self._ends(history), **params)
        if not self.shape and all(isinstance(x, float) and 0 < x < np.inf for x in history):
            with np.errstate(all="ignore"):  # root finders call this in a loop
                (value,) = self._fast(*map(np.float64, self._ends(history)))
            if TINY < value < np.inf:
                return value
        return self._evaluate(self._formula.value, self._ends(history))

    def _evaluate(self, output: Term, inputs: Sequence[Any]) -> Any:
        if any(isinstance(x, arb) for x in inputs):
            single(self, "ball arithmetic")
            return self._formula.bind(BALLS, self._given, [output])(*map(ball, inputs))[0]
        arrays = [_checks.population("x", x) for x in inputs]
        shapes = {f"x[{i}]": x.shape for i, x in enumerate(arrays)}
        shape = _checks.common_shape({**shapes, "the parameters": self.shape})
        return self._careful([np.broadcast_to(x, shape) for x in arrays], output)[()]

    def _careful(self, inputs: Sequence[Any], output: Term | None = None) -> Any:
        """Evaluate in floats, then again in wide floats wherever they may have run out of range."""
        output = self._formula.value if output is None else output
        usual = output is self._formula.value
        run = self._fast if usual else self._formula.bind(FLOATS, self._given, [output])
        shape = np.shape(inputs[0])
        with np.errstate(all="ignore"):
            result = np.array(np.broadcast_to(run(*inputs)[0], shape))
            doubtful = ~np.isfinite(result) | ((np.abs(result) < TINY) & (inputs[0] != 0))
            if doubtful.any():
                params = self._take(shape, doubtful)._given
                # Where the formula is 0/0 at the origin, the value just beside it is the limit.
                beside = [
                    widen(x + (x == 0) * lost, -4000.0 * (x == 0))
                    for lost in [np.isnan(result[doubtful])]
                    for x in (x[doubtful] for x in inputs)
                ]
                again: Wide = self._formula.bind(WIDE, params, [output])(*beside)[0]
                result[doubtful] = narrow(again)
        return result

    def symbolic(self, *history: Any, **params: Any) -> Any:
        """The formula in SymPy. Parameters that are not given are read as exact decimals.

        >>> import sympy, allee
        >>> x, rho = sympy.symbols("x rho", positive=True)
        >>> allee.LambdaRicker(2, 1.5).symbolic(x, rho=rho)
        x**2*exp(rho - x)
        """
        from ._symbols import SYMBOLS

        single(self, "symbolic")
        if len(history) != self.order:
            raise TypeError(f"{self!r} takes {self.order} population(s); got {len(history)}")
        if unknown := set(params) - set(self._given):
            raise TypeError(f"{self!r} has no parameter {', '.join(sorted(unknown))}")
        run = self._formula.bind(SYMBOLS, {**self._given, **params}, [self._formula.value])
        return run(*map(SYMBOLS.number, self._ends(history)))[0]


class FirstOrder(Model):
    """A model whose next population depends on the present one alone."""

    def slope(self, x: Any) -> Any:
        """The derivative at `x`, from the formula itself and not by finite differences.

        >>> import allee
        >>> print(allee.BevertonHolt(mu=4, K=10).slope([0, 10]))
        [4.   0.25]
        """
        return self._evaluate(self._formula.slope(self._formula.value), [x])


class Map(FirstOrder):
    """A reader's own map `f(x, **params)`, written with NumPy.

    The formula is recorded once, when the model is made. It may use arithmetic, powers, `np.exp`,
    `np.log`, `np.sqrt`, `np.where`, `np.maximum`, `np.interp` and the like, and may call other
    models. Any other ufunc gives orbits, but no slopes, cycles or sliders.

    >>> import allee
    >>> logistic = allee.Map(lambda x, r: r * x * (1 - x), r=4)
    >>> print(logistic(0.25), logistic.slope(0.25))
    0.75 2.0
    """

    def __init__(self, f: Operation, **params: Any) -> None:
        if not callable(f):
            raise TypeError(f"f must be a function f(x, **params); got {f!r}")
        try:
            if not isinstance(f, np.ufunc):
                inspect.signature(f).bind(0, **params)
        except TypeError as error:
            raise TypeError(f"f cannot be called as f(x, **params): {error}") from None
        super().__init__(f, params)

    def _replace(self, **params: Any) -> "Map":
        fresh = Map(lambda x, **_: x, **{**self._given, **params})
        # Recording f again could pick up global variables that have changed since.
        vars(fresh).update(_function=self._function, _formula=self._formula)
        return fresh

    def _arguments(self) -> list[str]:
        return [getattr(self._function, "__name__", "f"), *super()._arguments()]


class Periodic(_Immutable):
    """First-order maps that act in turn, one a step: the seasons of a year.

    Calling it runs one whole turn. `orbit`, `fate` and `lyapunov` count single maps.

    >>> import allee
    >>> year = allee.Periodic([allee.BevertonHolt(2, K) for K in (1, 3)])
    >>> print(allee.cycles(year)[0].points.round(3))
    [1.8   1.286]
    """

    order = 1
    maps: tuple[FirstOrder, ...]  #: the seasons, in order
    shape: tuple[int, ...]

    def __init__(self, maps: Iterable["FirstOrder | Periodic"]) -> None:
        if not isinstance(maps, Iterable):
            raise TypeError(f"maps must be a list of first-order models; got {maps!r}")
        flat = tuple(season for item in maps for season in first_order(item, "each of maps"))
        if not flat:
            raise ValueError("maps must hold at least one model; it is empty")
        shapes = {f"maps[{i}]": season.shape for i, season in enumerate(flat)}
        vars(self).update(maps=flat, shape=_checks.common_shape(shapes))

    def __repr__(self) -> str:
        return f"Periodic({list(self.maps)})"

    def __call__(self, x: Any) -> Any:
        """The population one whole turn later."""
        for season in self.maps:
            x = season(x)
        return x

    def slope(self, x: Any) -> Any:
        """The derivative of one whole turn."""
        product = 1
        for season in self.maps:
            product, x = product * season.slope(x), season(x)
        return product


AnyModel = Model | Periodic


def seasons(model: AnyModel) -> tuple[Model, ...]:
    """The maps of one turn. A model without seasons has one."""
    if not isinstance(model, AnyModel):
        raise TypeError(f"model must be a model; wrap a function as allee.Map(f). Got {model!r}")
    return model.maps if isinstance(model, Periodic) else (model,)


def first_order(model: Any, name: str = "model") -> tuple[FirstOrder, ...]:
    if not isinstance(model, FirstOrder | Periodic):
        raise TypeError(f"{name} must be a first-order model, such as allee.Map(f); got {model!r}")
    return model.maps if isinstance(model, Periodic) else (model,)


def single(model: AnyModel, purpose: str) -> None:
    if model.shape:
        raise ValueError(f"{purpose} needs a model whose parameters are single numbers: {model!r}")


def history(model: AnyModel, start: Any) -> list[Any]:
    """`start` as `model.order` arrays, oldest first, broadcast with the parameters."""
    seasons(model)
    if not isinstance(model, FirstOrder | Periodic):
        sized = isinstance(start, list | tuple) or np.ndim(start) > 0
        if not sized or len(start) != model.order:
            raise ValueError(
                f"start must be a history of {model.order} populations, oldest first, "
                f"for {model!r}; got {len(start) if sized else 'a single number'}"
            )
        named = {f"start[{i}]": value for i, value in enumerate(start)}
    else:
        named = {"start": start}
    arrays = {name: _checks.population(name, value) for name, value in named.items()}
    shapes = {name: array.shape for name, array in arrays.items()}
    shape = _checks.common_shape({**shapes, "the parameters": model.shape})
    return [np.broadcast_to(array, shape) for array in arrays.values()]
