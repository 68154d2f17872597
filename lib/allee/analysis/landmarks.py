"""Where is the threshold, and how many are too many?"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, Mask
from .._tolerances import LEVEL, NEARBY, SAME_POINT
from ..models.model import Model, first_order, single
from ..models.one_step import OneStep
from .methods.crossings import FAR, NEGLIGIBLE, Graphs
from .methods.outline import Bends
from .methods.roots import first_change
from .methods.stepper import has_newcomers, log_image

_EDGE = 700.0  # ln x of the largest size, and minus that of the smallest

_TwoSizesAndWords = tuple[float | None, float | None, list[str]]


@dataclass(frozen=True, repr=False)
class Landmarks:
    """The sizes that matter in a map. Each is a float, or None where there is none."""

    #: The size below which every population shrinks to 0, at a fixed point or a jump in the graph.
    threshold: float | None
    capacity: float | None  #: the greatest positive fixed point, unless all above it grow
    peak: float | None  #: the x at the top of the hump
    #: The start beyond the peak that lands on the threshold; with no threshold, on 0.
    ceiling: float | None
    words: tuple[str, ...] = ()  #: what is printed, a line each

    def __repr__(self) -> str:
        return "\n".join(self.words)


def landmarks(model: Model) -> Landmarks:
    """The threshold, capacity, peak and ceiling of a map. The result prints in words.

    The fixed points are those of `cycles`. The turning points are isolated by interval arithmetic,
    and they and the ceiling are then found by bisection. A map with several humps has no one peak
    or ceiling, and the result says so.

    Args:
        model: A first-order model, whose parameters are single numbers. For `Periodic` the map is
            the whole year's, and the sizes are those at the start of a year.

    >>> import allee
    >>> allee.landmarks(allee.ExtendedRicker(r=6, alpha=1))
    Threshold 0.2846: a smaller population dies out.
    Capacity 1.177: it attracts (multiplier 0.28).
    Peak 1.414: this size leaves the most offspring.
    Ceiling 4.297: a larger population falls below the threshold.
    """
    single(first_order(model), "landmarks")
    from .cycles import cycles  # python-flint is slow to import

    graphs = Graphs(model, 1)
    with np.errstate(all="ignore"):
        if graphs.undefined()[0]:
            raise ValueError(f"the formula of {model!r} is undefined (NaN) at every size tried")
        fixed = {float(cycle.points[0]): cycle.multiplier for cycle in cycles(model)}
        threshold, capacity, levels = _levels(graphs, fixed)
        peak, ceiling, hump = _hump(graphs, threshold)
    return Landmarks(threshold, capacity, peak, ceiling, (*levels, *hump))


def _levels(graphs: Graphs, fixed: dict[float, float]) -> _TwoSizesAndWords:
    """The threshold and the capacity."""
    jumps: list[float] = []
    if graphs.jumps:
        found, crowded = graphs.crossings(1)
        if crowded.any():
            warnings.warn("the graph has too many jumps to find them all", stacklevel=3)
        jumps = found.x[np.isnan(found.multiplier)].tolist()
        jumps = [x for x in jumps if not np.isclose(x, list(fixed), NEARBY, 0).any()]
    # Between these sizes the graph keeps to one side of the diagonal.
    marks = sorted([*fixed, *jumps])
    first, last = np.log([marks[0], marks[-1]] if marks else [1, 1])
    y = np.array([first - 1, last + 1, last + 0.01])
    gap = _log_year(graphs.model.season_maps, y) - y
    newcomers = has_newcomers(graphs.model, 1).any()
    if not marks:
        y = np.linspace(-FAR, FAR, 801)
        gap = _log_year(graphs.model.season_maps, y) - y
        if np.isnan(gap).any() or (gap > LEVEL).any() and (gap < -LEVEL).any():
            why = "the formula has a pole, or is undefined at some sizes"
        elif (gap > 0).any() and not (gap < -LEVEL).any():
            why = "every population keeps growing"
        else:
            why = "only newcomers are left" if newcomers else "every population dies out"
        return None, None, [f"No positive fixed point: {why}."]

    threshold = marks[0] if gap[0] < 0 and not newcomers else None
    where = ", where the graph jumps over the diagonal" if threshold in jumps else ""
    grows = gap[1] > 0 or gap[2] > 0
    capacity = None if grows or not fixed else max(fixed)
    if threshold:
        words = [f"Threshold {size_in_words(threshold)}{where}: a smaller population dies out."]
    elif gap[0] > 0:
        words = ["No threshold: a small population grows."]
    else:
        why = "the formula is undefined near 0" if np.isnan(gap[0]) else "newcomers arrive"
        words = [f"No threshold: {why}."]
    if capacity:
        words.append(f"Capacity {size_in_words(capacity)}: {_stability(fixed[capacity])}.")
    elif grows:
        ends = "keeps growing" if gap[1] > 0 else "grows, as far as a pole"
        words.append(f"No capacity: above {size_in_words(marks[-1])} a population {ends}.")
    else:
        words.append(
            f"No capacity: the graph jumps below the diagonal at {size_in_words(marks[-1])}."
        )
    if set(fixed) - {threshold, capacity}:
        words.append(f"There are {len(fixed)} positive fixed points: allee.cycles lists them.")
    return threshold, capacity, words


def _hump(graphs: Graphs, threshold: float | None) -> _TwoSizesAndWords:
    """The peak and the ceiling."""
    peak, words = _peak(graphs)
    if peak is None:
        return None, None, [words]
    year = partial(_log_year, graphs.model.season_maps)
    level = np.log(threshold) if threshold else -np.inf
    if not year(_EDGE) <= level or (not threshold and has_newcomers(graphs.model, 1).any()):
        none = "No ceiling: no population is so large that it falls below the threshold."
        return peak, None, [words, none] if threshold else [words]
    beside = np.log(peak) + np.array([-SAME_POINT, SAME_POINT])  # the top may be at a jump
    highest = beside[np.nanargmax(year(beside))]
    top, ceiling = float(np.exp(year(highest))[0]), peak
    if year(highest) > level:
        ceiling = float(np.exp(first_change(lambda y: year(y) > level, highest, _EDGE)[1][0]))
    end = "falls below the threshold" if threshold else "leaves nobody"
    lines = [words, f"Ceiling {size_in_words(ceiling)}: a larger population {end}."]
    if top > ceiling:
        lines.append(
            f"The peak leaves {size_in_words(top)}, which is above the ceiling: a boom can kill."
        )
    return peak, ceiling, lines


def peak_of(model: Model) -> float | None:
    return _peak(Graphs(model, 1))[0]


def _peak(graphs: Graphs) -> tuple[float | None, str]:
    turns, year = _turns_of_year(graphs), partial(_log_year, graphs.model.season_maps)
    if turns == []:
        never = "more" if year(_EDGE) < year(-_EDGE) else "fewer"
        return None, f"No hump: a larger population never leaves {never}."
    if turns is None or year(turns[0] + 1) > year(turns[0]):
        return None, "Not one single hump, so no peak or ceiling: use allee.cycles and allee.fate."
    peak, near = float(np.exp(turns[0])), year(np.add(turns[0], [-LEVEL, LEVEL, -NEARBY, NEARBY]))
    if np.nanmax(near[:2]) > np.nanmax(near[2:]) + 1:
        return None, f"No peak: the formula has a pole at {size_in_words(peak)}."
    return peak, f"Peak {size_in_words(peak)}: this size leaves the most offspring."


def size_in_words(size: float) -> str:
    """Four digits, and no exponent for a number of animals such as 140,600."""
    size = float(f"{size:.9g}")  # so that a tie such as 0.46875 rounds alike on every machine
    return f"{float(f'{size:.4g}'):,.0f}" if 9999.5 <= size < 1e12 else f"{size:.4g}"


def _stability(multiplier: float) -> str:
    if abs(multiplier) == 1:
        return f"it is on a knife edge (multiplier {multiplier:g})"
    close_call = abs(abs(multiplier) - 1) <= 0.01
    shown = f"{multiplier:.6g}" if close_call else f"{round(multiplier, 2) + 0:.3g}"
    return f"it {'attracts' if abs(multiplier) < 1 else 'repels'} (multiplier {shown})"


def _log_year(seasons: Sequence[OneStep], y: ArrayLike) -> Floats:
    value = np.array(y, dtype=float, ndmin=1)
    for season in seasons:
        value = log_image(season, value)
    return value


def _turns_of_year(graphs: Graphs) -> list[float] | None:
    """ln x at the year's one turning point, as a list that may be empty; None if it has more."""
    turns: list[float] = []
    images = np.array([-_EDGE, _EDGE])  # of the two ends, and of the turning point
    for number, season in enumerate(graphs.year.seasons):
        # The year so far turns wherever it passes a turning point of the next season.
        for level in _turns(season.model, season.outline.size, images.min(), images.max()):
            if turns:
                return None
            turns = [_start_reaching(level, graphs.model.season_maps[:number])]
            images = np.append(images, level)
        images = np.fmax(log_image(season.model, images), -np.inf)
    return turns


def _start_reaching(level: float, seasons: Sequence[OneStep]) -> float:
    """ln x of the start that these seasons, which are monotone so far, take to `level`."""
    if not seasons:
        return level
    return float(first_change(lambda y: _log_year(seasons, y) > level, -_EDGE, _EDGE)[1][0])


def _turns(season: OneStep, bends: Bends, low: float, high: float) -> list[float]:
    """ln x at each turning point of one season between `low` and `high`."""
    if known := season.turning_points():
        return [peak] if low < (peak := float(np.log(known[1]))) < high else []
    # The map is monotone between its bends, so their ends and middles show every rise and fall.
    edges = np.concatenate([bends.start, (bends.start + bends.end) / 2, bends.end]).ravel()
    y = np.unique(np.clip([low, high, *edges[(low < edges) & (edges < high)]], -_EDGE, _EDGE))
    heights = np.fmax(log_image(season, y), -1e300)
    heights[: np.argmax(heights - y > NEGLIGIBLE)] = -1e300
    turns, extreme, direction = [], 0, 0
    for index, height in enumerate(heights):
        change = height - heights[extreme]
        if change * direction > 0:
            extreme = index
        elif abs(change) > LEVEL:
            if direction:
                turns.append(_where_slope_turns(season, y[extreme], direction))
            extreme, direction = index, int(np.sign(change))
    return turns


def _where_slope_turns(season: OneStep, y: float, direction: int) -> float:
    """Heights place a top to 8 digits only; the sign of the slope places it to the last."""

    def still_going(at: ArrayLike) -> Mask:
        return np.sign(season.slope(np.exp(at))) == direction

    for reach in (1e-5, 1e-3, 0.1):  # the flatter the top, the worse the heights place it
        if still_going(y - reach) and not still_going(y + reach):
            return float(first_change(still_going, y - reach, y + reach, 50)[1][0])
    return float(y)  # at a jump
