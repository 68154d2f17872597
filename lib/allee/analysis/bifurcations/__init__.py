"""At which values of a parameter does the outlook change?"""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import _checks
from ..._checks import MAX_PERIOD, Floats, Mask
from ..._progress import Progress
from ..._tolerances import NEAR_A_FOLD, SAME_POINT
from ...models.model import Model, any_model
from ..landmarks import size_in_words
from ..methods.roots import first_change
from ..methods.stepper import log_growth_at_zero, year_later
from . import newton
from .collapses import collapses
from .equilibria import Survey
from .events import Bifurcation, Kind
from .scan import VALUES, Family
from .tally import unexplained

__all__ = ["Bifurcation", "Kind", "bifurcations", "events_of"]

_MULTIPLIERS: dict[Kind, int] = {"fold": 1, "flip": -1}


def bifurcations(model: Model, /, max_period: int = 1, **parameter: object) -> list[Bifurcation]:
    """The folds, flips, changes at the origin and collapses in a range, sorted by value.

    Cycles are found at 65 values of the parameter. From each, Newton's method follows its branch
    to a multiplier of 1 or -1. They are then counted between the events, and a change that no
    event explains, as at a corner or a jump, is found by bisection. Values have about 10 right
    digits. Any meeting of cycles of one period is a fold, and so is a cycle's end at a jump or at
    infinity; the words say which. The cycle born at a flip is none.

    A collapse is where survival ends or returns, without a fold of fixed points. Something
    survives if a cycle of up to 8 years attracts, or if so many years map an interval into itself.

    A warning names a range that the scan could not resolve. That is common past the collapse of a
    map with several humps, where survival returns in narrow windows. Still, a scan is no
    proof: it can miss two changes that undo each other between two of its values. A narrower range
    sees more, and so does a greater `max_period`.

    **With a delay, or for a `System`,** only equilibria are followed. All are found at 24 values
    of the parameter (8 past three variables), and followed from each to the next. A root that
    passes 1 is a fold, one that passes -1 a flip, and a complex pair that crosses the unit circle
    a Neimark-Sacker bifurcation. A closed loop of equilibria between two such values is missed.

    Args:
        model: Any model. A delay may be up to 50 steps.
        max_period: The longest cycles to follow, at most 16.
        parameter: One parameter and its range, as in `r=(2.5, 4)`. A `System` also needs
            `interval`, as for `equilibria`. With a delay it is 1e-30 to 1e30 unless given.

    >>> import allee
    >>> for event in allee.bifurcations(allee.LambdaRicker(2, 1), rho=(0.5, 3.5)):
    ...     print(event)
    fold at rho = 1: two fixed points meet at x = 1
    flip at rho = 1.901388: the multiplier of the fixed point at x = 3 passes -1
    collapse at rho = 2.977142: the peak, x = 2, leads to the ceiling; survival ends
    """
    if not any_model(model).is_first_order:
        return Survey.of(model, max_period, parameter, "bifurcations").events
    family = Family.checked(model, parameter, "bifurcations")
    return events_of(family, _checks.count("max_period", max_period, 1, MAX_PERIOD))


def events_of(family: Family, max_period: int) -> list[Bifurcation]:
    with Progress("bifurcations") as progress, np.errstate(all="ignore"):
        events = list(_origin_changes(family))
        for period in range(1, max_period + 1):
            events += _by_newton(family, period, events)
            events += unexplained(family, period, events)
            progress.report(period / (max_period + 1))
        events += collapses(family, events)
    for reason, values in family.doubts.items():
        warnings.warn(
            f"events may be missing for {family.name} from {min(values):.7g} to {max(values):.7g}, "
            f"where {reason}",
            stacklevel=3,
        )
    # Rounding leaves an event at 0 a little to one side of it.
    events = [
        replace(e, value=0.0) if abs(e.value) < SAME_POINT * family.span else e for e in events
    ]
    return sorted(events, key=lambda event: (event.value, event.period))


def _origin_changes(family: Family) -> Iterator[Bifurcation]:
    def attracts(values: Floats) -> Mask:
        return log_growth_at_zero(family.at(values), len(values)) < 0

    values = np.linspace(family.low, family.high, VALUES)
    cells = np.flatnonzero(np.diff(attracts(values)))
    for ends in np.transpose(first_change(attracts, values[cells], values[cells + 1], 45)):
        value, at = ends[1] if ends[1] == family.high else ends[0], family.at(ends)
        # A range of quotas that starts at 0 shows no change there.
        if not np.any(at(0.0) if value == family.low else year_later(at, np.zeros(2))):
            yield Bifurcation("origin", float(value), 1, 0.0, family.name)


def _by_newton(family: Family, period: int, shorter: list[Bifurcation]) -> list[Bifurcation]:
    # A cycle is sought just beside the flip that bears it too, in case its life is short.
    births = [e.value for e in shorter if e.kind == "flip" and 2 * e.period == period]
    beside = np.add.outer(births[:8], family.span / VALUES * np.array([-0.1, -0.003, 0.003, 0.1]))
    values = np.union1d(np.linspace(family.low, family.high, VALUES), beside)
    values = values[(family.low <= values) & (values <= family.high)]
    points = family.cycle_points(values, period)
    events: list[Bifurcation] = []
    for kind, target in _MULTIPLIERS.items():
        for value, x in newton.follow(family, values[points.which], points.x, period, target):
            if any(_is_same(family, event, kind, value, x) for event in events):
                continue
            words = ""
            if kind == "fold" and period == 1 and (found := newton.crossing(family, value, x)):
                value, x = found
                words = f"two fixed points cross at x = {size_in_words(x)} (transcritical)"
            events.append(Bifurcation(kind, float(value), period, float(x), family.name, words))
    return events


def _is_same(family: Family, event: Bifurcation, kind: Kind, value: float, x: float) -> bool:
    margins, share = (newton.CROSSING_REACH, 0.1) if event.detail else (0.1, NEAR_A_FOLD)
    near = abs(event.value - value) < margins * family.margin(value)
    return bool(near and event.kind == kind and np.isclose(event.point, x, rtol=share, atol=0))
