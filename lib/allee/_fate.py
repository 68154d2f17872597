"""Does a population die out?"""

from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _regions
from ._formula import FLOATS
from ._maps import Humped
from ._memory import StageRicker
from ._model import AnyModel, Model, history, seasons
from ._wide import WIDE, Wide, from_log, log_size, narrow, widen

_BLOCK = 2**17  # starts handled at once: this bounds the memory


class Fate(IntEnum):
    """What becomes of a start. Compare an array from `fate` with these."""

    EXTINCT = 0
    SURVIVES = 1
    UNDECIDED = 2


# Takes the maps, the state of the open starts and the step. Returns where the orbit dies, where it
# lives, and where it is no use to go on.
Judge = Callable[[Sequence[Model], list[Any], int], tuple[Any, Any, Any]]


def fate(
    model: AnyModel,
    start: Any,
    steps: int = 1000,
    *,
    extinct_below: float | None = None,
    survives_within: tuple[float, float] | None = None,
) -> Any:
    """The `Fate` of each start: an array of them, or one for a single start.

    Each orbit runs until it enters a region known to hold it. After `steps` steps the rest are
    UNDECIDED, as is a start within rounding of the threshold. Orbits are computed in floating
    point, so after a long chaotic transient the fate is that of a nearby start.

    **Built-in maps** die below the threshold, and everywhere if there is no positive fixed point.
    They survive between the threshold and its other preimage, provided the image of the peak value
    is above the threshold; and from every positive start if the origin repels.

    **Periodic** built-in maps die where one turn shrinks all smaller populations, and survive in an
    interval that one turn maps into itself.

    **StageRicker**, with f(u) = u^lam exp(a - u), dies once two terms in a row lie below the least
    positive root of f(u) = (1 - s) u. It survives once a parity (both, if s > 0) lies in an
    interval that f maps into itself with room for the most that the other parity can take; or once
    both terms lie in a small square that maps into itself; and from every positive start if the
    origin repels. Other survivors, such as those on a cycle with s > 0, stay UNDECIDED.

    **Map** and **Delayed** have no known regions. Give `extinct_below`, a threshold, and if you
    know one, `survives_within`, an interval that the model maps into itself. They are taken on
    trust, replace any built-in regions, and apply to the whole history.

    >>> import allee
    >>> print(allee.fate(allee.ExtendedRicker(8, 0.5), [0.05, 1, 1e300]) == allee.Fate.SURVIVES)
    [False  True False]
    """
    past, maps = history(model, start), seasons(model)
    steps = _checks.count("steps", steps, 0)
    wide = True
    if extinct_below is not None or survives_within is not None:
        judge = _readers_judge(extinct_below, survives_within)
    elif isinstance(model, StageRicker):
        judge, wide = _stage_judge(model, steps), False
    elif all(isinstance(season, Humped) for season in maps):
        judge = _humped_judge(steps)
    else:
        raise TypeError(
            f"fate knows no extinction region for {model!r}: pass extinct_below=, its threshold"
        )
    shape = past[0].shape or (1,)
    result = np.empty(shape, dtype=np.int8)
    with np.errstate(all="ignore"):
        for first in range(0, result.size, _BLOCK):
            block = np.unravel_index(np.arange(first, min(first + _BLOCK, result.size)), shape)
            cut = [season._take(shape, block) for season in maps]
            result[block] = _follow(
                cut, [x.reshape(shape)[block] for x in past], steps, judge, wide
            )
    return result if past[0].shape else Fate(result[0])


def _follow(
    maps: Sequence[Model], past: list[Any], steps: int, judge: Judge, wide: bool
) -> NDArray[np.int8]:
    result = np.full(len(past[0]), Fate.UNDECIDED, dtype=np.int8)
    active = np.arange(len(result))
    empty = np.max(past, axis=0) == 0
    for season in maps if empty.any() else ():
        empty &= season(*[0] * season.order) == 0
    state = [widen(x) for x in past] if wide else past
    for n in range(steps + 1):
        dead, alive, stuck = judge(maps, state, n)
        dead = dead | empty if n == 0 else dead
        if np.any(done := dead | alive | stuck):
            result[active[alive]] = Fate.SURVIVES
            result[active[dead]] = Fate.EXTINCT
            if done.all():
                break
            left = np.flatnonzero(~done)
            maps = [season._take(active.shape, left) for season in maps]
            state = [Wide(x[0][left], x[1][left]) if wide else x[left] for x in state]
            active = active[left]
        season = maps[n % len(maps)]
        if wide:
            new = Wide(
                *np.broadcast_arrays(*season._bind(WIDE)(*season._ends(state))[0], active)[:2]
            )
        else:
            new = season._careful(season._ends(state))
        state = [*state[1:], new]
    return result


def _readers_judge(extinct_below: Any, survives_within: Any) -> Judge:
    threshold = _checks.population("extinct_below", 0 if extinct_below is None else extinct_below)
    if threshold.ndim:
        raise ValueError("extinct_below must be a single number")
    low, high = np.inf, np.inf
    if survives_within is not None:
        low, high = _checks.pair("survives_within", survives_within)
        if low <= 0 or low < threshold:
            raise ValueError("survives_within must lie above 0, and not below extinct_below")

    def judge(maps: Sequence[Model], state: list[Any], n: int) -> tuple[Any, Any, Any]:
        x = np.array([narrow(value) for value in state])
        # A wide float is 0 only if it truly is, never by underflow.
        gone = np.all([value.mantissa == 0 for value in state], axis=0)
        if gone.any():
            gone &= np.all([season(*[0 * x[0].astype(bool)] * len(x)) == 0 for season in maps], 0)
        alive = ((low <= x) & (x <= high)).all(axis=0) & (low < np.inf)
        return gone | (x < threshold).all(axis=0), alive, np.isnan(x[-1])

    return judge


def _humped_judge(steps: int) -> Judge:
    def judge(maps: Sequence[Model], state: list[Any], n: int) -> tuple[Any, Any, Any]:
        turns, phase = divmod(n, len(maps))
        # The tests cost many steps, so they come at ever longer gaps, and at the end.
        if n < steps and (phase or turns & (turns - 1)):
            nowhere = np.zeros(state[0].mantissa.shape, dtype=bool)
            return nowhere, nowhere, nowhere
        turn, y = [*maps[phase:], *maps[:phase]], log_size(state[0])
        later = from_log(y)
        for season in turn:
            (later,) = season._bind(WIDE)(later)
        balanced = np.abs(log_size(later) - y) < _regions.MARGIN
        return _regions.dies(turn, y), _regions.lives(turn, y), balanced

    return judge


def _stage_judge(model: StageRicker, steps: int) -> Judge:
    swept = [name for name, value in model.params.items() if np.ndim(value)]
    regions = _regions.stage_regions(model.params, swept)

    @lru_cache(maxsize=1)
    def tests(cut: Model) -> list[Any]:
        return [region.bind(FLOATS, cut.params, [region.value]) for region in regions]

    def judge(maps: Sequence[Model], state: list[Any], n: int) -> tuple[Any, Any, Any]:
        (before, now), (quick, settled) = state, tests(maps[0])
        verdict = np.broadcast_to(quick(before, now)[0], now.shape)
        alive, balanced = verdict > 0, np.False_
        if n == 0:  # a start on a repelling equilibrium would drift off it by rounding alone
            balanced = np.abs(before - now) < _regions.MARGIN * now
            balanced &= np.abs(maps[0]._fast(before, now)[0] - now) < _regions.MARGIN * now
        if n % 16 == 15 or n == steps or balanced.any():
            alive |= settled(before, now)[0] > 0
        return verdict < 0, alive, balanced

    return judge
