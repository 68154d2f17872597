"""Rigorous arithmetic on python-flint's balls, and on intervals whose ends are balls.

A wide ball is a poor enclosure: the square of [0, 2] as a ball reaches below zero. So a range of
populations is a `Span`, and each of its ends is rounded outwards by ball arithmetic.
"""

import operator
from numbers import Rational
from typing import Any

from flint import arb, fmpq

from ._formula import Arithmetic, Operation, unsupported

Span = tuple[arb, arb] | None  # exact ends; None when nothing is known

ZERO, ONE = arb(0), arb(1)


def ball(value: Any) -> arb:
    if isinstance(value, arb):
        return value
    if isinstance(value, Rational):
        return arb(fmpq(int(value.numerator), int(value.denominator)))
    return arb(float(value))


def _ball_power(a: arb, b: arb) -> arb:
    if b.is_integer() and b >= 0:
        # flint's power is NaN on a ball around 0, even for a whole exponent.
        return a * _ball_power(a, b - 1) if a.contains(0) and 0 < b < 100 else a**b
    return ZERO if a.is_zero() and b > 0 else a**b


BALLS = Arithmetic(
    ball,
    {
        "add": operator.add,
        "subtract": operator.sub,
        "multiply": operator.mul,
        "divide": operator.truediv,
        "power": _ball_power,
        **{name: getattr(arb, name) for name in ("exp", "expm1", "log", "log1p", "sin", "cos")},
        "tanh": arb.tanh,
        "arctan": arb.atan,
        "maximum": arb.max,
        "minimum": arb.min,
        "less": lambda a, b: ONE if a < b else ZERO if a >= b else ZERO.union(ONE),
        "where": lambda c, a, b: b if c.is_zero() else a.union(b) if c.contains(0) else a,
        "jump": lambda c: ZERO if c.is_exact() else arb("nan"),
    },
    unsupported,
)


def hull(*balls: arb) -> Span:
    if not all(item.is_finite() for item in balls):
        return None
    return min([item.lower() for item in balls]), max([item.upper() for item in balls])


def _between(low: arb, high: arb) -> Span:
    return (low.lower(), high.upper()) if low.is_finite() and high.is_finite() else None


def add(a: Span, b: Span) -> Span:
    return a and b and ((a[0] + b[0]).lower(), (a[1] + b[1]).upper())


def subtract(a: Span, b: Span) -> Span:
    return a and b and ((a[0] - b[1]).lower(), (a[1] - b[0]).upper())


def multiply(a: Span, b: Span) -> Span:
    if a is None or b is None:
        return None
    if a[0] >= ZERO and b[0] >= ZERO:
        return (a[0] * b[0]).lower(), (a[1] * b[1]).upper()
    return hull(a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1])


def _divide(a: Span, b: Span) -> Span:
    if b is None or b[0] <= ZERO <= b[1]:
        return None
    return multiply(a, _between(1 / b[1], 1 / b[0]))


def _power(a: Span, b: Span) -> Span:
    if a is None or b is None:
        return None
    exponents = b[:1] if b[0] == b[1] else b
    if a[0] < ZERO and not (len(exponents) == 1 and b[0].is_integer()):
        return None
    bases = (*a, ZERO) if a[0] < ZERO < a[1] else a
    return hull(*[_ball_power(base, exponent) for base in bases for exponent in exponents])


def _exp(a: Span) -> Span:
    result = a and _between(a[0].exp(), a[1].exp())
    return result and (max(result[0], ZERO), result[1])


def _increasing(operation: Operation) -> Operation:
    def apply(*args: Span) -> Span:
        known = [arg for arg in args if arg is not None]
        if len(known) < len(args):
            return None
        return _between(*(operation(*ends) for ends in zip(*known, strict=True)))

    return apply


def _less(a: Span, b: Span) -> Span:
    if a is None or b is None:
        return ZERO, ONE
    return (ONE if a[1] < b[0] else ZERO), (ZERO if a[0] >= b[1] else ONE)


def _where(condition: Span, a: Span, b: Span) -> Span:
    if condition is not None and condition[0] == condition[1]:
        return b if condition[0].is_zero() else a
    return a and b and hull(*a, *b)


SPANS = Arithmetic(
    lambda value: hull(ball(value)),
    {
        "add": add,
        "subtract": subtract,
        "multiply": multiply,
        "divide": _divide,
        "power": _power,
        "exp": _exp,
        **{
            name: _increasing(BALLS.operations[name])
            for name in ("expm1", "log", "log1p", "tanh", "arctan", "maximum", "minimum")
        },
        "sin": lambda a: a and hull(a[0].union(a[1]).sin()),
        "cos": lambda a: a and hull(a[0].union(a[1]).cos()),
        "less": _less,
        "where": _where,
        "jump": lambda c: (ZERO, ZERO) if c and c[0] == c[1] else None,
    },
    unsupported,
)
