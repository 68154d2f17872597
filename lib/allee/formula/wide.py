"""Floats with a separate exponent, which neither overflow nor underflow.

They round as ordinary floats do, so an orbit that is run again in them keeps its earlier values.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._checks import Floats, Mask
from .floats import FLOATS, power
from .tape import Arithmetic, Constant, Formula

TINY = 1e-300  # a little below this, floats start to lose digits
_LN2 = np.log(2)
_VAST = 1e305


class Wide(NamedTuple):
    """mantissa * 2 ** exponent"""

    mantissa: Floats
    exponent: Floats


def widen(value: Constant | Mask, exponent: float | Floats = 0.0) -> Wide:
    mantissa, extra = np.frexp(np.asarray(value, dtype=float))
    # Zero gets the lowest exponent, so that it never swamps the other term of a sum.
    return Wide(mantissa, np.where(mantissa == 0, -2 * _VAST, _clamp(exponent + extra, _VAST)))


def narrow(a: Wide) -> Floats:
    return np.ldexp(a.mantissa, _clamp(a.exponent, 2000).astype(np.int32))


def _clamp(value: Floats, bound: float) -> Floats:
    return np.fmin(np.fmax(value, -bound), bound)


def log_size(a: Wide) -> Floats:
    """ln |a|"""
    beyond = np.log(np.abs(a.mantissa)) + a.exponent * _LN2
    return np.where(np.abs(a.exponent) < 1000, np.log(np.abs(narrow(a))), beyond)


def from_log(value: Floats) -> Wide:
    bounded = np.clip(value, -_VAST, _VAST)
    twos = np.where(np.abs(bounded) < 700, 0, np.round(bounded / _LN2))
    return widen(np.exp(np.clip(bounded - twos * _LN2, -700, 700)) * (value != -np.inf), twos)


def _add(a: Wide, b: Wide, sign: int = 1) -> Wide:
    top = np.maximum(a.exponent, b.exponent)
    left, right = (narrow(Wide(term.mantissa, term.exponent - top)) for term in (a, b))
    return widen(left + sign * right, top)


def _where(condition: Mask, a: Wide, b: Wide) -> Wide:
    return Wide(*(np.where(condition, p, q) for p, q in zip(a, b, strict=True)))


def _difference(a: Wide, b: Wide) -> Floats:
    """A float with the sign of a - b, which is NaN only if one of them is."""
    return np.where(a.mantissa == b.mantissa, _same_mantissa(a, b), _add(a, b, -1).mantissa)


def _same_mantissa(a: Wide, b: Wide) -> Floats:
    return np.where(np.isinf(a.mantissa), 0, a.mantissa * np.sign(a.exponent - b.exponent))


def _maximum(a: Wide, b: Wide) -> Wide:
    return _where((_difference(a, b) < 0) | np.isnan(b.mantissa), b, a)


def _minimum(a: Wide, b: Wide) -> Wide:
    return _where((_difference(a, b) > 0) | np.isnan(b.mantissa), b, a)


def _power(a: Wide, b: Wide) -> Wide:
    exponent = narrow(b)
    plain = power(narrow(a), exponent)
    fits = (np.abs(a.exponent) < 1000) & (np.abs(plain) > TINY) & np.isfinite(plain)
    size = from_log(exponent * log_size(a))
    signed = Wide(size.mantissa * np.sign(a.mantissa) ** exponent, size.exponent)
    return _where(fits | (a.mantissa == 0), widen(plain), signed)


def _through_floats(operation: Callable[..., Floats]) -> Callable[..., Wide]:
    return lambda *args: widen(operation(*map(narrow, args)))


def _like_x_near_zero(operation: np.ufunc) -> Callable[[Wide], Wide]:
    return lambda a: _where(a.exponent < -100, a, widen(operation(narrow(a))))


def _expm1(a: Wide) -> Wide:
    return _where(narrow(a) > 700, from_log(narrow(a)), _like_x_near_zero(np.expm1)(a))


def _log1p(a: Wide) -> Wide:
    return _where(narrow(a) > 1e300, widen(log_size(a)), _like_x_near_zero(np.log1p)(a))


WIDE: Arithmetic[Wide] = Arithmetic(
    widen,
    {
        "add": _add,
        "subtract": lambda a, b: _add(a, b, -1),
        "multiply": lambda a, b: widen(a.mantissa * b.mantissa, a.exponent + b.exponent),
        "divide": lambda a, b: widen(a.mantissa / b.mantissa, a.exponent - b.exponent),
        "power": _power,
        "exp": lambda a: from_log(narrow(a)),
        "log": lambda a: widen(np.where(a.mantissa < 0, np.nan, log_size(a))),
        "expm1": _expm1,
        "log1p": _log1p,
        **{name: _like_x_near_zero(getattr(np, name)) for name in ("sin", "tanh", "arctan")},
        **{name: _through_floats(getattr(np, name)) for name in ("cos", "floor", "remainder")},
        "maximum": _maximum,
        "minimum": _minimum,
        "less": lambda a, b: widen(_difference(a, b) < 0),
        "less_equal": lambda a, b: widen(_difference(a, b) <= 0),
        "isnan": lambda a: widen(np.isnan(a.mantissa)),
        "where": lambda c, a, b: _where(c.mantissa != 0, a, b),
        "jump": lambda step: widen(0),
    },
    _through_floats,
)


def with_limits(run: Callable[..., list[Wide]]) -> Callable[..., list[Wide]]:
    """Where a formula is 0/0 at a population of 0, take its value just beside, as the limit."""

    def run_with_limits(*inputs: Wide) -> list[Wide]:
        outputs = run(*inputs)
        if not any(np.isnan(output.mantissa).any() for output in outputs):
            return outputs
        near, far = (
            map(narrow, run(*(_where(x.mantissa == 0, widen(1.0, depth), x) for x in inputs)))
            for depth in (-4000.0, -(2.0**40))
        )
        # The nearer has more digits, but x ** 0.001 has not reached its limit there.
        limits = [
            widen(np.where(np.isclose(a, b, rtol=0.01, atol=0) | np.isnan(b), a, b))
            for a, b in zip(near, far, strict=True)
        ]
        pairs = zip(outputs, limits, strict=True)
        return [_where(np.isnan(output.mantissa), limit, output) for output, limit in pairs]

    return run_with_limits


def evaluate(formula: Formula, params: Mapping[str, Constant], inputs: Sequence[Floats]) -> Floats:
    """The first output in floats, computed again in wide floats wherever they ran out of range.

    The inputs have one shape, to which the parameters broadcast.
    """
    shape = np.shape(inputs[0])
    with np.errstate(all="ignore"):
        result = np.array(np.broadcast_to(formula.bind(FLOATS, params)(*inputs)[0], shape))
        size = np.abs(result)
        doubtful = ~((size >= TINY) & (size < np.inf))
        if doubtful.any():
            doubtful &= (result != 0) | np.any(inputs, axis=0)
            arrays = {name: np.asarray(value, dtype=float) for name, value in params.items()}
            cut = {name: np.broadcast_to(value, shape)[doubtful] for name, value in arrays.items()}
            run = with_limits(formula.bind(WIDE, cut))
            result[doubtful] = narrow(run(*(widen(x[doubtful]) for x in inputs))[0])
    return result
