"""Regions that hold an orbit for ever. The docstring of `fate` states them; here are the reasons.

First-order maps are handled in y = ln x, where no population is too small or too large.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ._formula import Formula
from ._memory import StageRicker
from ._model import Model
from ._wide import TINY, WIDE, from_log, log_size

MARGIN = 1e-13  # a log growth rate nearer to 0 than this could be rounding
_NEAR = 100.0  # -ln x at which a fitness that only falls has its value at 0, to rounding
_FAR = 1e4  # stands in for |ln x| at x = 0 and at infinity


def _image(season: Model, y: Any) -> Any:
    return log_size(season._bind(WIDE)(from_log(y))[0])


def _log_peaks(season: Model) -> list[Any]:
    return [np.clip(np.log(peak), -_FAR, _FAR) for peak in season._peaks()]


def _slack(y: Any) -> Any:
    return MARGIN * (1 + np.abs(y))


def dies(turn: Sequence[Model], y: Any) -> Any:
    """Whether one turn shrinks every population up to exp(y) by a common factor."""
    growth = 0
    for season in turn:
        fittest = _log_peaks(season)[0]
        best = np.where(fittest > -_FAR, np.clip(y + growth, -(_FAR**2), fittest), -_NEAR)
        growth = growth + _image(season, best) - best + _slack(best)
    return growth < 0


def lives(turn: Sequence[Model], y: Any) -> Any:
    """Whether exp(y) lies in an interval, away from 0, that one turn maps into itself."""
    repelled = sum(np.log(season.slope(0)) for season in turn) > MARGIN
    if len(turn) == 1:
        # f maps [low, max(x, peak value)] into itself as soon as it lifts `low`.
        (season,) = turn
        fittest, summit = _log_peaks(season)
        worst = _image(season, np.maximum(y, _image(season, summit)))
        low = np.minimum(np.minimum(y, worst), fittest)
        return repelled | (_image(season, low) - low > _slack(low))
    # Grow an interval around the orbit until it holds its own image.
    low, high, trapped = y, y, repelled | np.zeros(np.shape(y), dtype=bool)
    for _ in range(10):
        room = 1e-6 + 0.01 * (high - low)
        least, most = low, high = low - room, high + room
        for season in turn:
            top = _image(season, np.clip(_log_peaks(season)[1], least, most))
            least, most = np.minimum(_image(season, least), _image(season, most)), top
        trapped |= (least > low + _slack(low)) & (most < high - _slack(high))
        low, high = np.minimum(low, least), np.maximum(high, most)
    return trapped


def stage_regions(params: Mapping[str, Any], varying: Sequence[str]) -> list[Formula]:
    """The test for every step and the one for now and then, as formulas in `varying` parameters.

    They are formulas like any model's, so the explorer runs the same regions in the browser.
    """
    known = {name: value for name, value in params.items() if name not in varying}
    with np.errstate(all="ignore"):
        return [Formula(partial(f, **known), 2, varying) for f in (_stage_verdict, _stage_settled)]


def _stage_settled(before: Any, now: Any, lam: Any, a: Any, b: Any, s: Any) -> Any:
    """1 where a small square around both terms maps into itself, as near a stable equilibrium."""
    low, high = 0.995 * np.minimum(before, now), 1.005 * np.maximum(before, now)

    def births(parents: Any, rivals: Any) -> Any:
        return StageRicker._step(parents, rivals, lam, a, b, 0)

    least = s * low + np.minimum(births(low, high), births(high, high))
    most = s * high + births(np.minimum(np.maximum(lam, low), high), low)
    return (low > TINY) & (least > low * (1 + MARGIN)) & (most < high * (1 - MARGIN))


def _stage_verdict(before: Any, now: Any, lam: Any, a: Any, b: Any, s: Any) -> Any:
    """-1 where StageRicker dies out, 1 where it survives, 0 where these two terms do not say."""

    def f(u: Any) -> Any:
        return StageRicker._step(u, 0, lam, a, 0, 0) / (1 - s)

    def gain(u: Any) -> Any:
        """The greatest ln(f(v) / v) for v up to u, or up to TINY if u has underflowed."""
        u = np.maximum(np.minimum(u, lam - 1), TINY)
        return (lam - 1) * np.log(u) - u + (a - np.log1p(-s))

    def holds(least: Any, rival: Any) -> tuple[Any, Any]:
        """A floor under `least`, and whether it holds while the other term is at most `rival`."""
        loss = b * rival
        low = np.minimum(np.minimum(least, lam - 1), f(top) * np.exp(-loss))
        return low, (low > TINY) & (gain(low) - loss > MARGIN)

    top = np.maximum(f(lam), lam)  # once under this, a term (both, if s > 0) stays under it
    larger = np.maximum(before, now)
    # One parity keeps its floor if that pushes the other down for good, or if it bears any rival.
    low, kept = holds(before, now)
    pushed_down = (gain(now) - b * low < -MARGIN) | (b == 0)
    bears_all = np.where(holds(top, top)[1], holds(before, top)[1] & (now <= top), 0)
    alone = (before <= top) & ((kept & pushed_down) | bears_all)
    together = (larger <= top) & holds(np.minimum(before, now), top)[1]

    allee = np.where(s == 0, alone, together) - (gain(larger) < -MARGIN)
    repelled = (lam < 1) | (gain(0) > MARGIN)
    return np.where(lam > 1, allee, np.where(repelled, larger > 0, -1.0 * (gain(0) < -MARGIN)))
