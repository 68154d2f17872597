"""Record a reader's function, and make sure that the record says what the function says."""

import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._checks import Floats
from .._tolerances import MARGIN, ORBIT_ROUNDING, SAME_POINT
from . import randomness, refusals
from .floats import FLOATS
from .tape import Formula
from .terms import Recorder

# Sizes with no round ratios, so that none falls on a jump. The formula's own numbers add more.
_SIZES = (1.37e-3, 0.0613, 0.283, 0.719, 1.31, 2.87, 7.43, 61.7, 1.73e3, 2.39e6)
_MOST_OWN_SIZES = 6
_ONE_THREAD = threading.RLock()  # the filters of warnings are shared by all


class _Trial(NamedTuple):
    inputs: Sequence[np.float64]
    params: Mapping[str, np.float64]


def read(
    function: Callable[..., object],
    inputs: int,
    params: Mapping[str, float | Floats],
    *parts: Callable[..., object],
) -> Formula:
    """The formula of `function(*inputs, **params)`, or a TypeError that says why it has none.

    `parts` are the reader's functions that `function` calls, if it is the library's own.
    """
    recorder = Recorder(inputs)
    # First, since rng.normal(0, s) fails for want of a plain number, which is not the cause.
    for trial in _trials(inputs, params, [])[:1]:
        if randomness.draws(lambda: _value(function, trial), parts or [function]):  # noqa: B023
            raise TypeError(refusals.RANDOM)
    formula = recorder.finish(function(*recorder.inputs, **recorder.params(params)))
    trials = _trials(inputs, params, _own_numbers(formula))
    values = [_value(function, trial) for trial in trials]
    _compare(formula, function, trials, values, recorder.refused)
    return formula


def _own_numbers(formula: Formula) -> list[float]:
    return [float(entry.leaf) for entry in formula.entries if entry.operation == "number"]


def _trials(inputs: int, params: Mapping[str, float | Floats], own: list[float]) -> list[_Trial]:
    swept = {name: np.ravel(value) for name, value in params.items()}
    if not all(values.size for values in swept.values()):
        return []
    shape = np.broadcast_shapes(*map(np.shape, params.values()))
    scales = {abs(size) for size in [*own, *(values[0] for values in swept.values())]}
    scales = {size for size in scales if 0 < size < 1e100}
    sizes = [*_SIZES, *(1.113 * size for size in sorted(scales)[-_MOST_OWN_SIZES:])]
    places = np.linspace(0, np.prod(shape) - 1, len(sizes)).astype(int)
    chosen = {name: np.broadcast_to(value, shape).flat[places] for name, value in params.items()}
    return [
        _Trial(
            [np.float64(size * (1.21 if n % 2 else 0.83) ** i) for i in range(inputs)],
            {name: values[n] for name, values in chosen.items()},
        )
        for n, size in enumerate(sizes)
    ]


def _value(function: Callable[..., object], trial: _Trial) -> float:
    """What the function gives on numbers, or on arrays if it needs them; else NaN."""
    with _ONE_THREAD, np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        for wrap in (np.float64, np.atleast_1d):
            with suppress(Exception):  # the trial may well lie outside the function's domain
                named = {name: wrap(value) for name, value in trial.params.items()}
                return np.asarray(function(*map(wrap, trial.inputs), **named), dtype=float).item()
    return np.nan


def _compare(
    formula: Formula,
    function: Callable[..., object],
    trials: Sequence[_Trial],
    values: Sequence[float],
    refused: str | None,
) -> None:
    if not trials:
        return
    params = {name: np.array([t.params[name] for t in trials]) for name in trials[0].params}
    with np.errstate(all="ignore"):
        (result,) = formula.bind(FLOATS, params)(*np.transpose([t.inputs for t in trials]))
    for trial, value, recorded in zip(trials, values, np.resize(result, len(trials)), strict=True):
        if not np.isfinite(value) or abs(value - recorded) <= ORBIT_ROUNDING * abs(value):
            continue
        if _within_rounding(formula, trial, value):
            continue
        if refused:
            raise TypeError(f"the function catches the error that tells why it fails: {refused}")
        if _value(function, trial) != value:
            raise TypeError(f"the function gives another value at each call; {refusals.RANDOM}")
        at = ", ".join(f"{x:.6g}" for x in trial.inputs)
        raise TypeError(
            f"at {at} the function gives {value:.12g}, but its recorded formula {recorded:.12g}. "
            "A formula must not test its arguments' type, keep a state, or change an array in place"
        )


def _within_rounding(formula: Formula, trial: _Trial, value: float) -> bool:
    """A formula that magnifies rounding, or overflows on the way, may differ and still be right."""
    if any(isinstance(entry.operation, np.ufunc) for entry in formula.entries):
        # Balls cannot run it, so see how far rounding in the inputs moves it.
        blur = 1 + MARGIN * np.arange(-8, 9)
        with np.errstate(all="ignore"):
            (near,) = formula.bind(FLOATS, trial.params)(*(x * blur for x in trial.inputs))
            return not abs(value - np.mean(near)) > 10 * np.ptp(near) + SAME_POINT
    from flint import arb  # which is slow, and seldom needed here

    from .balls import BALLS, precision

    with precision(40):
        blurred = [arb(x, abs(x) * SAME_POINT) for x in map(float, trial.inputs)]
        (enclosure,) = formula.bind(BALLS, trial.params)(*blurred)
        return bool(enclosure.overlaps(arb(value, 1e-290)))
