"""Do nearby orbits part?"""

from collections import deque
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats, Indices
from .._tolerances import SAME_POINT
from ..models.model import Model, as_history
from .methods.regions import Year
from .methods.stepper import Stepper, has_newcomers, log_growth_at_zero, log_slope
from .methods.sweep import Stretch, Sweep, warn_if_lost

_DEEP = 20  # ln of the rise out of a trough whose depth would swamp the exponent
_SLOPES_AT_ONCE = 2**15  # so that the arrays stay in the cache


def lyapunov(
    model: Model, start: ArrayLike, transient: int = 1000, steps: int = 5000
) -> float | Floats:
    """The Lyapunov exponent of each start, for each step. Above 0, it suggests chaos.

    It is the mean of `ln |slope|` along the orbit: an estimate, good to about 1/sqrt(steps) in
    chaos. With a delay or several variables it is the largest exponent, from the growth of one
    small deviation. A slope of 0 gives minus infinity only if the orbit keeps meeting it. A
    population that dies out gets the exponent of the origin, or minus infinity if it was wiped out
    although the origin repels. One that runs away gets NaN.

    Args:
        model: Any model.
        start: As for `orbit`.
        transient: How many steps to discard first.
        steps: How many steps to average over.

    >>> import allee
    >>> print(allee.lyapunov(allee.ExtendedRicker(35, 0.5), [1, 0.001]).round(0))
    [  1. -inf]
    """
    history = as_history(model, start)
    transient, steps = _checks.count("transient", transient, 0), _checks.count("steps", steps, 1)
    shape = history[0].shape
    with np.errstate(all="ignore"):
        exponents, dead = _estimate(model, history, transient, steps, careful=False)
        # The slope of 0 may have been an accident of the start, or an underflow.
        if len(again := np.flatnonzero(~dead & (exponents == -np.inf))):
            cut, starts = model.select(shape, again), [x.flat[again] for x in history]
            exponents[again] = _estimate(cut, starts, transient + steps // 2, steps, True)[0]
    if len(rising := np.flatnonzero(dead & (exponents > 0))):
        exponents[rising[np.any([x.flat[rising] for x in history], axis=0)]] = -np.inf
    warn_if_lost(np.isnan(exponents), stacklevel=2)
    return exponents.reshape(shape)[()]


def _estimate(
    model: Model, history: Sequence[Floats], transient: int, steps: int, careful: bool
) -> tuple[Floats, _checks.Mask]:
    """The exponents, and which orbits end extinct."""
    sweep = Sweep(model, history, transient + steps, "Lyapunov exponents", as_written=False)
    growth = _sum_of_log_slopes if model.is_first_order else _log_growth
    exponents = growth(sweep, transient, careful) / steps
    exponents[~np.isfinite(sweep.last)] = np.nan
    dead = sweep.emptied
    if model.is_first_order:
        dead[_dying(sweep)] = True
        if len(gone := np.flatnonzero(dead)):
            cut = model.select(sweep.shape, gone)
            dead[gone] = ~has_newcomers(cut, len(gone))
            at_zero = log_growth_at_zero(cut, len(gone))[dead[gone]]
            gone = gone[dead[gone]]
            exponents[gone] = at_zero / len(model.season_maps)
    return exponents, dead


def _sum_of_log_slopes(sweep: Sweep, transient: int, careful: bool) -> Floats:
    total = np.zeros(sweep.size)
    for stretch in sweep.run(slopes_from=transient, careful=careful):
        if stretch.first == 0:
            total[stretch.orbits] = 0
        if stretch.end > transient:
            counted = slice(max(transient - stretch.first, 0), None)
            total[stretch.orbits] += stretch.block.log_stretch(counted)
        if stretch.repeats.any():
            total[stretch.orbits[stretch.repeats]] += _still_to_come(sweep, stretch, transient)
    return total


def _still_to_come(sweep: Sweep, stretch: Stretch, transient: int) -> Floats:
    """The sum of ln |slope| over all later steps, for the orbits that repeat this block."""
    values = stretch.block.values[:, stretch.repeats]
    phases = np.arange(len(values))

    def visits_before(step: int) -> Indices:
        return (step - 1 - phases) // len(values)

    visits = visits_before(sweep.steps) - visits_before(max(stretch.end, transient))
    seasons = sweep.model.select(sweep.shape, stretch.orbits[stretch.repeats]).season_maps
    total = np.zeros(values.shape[1])
    for number, season in enumerate(seasons):
        own = np.flatnonzero((phases % len(seasons) == number) & (visits > 0))
        for rows in np.array_split(own, 1 + len(own) * len(total) // _SLOPES_AT_ONCE):
            logs = log_slope(season, values[rows - 1])  # the last value leads to the first
            total += (visits[rows, None] * logs).sum(axis=0)
    return total


def _log_growth(sweep: Sweep, transient: int, careful: bool) -> Floats:
    """ln of the growth of a deviation, each of whose terms is kept as a sign and a logarithm."""
    model = sweep.model
    length, inputs, width = model.history_length, model.input_places, model.sizes_per_step
    _checks.storable("the deviations of these starts", (2 * length, sweep.size))
    seed = np.cos(np.arange(length))[:, None]  # uneven, so that it favours no pattern in time
    signs, logs = np.empty((2, length, sweep.size))
    growth, depth, lowest, rise = np.zeros((4, sweep.size))
    for stretch in sweep.run(slopes_from=0, skip_repeats=False, careful=careful):
        orbits, (sizes, *log_slopes) = stretch.orbits, stretch.block.logs
        if stretch.first == 0:
            logs[:, orbits], lowest[orbits], rise[orbits] = -np.inf, np.inf, 0
        if stretch.first <= transient:  # a slope of 0 may have wiped the deviation out
            lost = orbits[~np.isfinite(logs[:, orbits].max(axis=0))]
            signs[:, lost], logs[:, lost] = np.sign(seed), np.log(np.abs(seed))
        sign, log = deque(signs[:, orbits], length), deque(logs[:, orbits], length)
        shape = (len(inputs), -1, width, len(orbits))
        sizes = sizes.reshape(shape[1:]).max(axis=1)
        slope_signs = np.copysign(1, stretch.block.slopes).reshape(shape).transpose(1, 2, 0, 3)
        for row, slope_logs in enumerate(np.reshape(log_slopes, shape).transpose(1, 2, 0, 3)):
            if stretch.first + row == transient:
                growth[orbits], depth[orbits] = -np.max(log, axis=0), -sizes[row]
            terms = slope_logs + [log[i] for i in inputs]
            top = np.fmax(terms.max(axis=1), -1e300)
            terms = slope_signs[row] * [sign[i] for i in inputs] * np.exp(terms - top[:, None])
            total = terms.sum(axis=1)
            sign.extend(np.sign(total))
            log.extend(top + np.log(np.abs(total)))
        signs[:, orbits], logs[:, orbits] = sign, log
        if stretch.end > transient:
            level = sizes[-length:].max(axis=0)
            lowest[orbits] = np.minimum(lowest[orbits], level)
            rise[orbits] = np.fmax(rise[orbits], level - lowest[orbits])
        if stretch.end == sweep.steps:
            depth[orbits] += sizes[-1]
    end = logs.max(axis=0)
    # A deviation shrinks with the population in a trough, and grows back as that recovers.
    passing = np.where((rise > _DEEP) & np.isfinite(depth), depth, 0)
    return np.where(end == -np.inf, end, growth + end - passing)


def _dying(sweep: Sweep) -> Indices:
    """The orbits that are sure to tend to 0."""
    seasons = len(sweep.model.season_maps)
    alive = np.flatnonzero((sweep.last > 0) & (sweep.last < np.inf))
    # Regions are costly to derive, so they are asked only of orbits that fall year after year.
    stepper = Stepper(sweep.model.select(sweep.shape, alive), [sweep.last[alive]])
    stepper.step = sweep.steps
    years = stepper.advance(seasons * max(2, 24 // seasons)).values[seasons - 1 :: seasons]
    falling = alive[(years[1:] <= years[:-1] * (1 - SAME_POINT)).all(axis=0)]
    if not len(falling):
        return falling
    year = Year.of(sweep.model.select(sweep.shape, falling), len(falling))
    return falling[year.from_season(sweep.steps).dies(np.log(sweep.last[falling]))]
