"""Floats with a separate exponent, which neither overflow nor underflow.

They round as ordinary floats do, so an orbit that is run again in them keeps its earlier values.
"""

from typing import Any, NamedTuple

import numpy as np

from ._checks import Floats
from ._formula import Arithmetic, Operation

TINY = 1e-300
_LN2 = np.log(2)
_VAST = 1e305


class Wide(NamedTuple):
    """mantissa * 2 ** exponent"""

    mantissa: Any
    exponent: Any


def widen(value: Any, exponent: Any = 0.0) -> Wide:
    mantissa, extra = np.frexp(np.asarray(value, dtype=float))
    # Zero gets the lowest exponent, so that it never swamps the other term of a sum.
    return Wide(mantissa, np.where(mantissa == 0, -2 * _VAST, _clamp(exponent + extra, _VAST)))


def narrow(a: Wide) -> Floats:
    return np.ldexp(a.mantissa, _clamp(a.exponent, 2000).astype(np.int32))


def _clamp(value: Any, bound: float) -> Any:
    return np.fmin(np.fmax(value, -bound), bound)


def log_size(a: Wide) -> Floats:
    """ln |a|"""
    beyond = np.log(np.abs(a.mantissa)) + a.exponent * _LN2
    return np.where(np.abs(a.exponent) < 1000, np.log(np.abs(narrow(a))), beyond)


def from_log(value: Any) -> Wide:
    bounded = np.clip(value, -_VAST, _VAST)
    twos = np.where(np.abs(bounded) < 700, 0, np.round(bounded / _LN2))
    return widen(np.exp(np.clip(bounded - twos * _LN2, -700, 700)) * (value != -np.inf), twos)


def _add(a: Wide, b: Wide, sign: int = 1) -> Wide:
    top = np.maximum(a.exponent, b.exponent)
    left, right = (narrow(Wide(term.mantissa, term.exponent - top)) for term in (a, b))
    return widen(left + sign * right, top)


def _where(condition: Any, a: Wide, b: Wide) -> Wide:
    return Wide(*(np.where(condition, p, q) for p, q in zip(a, b, strict=True)))


def _less(a: Wide, b: Wide) -> Any:
    return _add(a, b, -1).mantissa < 0


def _power(a: Wide, b: Wide) -> Wide:
    power = narrow(b)
    plain = np.power(narrow(a), power)
    fits = (np.abs(a.exponent) < 1000) & (np.abs(plain) > TINY) & np.isfinite(plain)
    size = from_log(power * log_size(a))
    signed = Wide(size.mantissa * np.sign(a.mantissa) ** power, size.exponent)
    return _where(fits | (a.mantissa == 0), widen(plain), signed)


def _through_floats(operation: Operation) -> Operation:
    def apply(*args: Wide) -> Wide:
        result = widen(operation(*map(narrow, args)))
        if operation in (np.expm1, np.log1p, np.sin, np.tanh, np.arctan):  # each is x, near 0
            return _where(args[0].exponent < -100, args[0], result)
        return result

    return apply


WIDE = Arithmetic(
    widen,
    {
        "add": _add,
        "subtract": lambda a, b: _add(a, b, -1),
        "multiply": lambda a, b: widen(a.mantissa * b.mantissa, a.exponent + b.exponent),
        "divide": lambda a, b: widen(a.mantissa / b.mantissa, a.exponent - b.exponent),
        "power": _power,
        "exp": lambda a: from_log(narrow(a)),
        "log": lambda a: widen(np.where(a.mantissa < 0, np.nan, log_size(a))),
        "less": lambda a, b: widen(_less(a, b)),
        "maximum": lambda a, b: _where(_less(a, b), b, a),
        "minimum": lambda a, b: _where(_less(b, a), b, a),
        "where": lambda c, a, b: _where(c.mantissa != 0, a, b),
    },
    _through_floats,
)
