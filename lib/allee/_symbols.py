"""Exact arithmetic on SymPy expressions."""

import operator
from typing import Any

import sympy

from ._formula import Arithmetic, unsupported


def _exact(value: Any) -> Any:
    return sympy.Rational(str(value)) if isinstance(value, float) else sympy.sympify(value)


SYMBOLS = Arithmetic(
    _exact,
    {
        "add": operator.add,
        "subtract": operator.sub,
        "multiply": operator.mul,
        "divide": operator.truediv,
        "power": operator.pow,
        **{name: getattr(sympy, name) for name in ("exp", "log", "sin", "cos", "tanh")},
        "expm1": lambda a: sympy.exp(a) - 1,
        "log1p": lambda a: sympy.log(1 + a),
        "arctan": sympy.atan,
        "maximum": sympy.Max,
        "minimum": sympy.Min,
        "less": lambda a, b: sympy.Piecewise((1, a < b), (0, True)),
        "where": lambda c, a, b: sympy.Piecewise((a, sympy.Ne(c, 0)), (b, True)),
    },
    unsupported,
)
