"""Fixed points and cycles of first-order models."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, ctx

from . import _checks
from ._balls import ball
from ._model import AnyModel, first_order, single
from ._search import PRECISION, Search

MAX_PERIOD = 16
_EVERYWHERE = (0, 1e300)


@dataclass(frozen=True, eq=False)
class Cycle:
    """A periodic orbit. A fixed point is a cycle of one point."""

    points: Any  #: in orbit order from the smallest; for `Periodic`, from the first map's input
    multiplier: Any  #: the product of the slopes at the points

    @property
    def stable(self) -> bool:
        """Whether the multiplier lies strictly between -1 and 1. For a ball: provably so."""
        with ctx.workprec(PRECISION):
            return bool(-1 < self.multiplier < 1)


def cycles(model: AnyModel, period: int = 1, interval: Any = None) -> list[Cycle]:
    """Each positive cycle of least period `period`, repelling ones too, sorted by first point.

    `interval`, a pair (low, high), keeps the cycles with a point in it; without one the search
    covers (0, 1e300]. For `Periodic`, `period` counts whole turns. It is at most 16, and in chaos
    the time doubles with each unit.

    The search is that of `certify.cycles`, so points and multipliers are right to the last digit.
    A double root, which that search cannot prove, is listed once. Ranges where the formula is
    undefined are passed over. A cycle with a point too small for a float is left out, and warns.

    >>> import allee
    >>> for cycle in allee.cycles(allee.ExtendedRicker(r=18, alpha=0.5), period=2):
    ...     print(cycle.points.round(4), f"{cycle.multiplier:.4f}", cycle.stable)
    [0.936  4.3069] -1.3203 False
    """
    found = []
    with ctx.workprec(PRECISION):
        for search, orbits, undecided in searches(model, period, interval):
            orbits += [orbit for span in undecided if (orbit := _touching(search, *span))]
            found += [as_cycle(search, orbit) for orbit in orbits]
    rounded = []
    for cycle in sorted(found, key=lambda cycle: cycle.points[0].mid()):
        points = np.array([float(point) for point in cycle.points])
        points.flags.writeable = False
        rounded.append(Cycle(points, float(cycle.multiplier)))
    kept = [cycle for cycle in rounded if 0 < cycle.points.min() <= cycle.points.max() < np.inf]
    if len(kept) < len(rounded):
        warnings.warn(
            f"{len(rounded) - len(kept)} cycle(s) with a point outside the range of floats were "
            "left out; allee.certify.cycles gives them as balls",
            stacklevel=2,
        )
    return kept


def searches(
    model: AnyModel, period: int, interval: Any
) -> Iterator[tuple[Search, list[list[arb]], list[tuple[arb, arb]]]]:
    """For each phase, the search, its proved orbits and its undecided ranges."""
    maps = first_order(model)
    single(model, "cycles")
    period = _checks.count("period", period, 1, MAX_PERIOD)
    if interval is not None:
        _checks.population("interval", _checks.pair("interval", interval))
    low, high = map(ball, _EVERYWHERE if interval is None else interval)
    # A hair wider, so that a cycle at an end of the interval is inside.
    hair = arb(2) ** -100
    domain = (low - low * hair).lower(), (high + high * hair).upper()
    for phase in range(1 if interval is None else len(maps)):
        search = Search(maps, period, phase, domain)
        orbits, undecided = search.run()
        yield search, orbits, merged(undecided)


def merged(spans: list[tuple[arb, arb]]) -> list[tuple[arb, arb]]:
    joined: list[tuple[arb, arb]] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1] * (1 + 1e-15):
            low, high = joined[-1][0], max(high, joined.pop()[1])
        joined.append((low, high))
    return joined


def as_cycle(search: Search, orbit: list[arb]) -> Cycle:
    turns = range(-search.phase % search.seasons, len(orbit), search.seasons)
    first = min(turns, key=lambda index: orbit[index].mid())
    return Cycle((*orbit[first:], *orbit[:first]), search.end_and_slope(orbit[0])[1])


def _touching(search: Search, low: arb, high: arb) -> list[arb] | None:
    """The orbit in an undecided range, if the graph touches the diagonal there."""
    x = ((low + high) / 2).mid()
    points = search.orbit(x)
    if not points[-1].is_finite() or high < 1e-50:  # undefined, or the origin's own neighbourhood
        return None
    if high - low > 1e-12 * high:
        raise ValueError(
            f"cannot separate the cycles between {float(low):.6g} and {float(high):.6g}: there may "
            "be infinitely many. Pass an interval that leaves this range out"
        )
    repeats = [abs(point - x) < 1e-12 * x for point in points[search.seasons :: search.seasons]]
    if not repeats[-1] or any(repeats[:-1]) or not all(point > 0 for point in points):
        return None
    if any(search.found_elsewhere(i, (p.lower(), p.upper()), x) for i, p in enumerate(points)):
        return None
    return points[:-1]
