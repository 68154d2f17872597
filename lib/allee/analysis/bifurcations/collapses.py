"""Where the survivors are lost or regained.

Survivors settle on a cycle that attracts, or wander in intervals that the map takes round in turn.
Such an interval ends at an image of a turning point. So these are the seeds from which it is grown.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ..._checks import Floats, Indices, Mask
from ..._tolerances import AS_PRINTED, NEAR_A_FOLD, NEARBY
from ..landmarks import peak_of, size_in_words
from ..methods.crossings import FAR, Graphs
from ..methods.regions import MOST_BANDS
from ..methods.roots import all_changes, first_change
from ..methods.stepper import log_growth_at_zero
from .events import Bifurcation
from .scan import Family
from .tally import zone
from .windows import doubt_windows

_SETTLING_YEARS = 144
_NEAR = np.outer([-1, 1], np.geomspace(1e-10, 0.1, 30)).ravel()  # in ln x


def collapses(family: Family, known: Sequence[Bifurcation]) -> Iterator[Bifurcation]:
    survives = partial(_survives, family, MOST_BANDS)
    changes = [e for e in known if e.period == 1 and e.kind != "flip"]
    # A longer cycle may open a window of survival at its fold, so the scan looks there too.
    longer = [event.value for event in known if 1 < event.period <= MOST_BANDS]
    beside = np.add(longer, np.outer([-1, 1], family.margin(np.array(longer)))).ravel()
    values, free = family.round_about([zone(family, event) for event in changes], beside)
    graphs = family.graphs(values)
    if graphs.ragged:  # the count of cycles has said so
        return
    lives, undefined = ~np.isnan(lowest_survivor(graphs)), graphs.undefined()
    # A threshold that has only just left 0 can already be above the deepest trough.
    counts = np.bincount(graphs.cycle_points(1)[0].which, minlength=len(values))
    free |= (np.diff(counts) == np.where(lives[1:], -1, 1)) & (counts[1:] + counts[:-1] > 1)
    free &= ~(undefined[1:] | undefined[:-1])
    folds = np.array([event.value for event in changes if event.kind == "fold"])
    cells = np.setdiff1d(np.flatnonzero(free & np.diff(lives)), np.searchsorted(values, folds) - 1)
    flicker: list[float] = []
    barely_dead: list[float] = []
    for ends in np.transpose(all_changes(survives, values[cells], values[cells + 1], 30)):
        lowest, value = lowest_survivor(family.graphs(ends)), float(ends.mean())
        if np.isnan(lowest).sum() != 1:
            continue
        returns = np.isnan(lowest[0])
        around = value + family.margin(value) * np.array([-1, 1])
        if (survives(around) != [not returns, returns]).any():
            flicker.append(value)
        barely_dead.append(around[0] if returns else around[1])
        yield _described(family, ends, bool(returns), float(np.exp(np.nanmin(lowest))))
    family.doubt("survival comes and goes too often", values, np.searchsorted(values, flicker) - 1)
    doubt_windows(family, values[~lives & ~undefined], barely_dead, values[lives])


def _survives(family: Family, bands: int, values: Floats) -> Mask:
    return ~np.isnan(lowest_survivor(family.graphs(values), bands))


def _described(family: Family, ends: Floats, returns: bool, lowest: float) -> Bifurcation:
    value, words = float(ends.mean()), "survival returns" if returns else "survival ends"
    last, inwards, in_one_band = f"{value:.7g}", 1 if returns else -1, partial(_survives, family, 1)
    # A long cycle may outlast the rest by a hair. The collapse is then where the rest go.
    back = value + inwards * AS_PRINTED * max(family.span, abs(value))
    if in_one_band(np.append(ends, back)).tolist() == [False, False, True]:
        value = float(first_change(in_one_band, back, value, 25)[0][0])
    peak = peak_of(family.model.replace(**{family.name: value}))
    if peak and _recovers(family, value + inwards * family.margin(value), peak):
        point, words = peak, f"the peak, x = {size_in_words(peak)}, leads to the ceiling; {words}"
    else:
        point = lowest
        words += f", with populations that pass through x = {size_in_words(lowest)}"
    words += f" (a few hold on as far as {last})" * (last != f"{value:.7g}")
    return Bifurcation("collapse", value, 1, point, family.name, words)


def _recovers(family: Family, value: Floats, peak: float) -> bool:
    """Whether the trough after a boom grows. With a cut-off, a cycle may outlast the peak."""
    sizes = family.orbit(np.full(2, value), peak * np.array([1 - NEARBY, 1 + NEARBY]), 3)[0]
    return bool((sizes[2] > sizes[1]).any())


def lowest_survivor(graphs: Graphs, bands: int = MOST_BANDS) -> Floats:
    """For each map, ln of a low size at which some populations survive; NaN if none was found."""
    lowest = np.full(graphs.count, np.nan)
    which, y = graphs.turning_values(*np.outer([-np.inf, np.inf], np.ones(graphs.count)))
    np.fmin.at(lowest, which, graphs.year.select(which).grown(y, 1, roomy=0).low)
    if not np.isnan(lowest).any():
        return lowest

    fixed, everyone = graphs.cycle_points(1)[0], np.arange(graphs.count)
    attracting = fixed.select(np.abs(fixed.multiplier) < 1)
    np.fmin.at(lowest, attracting.which, np.log(attracting.x))
    # If 0 repels and yet a tiny population shrinks, a still tinier one has found its level.
    tiny = np.full(graphs.count, -FAR)
    shrinks = graphs.year.image(tiny, tiny).high < tiny
    lowest[shrinks & (log_growth_at_zero(graphs.model, graphs.count) > 0)] = -FAR
    # More seeds: beside each fixed point, and for growth without bound.
    which = np.concatenate([which, fixed.which, fixed.which, everyone])
    y = np.concatenate([y, *np.add.outer([NEAR_A_FOLD, -NEAR_A_FOLD], np.log(fixed.x)), -tiny / 2])
    which, y = which[open_ := np.isnan(lowest[which])], y[open_]
    np.fmin.at(lowest, which, np.maximum(graphs.year.select(which).refuge(y).low, -FAR))
    which, y = which[open_ := np.isnan(lowest[which])], y[open_]

    for years, seeds, late in _taking_turns(graphs, which, y) if bands > 1 else ():
        band = graphs.year.select(which[seeds]).grown(y[seeds], years, roomy=0)
        np.fmin.at(lowest, which[seeds], band.low)
        # An orbit that settles fills no band, so look for its cycle near where it has got to.
        near = np.log(late)[:, None] + _NEAR
        points = graphs.between(which[seeds].repeat(len(_NEAR)), near.ravel(), years)
        attracting = points.select(np.abs(points.multiplier) < 1)
        np.fmin.at(lowest, attracting.which, np.log(attracting.x))
    return lowest


def _taking_turns(
    graphs: Graphs, which: Indices, y: Floats
) -> Iterator[tuple[int, Indices, Floats]]:
    """For each number of bands, the seeds whose orbits seem to keep to so many; and their ends."""
    seeds, x = np.arange(len(y)), np.exp(y)
    for years in (4, 12, _SETTLING_YEARS):  # most are soon dead
        sizes = graphs.orbit(which[seeds], x, years)[0]
        alive = (sizes[-1] > 0) & ~graphs.year.select(which[seeds]).dies(np.log(sizes[-1]))
        if not alive.any():
            return
        seeds, x, late = seeds[alive], sizes[-1, alive], sizes[years // 2 :, alive]
    for years in range(2, MOST_BANDS + 1):
        band = late[::years]
        inside = (band.min(axis=0) <= late) & (late <= band.max(axis=0))
        if len(apart := np.flatnonzero(inside.sum(axis=0) == len(band))):
            yield years, seeds[apart], x[apart]
