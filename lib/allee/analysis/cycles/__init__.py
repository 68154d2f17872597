"""Which populations repeat?"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import MAX_PERIOD, Floats
from ..._progress import Progress
from ..._tolerances import LAST_DIGITS
from ...formula.balls import ZERO, ball, precision
from ...formula.intervals import UNDEFINED, Ends, hull
from ...models.model import Model, first_order, single
from . import degenerate, limits
from .enclosures import LONG, PRECISION, Chain
from .search import Search

_EVERYWHERE = (0, 1e300)
_FEW_SEASONS = 4

Points = TypeVar("Points", Floats, tuple[arb, ...])
Multiplier = TypeVar("Multiplier", float, arb)


@dataclass(frozen=True, eq=False)
class Cycle(Generic[Points, Multiplier]):
    """A periodic orbit. A fixed point is a cycle of one point."""

    points: Points  #: in orbit order from the smallest; for `Periodic`, from the start of a year
    multiplier: Multiplier  #: the product of the slopes at the points

    @property
    def stable(self) -> bool:
        """Whether the multiplier lies strictly between -1 and 1, and provably so for a ball."""
        with precision(PRECISION):
            return bool(-1 < self.multiplier < 1)

    def __reduce__(self) -> tuple[object, ...]:
        if not isinstance(self.multiplier, arb):
            return _of_floats, (self.points, self.multiplier)
        # Balls do not pickle, but their midpoints and radii are exact binary numbers.
        parts = [
            (x.mid().man_exp(), x.rad().man_exp()) if x.is_finite() else None
            for x in (*self.points, self.multiplier)
        ]
        return _of_balls, ([part and [tuple(map(int, pair)) for pair in part] for part in parts],)


def _of_floats(points: ArrayLike, multiplier: float) -> Cycle[Floats, float]:
    array = np.array(points, dtype=float)
    array.flags.writeable = False
    return Cycle(array, multiplier)


def _of_balls(parts: list[list[tuple[int, int]] | None]) -> Cycle[tuple[arb, ...], arb]:
    *points, multiplier = (arb(*part) if part else arb("nan") for part in parts)
    return Cycle(tuple(points), multiplier)


def cycles(
    model: Model, period: int = 1, interval: ArrayLike | None = None
) -> list[Cycle[Floats, float]]:
    """Each positive cycle of one period, repelling ones too, sorted by first point.

    The search is that of `certify.cycles`, so points and multipliers are right to the last digit.
    A double root, which that search cannot prove, is listed once. At a corner the multiplier is the
    factor by which small deviations grow in the long run, and at a jump it is infinite. A range
    that cannot be settled gives an error or a warning. A cycle with a point too small for a float
    is left out, and warns.

    Args:
        model: A first-order model or `Periodic`, whose parameters are single numbers.
        period: The least period, at most 16. For `Periodic` it counts years. In chaos the time
            doubles with each unit.
        interval: A pair (low, high), to keep the cycles with a point in it. Without one the search
            covers (0, 1e300].

    >>> import allee
    >>> for cycle in allee.cycles(allee.ExtendedRicker(r=18, alpha=0.5), period=2):
    ...     print(cycle.points.round(4), f"{cycle.multiplier:.4f}", cycle.stable)
    [0.936  4.3069] -1.3203 False
    """
    found = []
    with precision(PRECISION):
        for search in searches(model, period, interval):
            proved = [(orbit, hull(orbit[0])) for orbit in search.orbits]
            unproved = [(degenerate.orbit_in(search, *span), span) for span in search.undecided]
            for orbit, span in (*proved, *unproved):
                if orbit and span:
                    multiplier = degenerate.multiplier(search.chain, orbit, span)
                    found.append(Cycle(in_order(search.chain, orbit), multiplier))
    found.sort(key=lambda cycle: cycle.points[0].mid())
    rounded = [_of_floats(list(map(float, cycle.points)), cycle.multiplier) for cycle in found]
    kept = [cycle for cycle in rounded if 0 < cycle.points.min() <= cycle.points.max() < np.inf]
    if len(kept) < len(rounded):
        warnings.warn(
            f"{len(rounded) - len(kept)} cycle(s) with a point outside the range of floats were "
            "left out; allee.certify.cycles gives them as balls",
            stacklevel=2,
        )
    return kept


def searches(model: Model, period: int, interval: Any) -> Iterator[Search]:
    """Finished searches that between them cover every cycle with a point in `interval`."""
    seasons = first_order(model).season_maps
    single(model, "cycles")
    period = _checks.count("period", period, 1, MAX_PERIOD)
    if interval is not None:
        _checks.population("interval", _checks.pair("interval", interval))
    low, high = map(ball, _EVERYWHERE if interval is None else interval)
    # A hair wider, so that a cycle at an end of the interval is inside.
    hair = arb(2) ** -100
    wanted = (low - low * hair).lower(), (high + high * hair).upper()
    with Progress("cycles") as progress:
        if interval is None or len(seasons) <= _FEW_SEASONS:
            for phase in range(1 if interval is None else len(seasons)):
                yield _finished(model, Search(Chain(seasons, period, phase), wanted), progress)
            return
        # A search from every season would take time as their square.
        chain = Chain(seasons, period, 0)
        search = _finished(model, Search(chain, _at_new_year(chain, wanted)), progress)
        search.orbits = [o for o in search.orbits if any(wanted[0] <= x <= wanted[1] for x in o)]
        search.undecided = [span for span in search.undecided if _may_visit(chain, span, wanted)]
        yield search


def _finished(model: Model, search: Search, progress: Progress) -> Search:
    steps = len(search.chain.steps)
    low, high = map(float, search.domain)
    if steps > LONG:
        limits.refuse_too_many(model, steps, low, high)
    reach, examined = cache(lambda: limits.reach(model, steps, high)), 0

    def report(position: arb) -> None:
        nonlocal examined
        if (examined := examined + steps) > 5000:
            progress.report(float(position) / reach())

    search.run((50_000 + 20 * 2 ** min(steps, LONG)) * LONG // max(steps, LONG), report)
    search.undecided = merged(search.undecided)
    return search


def _at_new_year(chain: Chain, wanted: Ends) -> Ends:
    """Where an orbit may be when a year begins, if it was in `wanted` during the year before."""
    span = wanted
    for step in chain.steps[: chain.seasons]:
        if not (image := step.image(span, depth=4)[0]):
            return ZERO, ball(_EVERYWHERE[1])
        span = (
            max(min(image[0], wanted[0]), ZERO),
            min(max(image[1], wanted[1]), ball(_EVERYWHERE[1])),
        )
    return span


def _may_visit(chain: Chain, span: Ends, wanted: Ends) -> bool:
    for step in chain.steps:
        if span[0] <= wanted[1] and span[1] >= wanted[0]:
            return True
        if not (image := step.image(span)[0]):
            return image is not UNDEFINED
        span = image
    return False


def merged(spans: list[Ends]) -> list[Ends]:
    """Ranges that touch, or nearly so, as one."""
    joined: list[Ends] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1] * (1 + LAST_DIGITS):
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


def in_order(chain: Chain, orbit: list[arb]) -> tuple[arb, ...]:
    """The orbit from its least point at the start of a year."""
    new_years = range(-chain.phase % chain.seasons, len(orbit), chain.seasons)
    first = min(new_years, key=lambda index: orbit[index].mid())
    return (*orbit[first:], *orbit[:first])
