"""Regions that hold an orbit for ever. The docstring of `fate` states them; here are the reasons.

First-order maps are handled in y = ln x, where no population is too small or too large.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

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
        best = np.where(fittest > -_FAR, np.minimum(y + growth, fittest), -_NEAR)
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


def stage_verdict(before: Any, now: Any, lam: Any, a: Any, b: Any, s: Any) -> Any:
    """-1 where StageRicker dies out, 1 where it survives, 0 where these two terms do not say.

    It is a formula like any model's, so the explorer runs the same regions in the browser.
    """

    def f(u: Any) -> Any:
        return StageRicker._step(u, 0, lam, a, 0, 0)

    def gain(u: Any) -> Any:
        """ln of f(u) / ((1 - s) u), at its greatest up to u."""
        u = np.maximum(np.minimum(u, lam - 1), TINY)
        return (lam - 1) * np.log(u) + a - u - np.log1p(-s)

    larger = np.maximum(before, now)
    # The gain of at least TINY is used, so an underflow proves nothing where the origin repels.
    extinct = (lam >= 1) & (gain(larger) < -MARGIN)
    repelled = (lam < 1) | ((lam == 1) & (gain(0) > MARGIN))

    # No term passes `top` again. The other parity stays under `rival`, by Lemma 8 if s = 0.
    top = np.maximum(f(lam) / (1 - s), lam)
    rival = np.where((s == 0) & (gain(now) < -MARGIN), now, np.maximum(now, top))
    # Terms in [low, top] stay there if even the least of them makes up for the rival.
    start = np.where(s == 0, before, np.minimum(before, now))
    low = np.minimum(start, f(top) / (1 - s) * np.exp(-b * rival))
    bounded = np.where(s == 0, before, larger) <= top
    trapped = bounded & (low > TINY) & (gain(low) - b * rival > MARGIN)
    return np.maximum(trapped, repelled & (larger > 0)) - extinct
