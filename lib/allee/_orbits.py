"""Iterate a model: orbits, orbit diagrams and Lyapunov exponents.

Every entry first runs in plain floats. The few whose floats ran out of range run again in wide
floats, so a crash to 1e-500 can still recover, and an enormous start gives no NaN.
"""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _checks, _regions
from ._checks import Floats
from ._formula import FLOATS
from ._maps import Humped
from ._model import AnyModel, Model, first_order, history, seasons
from ._wide import TINY, WIDE, log_size, narrow, widen


def orbit(model: AnyModel, start: Any, steps: int) -> Floats:
    """The start (or history, oldest first), then `steps` new populations, with time on axis 0.

    `steps` is at most 10^8, and the result at most 2.5 x 10^8 values. A run that turns negative or
    runs away keeps its values, and warns once.

    >>> import allee
    >>> print(allee.orbit(allee.BevertonHolt(mu=2, K=100), 25, steps=2).round(1))
    [25.  40.  57.1]
    """
    past = history(model, start)
    steps = _checks.count("steps", steps, 0)
    _checks.storable("steps", (model.order + steps, *past[0].shape))
    values = np.empty((model.order + steps, *past[0].shape))
    values[: model.order] = past
    _iterate(seasons(model), past, 0, values[model.order :])
    return values


def orbit_diagram(model: AnyModel, start: Any, transient: int = 1000, keep: int = 200) -> Floats:
    """The `keep` populations that follow `transient` discarded steps, with time on axis 0.

    The other axes are those of the start and the parameters. The transient is not stored.

    >>> import allee
    >>> print(allee.orbit_diagram(allee.ExtendedRicker([8, 13], 0.5), 1, keep=2).round(2))
    [[1.84 3.32]
     [1.84 1.36]]
    """
    past = history(model, start)
    transient, keep = _checks.count("transient", transient, 0), _checks.count("keep", keep, 1)
    _checks.storable("keep", (keep, *past[0].shape))
    values = np.empty((keep, *past[0].shape))
    _iterate(seasons(model), past, transient, values)
    return values


def lyapunov(model: AnyModel, start: Any, transient: int = 1000, steps: int = 5000) -> Any:
    """The mean of `ln |slope|` over `steps` steps after a transient. Above 0, it suggests chaos.

    It is an estimate, good to about 1/sqrt(steps) in chaos. An orbit that ends extinct gets the
    exponent of the origin, which is minus infinity if the slope there is 0. One that runs away
    gets NaN.

    >>> import allee
    >>> print(allee.lyapunov(allee.ExtendedRicker(35, 0.5), [1, 0.001]).round(0))
    [  1. -inf]
    """
    maps = first_order(model)
    (first,) = history(model, start)
    transient, steps = _checks.count("transient", transient, 0), _checks.count("steps", steps, 1)
    with np.errstate(all="ignore"):
        total, last, lowest = _stretch(maps, first, transient, steps, wide=False)
        again = _out_of_range(maps, lowest, np.isfinite(last) & (total < np.inf)) | (first > 1e100)
        if again.any():
            cut = [season._take(first.shape, again) for season in maps]
            total[again], last[again], _ = _stretch(cut, first[again], transient, steps, wide=True)
        extinct = (last < TINY) & (lowest >= 0) & ~_recovers(maps, first.shape) | (first == 0)
        extinct &= np.all([season(0 * first) == 0 for season in maps], axis=0)
        if all(isinstance(season, Humped) for season in maps):
            phase = (transient + steps) % len(maps)
            turn = maps[phase:] + maps[:phase]
            extinct |= (last > 0) & _regions.dies(turn, np.log(last))
        origin = sum(np.log(np.abs(season.slope(0))) for season in maps) / len(maps)
        exponent = np.where(extinct, origin, np.where(np.isfinite(last), total / steps, np.nan))
    _warn_if_lost((lowest < 0) | ~(np.isfinite(last) | extinct), stacklevel=3)
    return exponent[()]


def _stretch(
    maps: Sequence[Model], first: Floats, transient: int, steps: int, wide: bool
) -> list[Any]:
    """The sum of ln |slope|, the last population and the lowest."""
    arithmetic = WIDE if wide else FLOATS
    plain, sloped = ([season._bind(arithmetic, n) for season in maps] for n in (0, 1))
    x, total, lowest = arithmetic.number(first), np.zeros(first.shape), first.copy()
    watch = not wide and _worth_watching(maps, first.shape)
    for n in range(transient + steps):
        if n < transient:
            (x,) = plain[n % len(maps)](x)
        else:
            x, slope = sloped[n % len(maps)](x)
            total += log_size(slope) if wide else np.log(np.abs(slope))
        if watch:
            np.fmin(lowest, x, out=lowest)
    return [total, np.array(np.broadcast_to(narrow(x) if wide else x, first.shape)), lowest]


def _iterate(maps: Sequence[Model], past: list[Any], transient: int, kept: Floats) -> None:
    shape, ends = past[0].shape, maps[0]._ends
    runs = [season._fast for season in maps]
    recent, lowest = list(past), np.full(shape, np.inf)
    with np.errstate(all="ignore"):
        watch = _worth_watching(maps, shape)
        for n in range(transient + len(kept)):
            if n < len(past):  # only the start is likely to be enormous
                x = maps[n % len(maps)]._careful(ends(recent))
            else:
                (x,) = runs[n % len(maps)](*ends(recent))
            recent = [*recent[1:], x]
            if watch:
                np.fmin(lowest, x, out=lowest)
            if n >= transient:
                kept[n - transient] = x
        finite = np.isfinite(kept).all(axis=0)
        again = _out_of_range(maps, lowest, finite)
        if again.any():
            runs = [season._take(shape, again)._bind(WIDE) for season in maps]
            recent = [widen(x[again]) for x in past]
            for n in range(transient + len(kept)):
                recent = [*recent[1:], *runs[n % len(maps)](*ends(recent))]
                if n >= transient:
                    kept[n - transient, ...][again] = narrow(recent[-1])
            # Zero stays zero, even where the formula is 0/0 there.
            empty = again & (np.max(past, axis=0) == 0) & (lowest == 0)
            np.copyto(kept, 0, where=empty & np.isnan(kept))
            finite = np.isfinite(kept).all(axis=0)
    _warn_if_lost((lowest < 0) | ~finite, stacklevel=4)


def _recovers(maps: Sequence[Model], shape: tuple[int, ...]) -> Any:
    """Whether a population too small for a float would grow."""
    x = widen(np.full(shape, TINY))
    for season in maps:
        (x,) = season._bind(WIDE)(*season._ends([x] * season.order))
    return log_size(x) >= np.log(TINY)


def _worth_watching(maps: Sequence[Model], shape: tuple[int, ...]) -> bool:
    """Whether an orbit's lowest value can matter. Keeping it costs a fifth of the time."""
    return not all(isinstance(m, Humped) for m in maps) or _recovers(maps, shape).any()


def _out_of_range(maps: Sequence[Model], lowest: Any, finite: Any) -> Any:
    underflowed = (lowest < TINY) & _recovers(maps, lowest.shape)
    return np.asarray((lowest >= 0) & (underflowed | ~finite))


def _warn_if_lost(lost: Any, stacklevel: int) -> None:
    if lost.any():
        warnings.warn(
            f"{lost.sum()} of {lost.size} orbit(s) left the model's domain: "
            "they turned negative, ran away or became undefined",
            stacklevel=stacklevel,
        )
