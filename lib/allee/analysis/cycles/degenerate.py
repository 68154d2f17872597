"""Cycles at double roots, corners and jumps, which the rigorous search cannot describe."""

import warnings
from math import inf, sqrt

from flint import arb

from ..._tolerances import LEAST_FLOAT, NEARBY, SAME_POINT
from ...formula.intervals import Ends
from .enclosures import Chain, split
from .search import Search

_TIE = 2.0**-50  # relative distance within which a point counts as lying on a jump
_SHARP = 1e-20  # a slope's ball is wider than this only at a corner
_FLAT_BELOW = 1e-50  # a slope of 1 at the origin makes any graph look flat down there
_FLAT_ABOVE = 1e50  # and up here x + 1 looks like x


def orbit_in(search: Search, low: arb, high: arb) -> list[arb] | None:
    """The cycle in a range that the search left undecided, if there is one."""
    if high - low > SAME_POINT * high:
        _report(search.chain, low, high)
        return None
    x, seasons = ((low + high) / 2).mid(), search.chain.seasons
    points = [x]
    for step in search.chain.steps:
        # The formula's own comparison, > or >=, says which side of a jump holds the point.
        (image,) = step.with_ties(arb(points[-1], points[-1] * _TIE))
        plain = step.ball(points[-1])
        points.append((plain if plain.is_finite() and image.contains(plain.mid()) else image).mid())
    repeats = [abs(point - x) < SAME_POINT * x for point in points[seasons::seasons]]
    if not repeats[-1] or any(repeats[:-1]) or not all(point > 0 for point in points):
        return None
    if any(search.has_earlier_point(i, (p, p), low) for i, p in enumerate(points) if i):
        return None
    return points[:-1]


def _report(chain: Chain, low: arb, high: arb) -> None:
    """A wide range is passed over in silence only if no float can tell it from 0 or infinity."""
    first, last = f"{float(low):.6g}", f"{float(high):.6g}"
    between = f"near {first}" if first == last else f"between {first} and {last}"
    if high < LEAST_FLOAT:
        return
    if not chain.gap(split(low, high)).is_finite():
        warnings.warn(
            f"cycles {between} may be missing: the formula cannot be bounded there", stacklevel=4
        )
    elif high > _FLAT_BELOW and not (low > _FLAT_ABOVE and high >= 1e300):
        raise ValueError(
            f"cannot separate the cycles {between}: there may be infinitely many, or a graph too "
            "near the diagonal to tell. Pass an interval that leaves this range out"
        )


def multiplier(chain: Chain, orbit: list[arb], around: Ends) -> float:
    """The factor by which small deviations grow in the long run, also at a corner or a jump."""
    central, proved = chain.slope(orbit), not orbit[0].is_exact()
    if proved and central.rad() < _SHARP * (1 + abs(central.mid())):  # no corner widens it
        return float(central)
    x, width = orbit[0].mid(), around[1] - around[0]
    beside = [(around[0] - width).mid(), (around[1] + width).mid()]
    ends, slopes = zip(*map(chain.end_and_slope, beside), strict=True)
    if any(abs(end - x) > NEARBY * x for end in ends):
        return inf  # the least nudge to one side has a large effect
    left, right = map(float, slopes)
    if abs(left - right) < NEARBY:
        return float(central) if central.is_finite() else left
    # A deviation keeps to a side whose slope is not negative, and else it alternates.
    keeping = [slope for slope in (left, right) if slope >= 0]
    return max(keeping) if keeping else -sqrt(left * right)
