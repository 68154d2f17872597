"""Computer proofs about cycles, in python-flint's ball arithmetic."""

from dataclasses import dataclass
from math import inf, nextafter
from typing import Any

from flint import ctx

from ._cycles import Cycle, as_cycle, merged, searches
from ._model import AnyModel
from ._search import PRECISION

__all__ = ["Certificate", "cycles"]


@dataclass(frozen=True)
class Certificate:
    """What `cycles` proved, and what it could not."""

    cycles: list[Cycle]  #: with `points` and `multiplier` as balls
    undecided: list[tuple[float, float]]  #: ranges that may hold more; if empty, none is missing


def cycles(model: AnyModel, period: int, interval: Any) -> Certificate:
    """Prove which cycles of least period `period` have a point in `interval`.

    Each cycle exists and is alone in its balls, which are about 1e-45 wide in relative terms.
    A double root, a pole or a jump is listed as undecided. The interval may start at 0. A float
    parameter means its binary value; a `Fraction` gives an exact decimal. A comparison of balls
    is True only if it is proved, so show that a cycle repels by `abs(cycle.multiplier) > 1`.

    >>> import allee
    >>> proof = allee.certify.cycles(allee.ExtendedRicker(18, 0.5), 2, (0, 10))
    >>> len(proof.cycles), proof.undecided, proof.cycles[0].multiplier < -1
    (1, [], True)
    """
    found, open_ranges = [], []
    with ctx.workprec(PRECISION):
        for search, orbits, undecided in searches(model, period, interval):
            found += [as_cycle(search, orbit) for orbit in orbits]
            open_ranges += undecided
        outward = [
            (nextafter(float(low), 0), nextafter(float(high), inf))
            for low, high in merged(open_ranges)
        ]
        return Certificate(sorted(found, key=lambda cycle: cycle.points[0].mid()), outward)
