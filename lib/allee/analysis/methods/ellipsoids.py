"""Prove that small ellipsoids round an attracting equilibrium or cycle hold an orbit for ever.

Round each point c of the cycle lies the ellipsoid c + r L z, |z| <= 1. With S = L L^T and Jacobian
J, the next has the shape J S J^T + I, so that the linear part of a step lands well inside it. By
the mean value theorem the whole step does so too, if |L'^-1 J(box) L| + |L'^-1 (F(c) - c')| / r is
below 1, where J(box) bounds the Jacobian on a box round the ellipsoid. Sizes are never negative, so
the box ends at 0. Call these with NumPy's floating-point warnings off.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._checks import Floats, Indices
from ..._tolerances import LAST_DIGITS, LEVEL, NEARBY
from ...formula.bounds import Bounds
from ...models.model import Model
from .linear import Field, Truths, every, finite, inverse, middle_and_radius, of_the_state, times
from .stepper import step_formula

_MOST_STRETCH = 1e10  # the trace of S, past which rounding in L and its inverse would count


class Ellipsoids(NamedTuple):
    """Axis 0 runs round each cycle, and axis 1 over the cycles."""

    centre: Floats
    reach: Floats  #: half the sides of a box round each; NaN where nothing was proved
    to_ball: Floats  #: (r L)^-1

    def hold(self, x: Floats, which: Indices) -> Truths:
        """Whether each column of x lies in an ellipsoid of cycle `which`, where -1 is none."""
        inside = np.zeros(len(which), dtype=bool)
        for centre, reach, to_ball in zip(*self, strict=True):
            low, high = np.fmin.reduce(centre - reach), np.fmax.reduce(centre + reach)
            in_the_box = ((low[:, None] <= x) & (x <= high[:, None])).all(axis=0)
            near = np.flatnonzero(in_the_box & (which >= 0))
            mine = which.take(near)
            z = times(
                to_ball.take(mine, axis=0), x.take(near, axis=1).T - centre.take(mine, axis=0)
            )
            inside[near[np.einsum("ki,ki->k", z, z) <= 1]] = True
        return inside


@dataclass(frozen=True)
class _Steps:
    """A step of whole starts, each a row. A variable that is not `present` is 0 for ever."""

    model: Model
    field: Field
    present: Truths

    def _whole(self, x: Floats, values: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        both = self.present[:, None] & self.present[..., None]
        after = np.hstack([x[:, values.shape[1] :], values])
        return np.where(self.present, after, 0), np.where(
            both, of_the_state(slopes, self.model.lags), 0
        )

    def orbit(self, x: Floats, steps: int) -> tuple[Floats, Floats]:
        """x and the next states, and the Jacobian of each step."""
        states, jacobians = [x], []
        for _ in range(steps):
            x, jacobian = self._whole(x, *self.field.linearised(x[:, self.model.input_places]))
            states.append(x)
            jacobians.append(jacobian)
        return np.array(states), np.array(jacobians)

    def enclosed(self, low: Floats, high: Floats) -> tuple[Bounds, Bounds]:
        """Bounds on the next state and on the Jacobian, for a stack of boxes of each row."""
        rows = np.tile(np.arange(low.shape[1]), len(low))
        steps = _Steps(self.model, self.field.rows(rows), self.present[rows])
        ends = [end.reshape(len(rows), -1) for end in (low, high)]
        found = steps.field.enclosed(*(end[:, self.model.input_places] for end in ends))
        after, slopes = np.zeros((2, *low.shape)), np.zeros((2, *low.shape, low.shape[2]))
        for side, parts in enumerate(zip(ends, *found, strict=True)):
            after[side].flat, slopes[side].flat = steps._whole(*parts)
        return Bounds(*after), Bounds(*slopes)


def around(model: Model, x: Floats, period: int, present: Truths, typical: Floats) -> Ellipsoids:
    """Ellipsoids round the cycle near each row of x. A size of 0 in x is taken as exact.

    Those round the origin shrink at each step; the others keep clear of it. `typical` is a size
    for each variable, to measure it by where it is 0.
    """
    (season,) = model.season_maps
    steps = _Steps(model, Field(step_formula(season), season.params), present)
    centre, jacobians = _cycle(steps, x, period)
    scale = _scales(centre, jacobians, typical)
    shape = _shapes(jacobians * scale[..., None, :] / np.roll(scale, -1, axis=0)[..., None])
    to_ball = (
        inverse(shape.reshape(-1, *shape.shape[2:])).reshape(shape.shape) / scale[..., None, :]
    )
    shape *= scale[..., None]
    reach, onto = np.linalg.norm(shape, axis=-1) * present, np.roll(to_ball, -1, axis=0)

    after, error = middle_and_radius(steps.enclosed(centre, centre)[0])
    miss = np.abs(after - np.roll(centre, -1, axis=0)) + error
    drift = np.linalg.norm(np.abs(onto) @ miss[..., None], axis=(-2, -1))
    at_origin = every(x == 0)
    clear = np.linalg.norm(to_ball @ centre[..., None], axis=(-2, -1)).min(axis=0)
    largest = np.where(at_origin, np.where(drift[0] == 0, np.inf, np.nan), 0.9 * clear)

    slack = 1 - _norm(onto @ jacobians @ shape)
    radius, best = np.minimum(0.05, largest), np.full(len(x), np.nan)
    for _ in range(10):
        box = np.maximum(centre - radius[:, None] * reach, 0), centre + radius[:, None] * reach
        middle, blur = middle_and_radius(steps.enclosed(*box)[1])
        spread = np.linalg.norm(np.abs(onto) @ blur @ np.abs(shape), axis=(-2, -1))
        stretch = _norm(onto @ middle @ shape) + spread
        proved = every((stretch + drift / radius < 1 - LEVEL).T)
        best = np.fmax(best, np.where(proved, radius, np.nan))
        # What the box adds to the stretch is about in proportion to its size.
        room = (0.8 * slack / np.maximum(stretch - (1 - slack), 0)).min(axis=0)
        room = np.where(proved, np.minimum(room, 10), np.fmax(np.minimum(room, 0.7), 1e-3))
        radius = np.minimum(np.fmax(radius * room, np.sqrt(best * radius) * ~proved), largest)
        if not np.any((slack > 0).all(axis=0) & (radius > 0) & ~(radius < 2 * best)):
            break
    return Ellipsoids(centre, best[:, None] * reach, to_ball / best[:, None, None])


def _cycle(steps: _Steps, x: Floats, period: int) -> tuple[Floats, Floats]:
    """The points and the Jacobians, after Newton's method in relative sizes."""
    unit, scale = np.eye(x.shape[1]), np.where(x > 0, x, 1)
    for _ in range(6):
        states, jacobians = steps.orbit(x, period)
        gap, product = (states[-1] - x) / scale * (x > 0), unit
        if not np.any(np.abs(gap) > 10 * LAST_DIGITS):
            break
        for jacobian in jacobians:
            product = jacobian @ product
        product = product * x[:, None] / scale[..., None] * (x > 0)[..., None]
        x = x - x * times(inverse(product - unit), gap)
        x = np.where(x < NEARBY * scale, 0, x)
    return states[:-1], jacobians


def _scales(centre: Floats, jacobians: Floats, typical: Floats) -> Floats:
    """A variable is measured by its size. At 0, by one that suits what it does to the others."""
    effects = np.abs(jacobians)
    following = np.roll(np.where(centre > 0, centre, np.inf), -1, axis=0)
    scale = np.fmin(typical, (following[..., None] / effects).min(axis=-2))
    for _ in range(min(centre.shape[2], 6)):
        scale = np.where(centre > 0, centre, scale)
        scale = np.fmax(scale, np.roll((effects * scale[..., None, :]).max(axis=-1), 1, axis=0))
    return np.where(centre > 0, centre, scale)


def _shapes(jacobians: Floats) -> Floats:
    """L for each point of each cycle; NaN for one that does not attract."""
    unit = np.eye(jacobians.shape[2])
    product, shape = unit, 0 * unit
    for jacobian in jacobians:
        product, shape = jacobian @ product, jacobian @ shape @ jacobian.swapaxes(1, 2) + unit
    for _ in range(24):  # each round doubles the number of turns summed
        product, shape = product @ product, shape + product @ shape @ product.swapaxes(1, 2)
        if not np.any(np.abs(product) > NEARBY):
            break
    shapes = [shape]
    for jacobian in jacobians[:-1]:
        shapes.append(jacobian @ shapes[-1] @ jacobian.swapaxes(1, 2) + unit)
    sound = (np.abs(shapes).max(axis=(0, 2, 3)) < _MOST_STRETCH)[:, None, None]
    return np.where(sound, np.linalg.cholesky(np.where(sound, shapes, unit)), np.nan)


def _norm(matrices: Floats) -> Floats:
    """The most that each can stretch a vector; infinite if it is not known."""
    sound = finite(matrices)
    norms = np.linalg.norm(np.where(sound[..., None, None], matrices, 0), 2, axis=(-2, -1))
    return np.where(sound, norms, np.inf)
