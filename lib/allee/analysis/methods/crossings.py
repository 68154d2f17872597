"""Where the graphs of many first-order maps cross the diagonal, in floating point.

This is fast, and no proof. Cells of y = ln x are dropped if they miss their own image, and split
until the map is monotone on each. A cell's ends then show a crossing by their signs. The turning
points of F(x) / x are added, so that two crossings are seen however close they are.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._checks import Flags, Floats, Indices
from ..._tolerances import AS_PRINTED, LEVEL, NEARBY, SAME_POINT, STEP_ROUNDING
from ...formula.tape import JUMPS, STAIRS
from ...models.model import Model
from .regions import Year
from .roots import root
from .stepper import Stepper, log_image

FAR = 200.0  # |ln x| beyond which a formula's parts may leave the range of floats
NEGLIGIBLE = -20.0  # ln of a fitness so low that it may be only the noise of a cancellation
_EDGES = np.sinh(np.linspace(-1, 1, 41) * np.arcsinh(690 / 4)) * 4  # densest near x = 1
_PARTS = 6
_WIDEST, _NARROWEST = 0.05, 1e-11  # cells: on a smooth stretch, and at a turn or a jump
_MOST_CELLS = 3000  # of one map, at one level
_MOST_BENDS = 40  # of one season: rounding to whole animals gives endless ones
_VALUES_AT_ONCE = 2**21


class Points(NamedTuple):
    """Points of cycles, sorted by `which` and then by size."""

    which: Indices  #: the place of each one's map
    x: Floats
    multiplier: Floats  #: NaN where the graph only jumps over the diagonal

    def select(self, chosen: Flags | Indices) -> "Points":
        return Points(self.which[chosen], self.x[chosen], self.multiplier[chosen])


@dataclass(frozen=True)
class Graphs:
    """A model whose parameters are single numbers or hold `count` values. Turn warnings off."""

    model: Model
    count: int

    @cached_property
    def year(self) -> Year:
        return Year.of(self.model, self.count)

    @property
    def jumps(self) -> bool:
        return any(season.formula.uses(JUMPS) for season in self.model.season_maps)

    @property
    def ragged(self) -> bool:
        """Whether some season turns or jumps too often to be searched."""
        for season in self.year.seasons:
            bends = season.outline.size
            real = (bends.most > bends.start + NEGLIGIBLE) & (bends.start > -FAR)
            if not season.model.formula.uses(STAIRS):  # a flat valley comes in many pieces
                real[1:] &= bends.start[1:] != bends.end[:-1]
            if real.sum(axis=0).max() > _MOST_BENDS:
                return True
        return False

    def orbit(self, which: Indices, x: Floats, years: int) -> tuple[Floats, Floats]:
        """The population after each year, and each year's slope."""
        seasons = len(self.model.season_maps)
        sizes, slopes = np.empty((2, years, len(x)))
        for first in range(0, len(x), width := max(1, _VALUES_AT_ONCE // (years * seasons))):
            part = slice(first, first + width)
            stepper = Stepper(self.model.select((self.count,), which[part]), [x[part]])
            block = stepper.advance(years * seasons, sloped=True)
            sizes[:, part] = block.values[seasons - 1 :: seasons]
            slopes[:, part] = block.slopes[0].reshape(years, seasons, -1).prod(axis=1)
        return sizes, slopes

    def growth(self, which: Indices, y: Floats, years: int) -> tuple[Floats, Floats]:
        """ln(F(x) / x) over some years at x = exp(y), and its derivative by y."""
        x = np.exp(y)
        sizes, slopes = self.orbit(which, x, years)
        ratio = sizes[-1] / x
        return np.fmax(np.log(ratio), -np.inf), slopes.prod(axis=0) / ratio - 1

    def undefined(self) -> Flags:
        """For each map, whether its formula is NaN at every size tried."""
        which, y = np.arange(self.count).repeat(len(_EDGES)), np.tile(_EDGES / 10, self.count)
        return np.bincount(which, ~np.isnan(self.orbit(which, np.exp(y), 1)[0][0])) == 0

    def turning_values(self, low: Floats, high: Floats) -> tuple[Indices, Floats]:
        """Where the turning points and jumps that [low, high] meets lead by the year's end."""
        which, y = np.empty(0, dtype=np.intp), np.empty(0)
        for season in self.year.seasons:
            y = log_image(season.model.select((self.count,), which), y)
            bends = season.outline.size
            noise = (bends.least == -np.inf) & (bends.most < bends.start + NEGLIGIBLE)
            met = (bends.start <= high) & (bends.end >= low) & ~noise
            own = np.where(met, [bends.least, bends.most], np.nan).reshape(-1, self.count)
            low, high = season.image(low, high)
            which = np.append(which, np.tile(np.arange(self.count), len(own)))
            y = np.append(y, own)
            kept = np.flatnonzero(np.abs(y) < 1e6)
            kept = kept[np.unique(which[kept] + 1j * y[kept].round(9), return_index=True)[1]]
            which, y = which[kept], y[kept]
        return which, y

    def has_least_period(self, which: Indices, x: Floats, period: int, apart: float) -> Flags:
        return (
            np.abs(self.orbit(which, x, period)[0][:-1] - x).min(axis=0, initial=np.inf) > apart * x
        )

    def cycle_points(self, period: int) -> tuple[Points, Flags]:
        """The points of least period `period`, and the maps that have too many to find them all."""
        points, crowded = self.crossings(period)
        points = points.select(~np.isnan(points.multiplier))
        return points.select(self.has_least_period(*points[:2], period, NEARBY / 10)), crowded

    def crossings(self, years: int) -> tuple[Points, Flags]:
        which, y, crowded = self._grid(years)
        points = self.between(which, y, years)
        # Where a crossing is shallow, two more may share its cell, as beside a pitchfork.
        if len(shallow := np.flatnonzero(np.abs(points.multiplier - 1) < 0.5)) and self._folds(
            years
        ):
            offsets = np.outer([-_WIDEST, _WIDEST], 3.0 ** -np.arange(10)).ravel()
            which = np.append(which, points.which[shallow].repeat(len(offsets)))
            points = self.between(
                which, np.append(y, np.log(points.x[shallow, None]) + offsets), years
            )
        return points, crowded

    def _folds(self, years: int) -> bool:
        return years * len(self.model.season_maps) > 1

    def _grid(self, years: int) -> tuple[Indices, Floats, Flags]:
        """The ends of the cells that may hold a crossing."""
        which = np.arange(self.count).repeat(len(_EDGES) - 1)
        low, high = np.tile(_EDGES[:-1], self.count), np.tile(_EDGES[1:], self.count)
        owners, ends, crowded = [], [], np.full(self.count, self.ragged)
        while len(which):
            (least, most), turns = self.year.select(which).image_and_turn(low, high, years)
            width, size = high - low, np.minimum(np.abs(low), np.abs(high))
            meets = (least <= high) & (most >= low)
            if len(tiny := np.flatnonzero(meets & turns & (high < NEGLIGIBLE))):
                meets[tiny] = ~self.year.select(which[tiny]).dies(high[tiny])  # sharper down there
            coarse = width > _WIDEST * np.maximum(1, size / 20) ** 2
            folded = turns & (width > _NARROWEST) & (size < FAR)
            blind = np.flatnonzero(folded & ~coarse & (most == np.inf))  # undefined, or a pole
            folded[blind] = self.growth(which[blind], low[blind], years)[0] > -np.inf
            busy = np.bincount(which[meets & folded], minlength=self.count)
            crowded |= busy * _PARTS > _MOST_CELLS
            split = meets & (coarse | folded & ~crowded[which])
            # A crossing lies in the cell's image too, which may be far narrower than the cell.
            shrunk = split & (most - least < width / 10)
            kept = meets & ~split | shrunk
            owners += [which[kept]] * 2
            ends += [low[kept], high[kept]]
            low = np.where(shrunk, np.maximum(low, least - _NARROWEST), low)
            high = np.where(shrunk, np.minimum(high, most + _NARROWEST), high)
            edges = np.linspace(low[split], high[split], _PARTS + 1, axis=1)
            which = which[split].repeat(_PARTS)
            low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        return np.concatenate(owners), np.concatenate(ends), crowded

    def between(self, which: Indices, y: Floats, years: int) -> Points:
        """The crossings between neighbours among these points."""
        places = np.unique(which + 1j * y)  # complex numbers sort by one part and then the other
        which, y = places.real.astype(np.intp), places.imag
        noise = STEP_ROUNDING * years * len(self.model.season_maps)
        gap, slope = self.growth(which, y, years)
        # A point that is itself a crossing would hide another in the next cell.
        off = ~(np.abs(gap) <= noise)
        which, y, gap, slope = which[off], y[off], gap[off], slope[off]
        # Where the gap heads for 0 and turns back inside a cell, it may have crossed twice.
        same = (which[1:] == which[:-1]) & (gap[1:] * gap[:-1] > 0)
        cells = np.flatnonzero(same & (gap[:-1] * slope[:-1] < 0) & (gap[1:] * slope[1:] >= 0))
        turns = root(lambda at: self.growth(which[cells], at, years)[1], y[cells], y[cells + 1])
        gap = np.insert(gap, cells + 1, self.growth(which[cells], turns, years)[0])
        which, y = np.insert(which, cells + 1, which[cells]), np.insert(y, cells + 1, turns)

        clear = (np.abs(gap) > noise) & (np.isfinite(gap) | (np.abs(y) < FAR))
        which, y, gap = which[clear], y[clear], gap[clear]
        cells = np.flatnonzero((which[1:] == which[:-1]) & (gap[1:] * gap[:-1] < 0))
        which = which[cells]
        y = root(lambda at: self.growth(which, at, years)[0], y[cells], y[cells + 1])
        gap, slope = self.growth(which, y, years)
        multiplier = slope + 1
        rounding = np.minimum(LEVEL + SAME_POINT * np.abs(slope), AS_PRINTED)
        if len(odd := np.flatnonzero(~(np.abs(gap) < rounding))):
            # In many seasons a graph can be too steep for floats. Else this is a jump or a pole.
            aside = (-SAME_POINT, SAME_POINT, -LEVEL, LEVEL)
            left, right, *farther = (self.growth(which[odd], y[odd] + d, years)[0] for d in aside)
            pole = np.maximum(left, right) > np.maximum(*farther) + 3
            steep = ~pole & self._folds(years) & (not self.jumps)
            multiplier[odd] = np.where(steep, np.copysign(np.inf, right), np.nan)
        return Points(which, np.exp(y), multiplier)
