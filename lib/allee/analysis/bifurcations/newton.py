"""Follow a cycle to the parameter at which its multiplier is 1 or -1.

This is Newton's method on two equations, in the parameter and y = ln x. Where two branches cross,
its matrix is singular, so `crossing` takes over.
"""

import numpy as np

from ..._checks import Floats
from ..._tolerances import (
    A_THIRD_OF_THE_DIGITS,
    AS_PRINTED,
    HALF_THE_DIGITS,
    LAST_DIGITS,
    NEARBY,
    ORBIT_ROUNDING,
)
from .scan import Family

_SETTLED = 1e-10  # of the range: the step after this one would be lost in rounding
CROSSING_REACH = 1000  # in margins: so near a crossing, rounding can hide the two fixed points


def follow(
    family: Family, values: Floats, x: Floats, period: int, target: int
) -> list[tuple[float, float]]:
    """From cycles at `values`, solve F(x) = x and F'(x) = target for the parameter and x."""
    # Near its flattest point a cycle's map is close to a parabola, on which Newton does well.
    sizes, slopes = family.orbit(values, x, period)
    flattest = np.abs(slopes).argmin(axis=0)
    y = np.log(np.vstack([x, sizes])[flattest, np.arange(len(x))])
    _, distinct = np.unique(np.round([values / family.span, y], 7), axis=1, return_index=True)
    values, y, span = values[distinct], y[distinct], family.span
    solved_values, solved_y = [], []
    for _ in range(70):
        if not len(y):
            break
        gap, multiplier, step_y, step_value = _newton_step(family, values, y, period, target)
        gap, miss, shift = np.abs([gap, multiplier - target, step_y])
        settled = _SETTLED * span + 10 * LAST_DIGITS * np.abs(values)
        small = (shift < HALF_THE_DIGITS) & (np.abs(step_value) < settled)
        close = (gap < ORBIT_ROUNDING) & (miss < A_THIRD_OF_THE_DIGITS)
        # Where two branches pass through each other, Newton's method stalls short of `small`.
        crossing = (gap < LAST_DIGITS) & (miss < HALF_THE_DIGITS) & (shift < A_THIRD_OF_THE_DIGITS)
        damping = np.minimum(1, np.minimum(0.5 / np.abs(step_y), 0.25 * span / np.abs(step_value)))
        moved = np.clip(values + damping * step_value, family.low, family.high)
        done = small & close | crossing & (target == 1)
        solved_values.append(np.where(small, moved, values)[done])
        solved_y.append(np.where(small, y + step_y, y)[done])
        # A branch that presses against an end of the range has its event beyond it.
        at_an_end = np.isin(values, (family.low, family.high))
        stuck = at_an_end & (moved == values) & (np.abs(step_value) > span / 1000)
        going = ~done & ~stuck & np.isfinite(moved + step_y)
        values, y = moved[going], (y + damping * step_y)[going]
    values, x = np.concatenate([[], *solved_values]), np.exp(np.concatenate([[], *solved_y]))
    # At a flip, the shorter cycle solves the equations of a fold of twice its period.
    full = family.graphs(values).has_least_period(np.arange(len(x)), x, period, AS_PRINTED)
    # Where the whole graph lies on the diagonal, as Ricker's does at r = 0, nothing meets.
    full &= sum(np.abs(family.growth(values, np.log(x * k), period)[0]) for k in (0.5, 2)) > NEARBY
    values, least = values[full], family.orbit(values[full], x[full], period)[0].min(axis=0)
    _, first = np.unique(np.round([values / span, np.log(least)], 6), axis=1, return_index=True)
    return list(zip(values[first], least[first], strict=True))


def _newton_step(
    family: Family, values: Floats, y: Floats, period: int, target: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """The two residuals are exact. Only their derivatives are finite differences."""
    nudge_y = HALF_THE_DIGITS / 10
    nudge = nudge_y * family.span + ORBIT_ROUNDING * np.abs(values)
    nudge = np.where(values + nudge > family.high, -nudge, nudge)
    both = family.growth(
        np.concatenate([values, values, values + nudge]),
        np.concatenate([y, y + nudge_y, y]),
        period,
    )
    gaps, slopes = (part.reshape(3, -1) for part in both)
    gap_by_y, gap_by_value = slopes[0], (gaps[2] - gaps[0]) / nudge
    slope_by_y, slope_by_value = (slopes[1] - slopes[0]) / nudge_y, (slopes[2] - slopes[0]) / nudge
    # Aim only part of the way from a large multiplier, so as to stay on the branch.
    multiplier = slopes[0] + 1
    reach = 2 + np.abs(multiplier) / 3
    miss = np.clip(multiplier - target, -reach, reach)
    determinant = gap_by_y * slope_by_value - gap_by_value * slope_by_y
    step_y = (gap_by_value * miss - slope_by_value * gaps[0]) / determinant
    step_value = (slope_by_y * gaps[0] - gap_by_y * miss) / determinant
    return gaps[0], multiplier, step_y, step_value


def crossing(family: Family, value: float, x: float) -> tuple[float, float] | None:
    """Where two fixed points pass through each other, if they do so near this fold.

    Their distance, with a sign, is then smooth in the parameter. It is fitted from both sides.
    """
    values = value + CROSSING_REACH * family.margin(value) * np.array([-2, -1, 1, 2])
    points, pairs = family.cycle_points(values, 1), []
    for side in range(4):
        sizes = points.x[points.which == side]
        pairs.append(np.sort(sizes[np.argsort(np.abs(np.log(sizes / x)))[:2]]))
    if min(map(len, pairs)) < 2:
        return None
    apart = np.diff(pairs).ravel() * [-1, -1, 1, 1]
    if not np.allclose(np.diff(apart) / np.ptp(apart), [0.25, 0.5, 0.25], rtol=0.25):
        return None
    fit = np.linalg.solve(
        np.vander(apart / np.ptp(apart)), np.transpose([values, np.mean(pairs, axis=1)])
    )
    return float(fit[-1, 0]), float(fit[-1, 1])
