"""Follow equilibria as a parameter varies, round folds too: pseudo-arclength continuation.

A point is ln x for each variable, and then the parameter's place in its range. A step goes along
the tangent, and Newton's method brings it back to the branch at right angles to that. All the
branches advance together. Call these with NumPy's floating-point warnings off.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._checks import Floats
from ..._tolerances import HALF_THE_DIGITS, LAST_DIGITS, LEVEL, MARGIN
from ...formula.tape import CORNERS
from ...models.model import Model
from .linear import Complexes, Field, Truths, eigenvalues, finite, inverse, of_the_state, times
from .stepper import step_formula

LENGTH = 4.0  #: of the parameter's range, beside a factor of e in a size
_LONGEST = LENGTH / 128  # step in the parameter
_SHORTEST = LEVEL  # a shorter step is lost in the corrector's own error
_CORNER = 1e-6  # a step this short may turn sharply
_MOST_STEPS = 600
_FEW = 1e-100  # a population in which only the leading terms count


class Path(NamedTuple):
    present: Truths  #: which variables are above 0
    points: Floats
    roots: Complexes  #: the eigenvalues at each point, the largest first
    stalled: bool  #: whether it ended because no step succeeded


@dataclass(frozen=True)
class Curves:
    """The equilibria of a model over one parameter's range."""

    model: Model
    name: str
    low: float
    high: float

    @cached_property
    def _field(self) -> Field:
        (step,) = self.model.season_maps
        return Field(step_formula(step), step.params)

    @property
    def has_corners(self) -> bool:
        return self.model.season_maps[0].formula.uses(CORNERS)

    def value(self, place: Floats) -> Floats:
        return self.low + place / LENGTH * (self.high - self.low)

    def at(self, place: Floats) -> Field:
        return replace(self._field, params={**self._field.params, self.name: self.value(place)})

    def _equations(self, z: Floats, present: Truths) -> tuple[Floats, Floats]:
        """F(x) / x - 1, and its derivatives. Only that by the parameter is a finite difference."""
        x, place, unit = sizes(z, present), z[:, -1], np.eye(z.shape[1] - 1)
        nudge = HALF_THE_DIGITS * np.maximum(np.minimum(place, LENGTH - place), 1e-3)
        nudge *= np.where(place < LENGTH / 2, 1, -1)
        both = self.at(np.append(place, place + nudge)).at_rest().linearised(np.vstack([x, x]))
        (values, nudged), slopes = np.split(both[0], 2), both[1][: len(x)]
        by_size = (slopes * x[:, None] - values[..., None] * unit) / x[..., None]
        by_size = np.where(present[:, None] & present[..., None], by_size, unit)
        by_place = np.where(present, (nudged - values) / x / nudge[:, None], 0)
        gap = np.where(present, values / x - 1, np.where(values > 0, np.nan, 0))
        return gap, np.dstack([by_size, by_place])

    def correct(self, z: Floats, present: Truths, normal: Floats) -> tuple[Floats, Floats]:
        """The point of the branch at right angles to `normal`, or NaN; and the tangent there."""
        for _ in range(8):
            gap, slopes = self._equations(z, present)
            guide = inverse(np.hstack([slopes, normal[:, None]]))
            step = times(guide[..., :-1], gap)
            # Where branches cross, the matrix is singular, and a step would only magnify rounding.
            step[np.abs(gap).max(axis=1) < LAST_DIGITS] = 0
            z, unsettled = z - step, np.abs(step).max(axis=1) > LEVEL
            if not unsettled.any():
                break
        z[unsettled & ~(np.abs(gap).max(axis=1) < MARGIN)] = np.nan
        return z, guide[..., -1] / np.linalg.norm(guide[..., -1], axis=1, keepdims=True)

    def roots(self, z: Floats, present: Truths) -> Complexes:
        x, field = sizes(z, present), self.at(z[:, -1])
        inputs = np.arange(len(self.model.lags)) % x.shape[1]
        slopes = field.linearised(x[:, inputs])[1]
        # Two sexes that pair by min(m, f) or m f / (m + f) have no slope at 0. A small population
        # grows by the slopes at the proportions on which it settles.
        slopeless = ~finite(slopes) | self.has_corners & ~present.any(axis=1)
        if len(rough := np.flatnonzero(slopeless & ~present.all(axis=1))):
            field, x, present = field.rows(rough), x[rough], present[rough]
            few = np.where(present, 0, _FEW)
            for _ in range(100 * (x.shape[1] > 1)):
                few += np.where(present, 0, field.linearised(x + few)[0])
                few *= _FEW / few.max(axis=1, keepdims=True)
            slopes[rough] = field.linearised((x + few)[:, inputs])[1]
        found = eigenvalues(of_the_state(slopes, self.model.lags))
        return np.take_along_axis(found, np.argsort(-np.abs(found), axis=1), axis=1)

    def follow(self, z: Floats, present: Truths, goals: Floats) -> list[Path]:
        """From each point, until the parameter reaches its goal or comes back to where it began."""
        ends, axis = np.sort([z[:, -1], goals], axis=0), np.eye(z.shape[1])[-1]
        tangent = self.correct(z, present, np.sign(goals - z[:, -1])[:, None] * axis)[1]
        z, roots, length = z.copy(), self.roots(z, present), np.full(len(z), _LONGEST / 8)
        trail = [(np.arange(len(z)), z.copy(), roots.copy())]
        going, stalled = np.ones((2, len(z)), dtype=bool)
        for _ in range(_MOST_STEPS):
            if not len(rows := np.flatnonzero(going)):
                break
            here, way = z[rows], tangent[rows]
            room = np.where(way[:, -1] > 0, ends[1, rows], ends[0, rows]) - here[:, -1]
            room = np.abs(room / way[:, -1])
            step = np.minimum(length[rows], np.minimum(_LONGEST / np.abs(way[:, -1]), 2))
            arrives, step = room <= step, np.fmin(room, step)
            guess = here + step[:, None] * way
            normal = np.where(arrives[:, None], np.sign(way) * axis, way)
            there, onward = self.correct(guess, present[rows], normal)
            new_roots = self.roots(there, present[rows])

            miss = np.linalg.norm(there - guess, axis=1) / step
            change = np.abs(_near_the_circle(new_roots) - _near_the_circle(roots[rows])).max(axis=1)
            good = (miss < 0.1) & ((onward * way).sum(axis=1) > 0.95) & (change < 0.15)
            good |= (step < _CORNER) & (miss < 10) & np.isfinite(onward.sum(axis=1) + change)
            good &= arrives | (ends[0, rows] < there[:, -1]) & (there[:, -1] < ends[1, rows])
            # A branch may run into a smaller face, or off to infinity, at a fixed parameter.
            upright = (np.abs(way[:, -1]) + np.abs(onward[:, -1]) < LEVEL) & (step > 0.1)
            finished = rows[good & (arrives | upright | (np.abs(there).max(axis=1) > 200))]

            growth = np.clip(_steps_to_a_swap(roots[rows], new_roots) / 2, 10 * _CORNER / step, 2)
            moved = rows[good]
            z[moved], tangent[moved], roots[moved] = there[good], onward[good], new_roots[good]
            trail.append((moved, there[good], new_roots[good]))
            length[rows] = step * np.where(good, growth, 0.3)
            going &= length > _SHORTEST
            going[finished] = stalled[finished] = False
        owner, points, all_roots = map(np.concatenate, zip(*trail, strict=True))
        return [
            Path(present[i], points[owner == i], all_roots[owner == i], bool(stalled[i]))
            for i in range(len(z))
        ]


def sizes(z: Floats, present: Truths) -> Floats:
    return np.where(present, np.exp(z[..., :-1]), 0)


def _steps_to_a_swap(before: Complexes, after: Complexes) -> Floats:
    """How many more such steps would bring together the two roots that flank the unit circle.

    If one went in and the other came out within a step, the two events would hide each other.
    """
    sizes = np.pad(np.abs([before, after]), [(0, 0), (0, 0), (1, 1)], constant_values=np.nan)
    rows, outside = np.arange(len(after)), (np.abs(after) > 1).sum(axis=1)
    was, gap = sizes[:, rows, outside] - sizes[:, rows, outside + 1]
    return np.where(was > gap, gap / (was - gap), np.inf)


def _near_the_circle(roots: Complexes) -> Floats:
    return np.clip(np.log(np.abs(roots)), -1, 1)
