"""Where, among values with no survivors, survival may return in windows too narrow to find.

If a turning point's orbit takes longer to die at one value than at the next, then in between it
lands on the threshold. Close by it may come back to the turning point, in a cycle of multiplier 0.
"""

from collections.abc import Sequence

import numpy as np

from ..._checks import Floats, Indices
from ..._tolerances import NEARBY
from ..methods.crossings import Graphs
from ..methods.stepper import log_growth_at_zero
from .scan import Family

_LONGEST_LIFE = 29  # years, so that a bit for each fits in 32


def doubt_windows(family: Family, dead: Floats, edges: Sequence[float], alive: Floats) -> None:
    """`edges` are the values just past each collapse."""

    def unbroken(values: Floats) -> Indices:
        return np.flatnonzero(np.diff(np.searchsorted(alive, values)) == 0)

    if len(cells := unbroken(dead := np.union1d(dead, edges))):
        values = np.union1d(dead, (dead[cells] + dead[cells + 1]) / 2)
        cells, lifetimes = unbroken(values), _lifetimes(family.graphs(values))
        left, right = lifetimes[cells], lifetimes[cells + 1]
        changes = cells[(left != right) & (left > 0) & (right > 0)]
        # Lifetimes can agree by chance, so the doubt spreads a little, and back to the collapse.
        stretch = np.searchsorted(alive, values)
        joined = np.flatnonzero(np.isin(values, edges) & np.isin(stretch, stretch[changes]))
        near = np.intersect1d(cells, np.add.outer(np.append(changes, joined), range(-2, 3)))
        family.doubt("survival may return in windows too narrow to find", values, near)


def _lifetimes(graphs: Graphs) -> Indices:
    """For each map, bit n is set if a turning value lasts n years; 0 if there is no threshold."""
    crossings, (floor, top) = graphs.crossings(1)[0], np.full((2, graphs.count), np.nan)
    np.fmin.at(floor, crossings.which, np.log(crossings.x))
    np.fmax.at(top, crossings.which, np.log(crossings.x))
    floor[log_growth_at_zero(graphs.model, graphs.count) >= 0] = -np.inf  # only a crash kills
    # Only the turning points that an orbit can come back to count, so not a cut-off at the floor.
    which, y = graphs.turning_values(floor + NEARBY, graphs.year.image(floor, top).high)
    sizes = np.vstack([np.exp(y), graphs.orbit(which, np.exp(y), _LONGEST_LIFE)[0]])
    bits = np.ones(graphs.count, dtype=np.intp)
    np.bitwise_or.at(bits, which, 1 << (sizes > np.exp(floor[which])).sum(axis=0))
    return bits * np.isfinite(top)
