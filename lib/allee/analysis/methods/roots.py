"""Root-finding in floating point, in many brackets at once. The rigorous kind is in `cycles`."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Floats
from ..._tolerances import LAST_DIGITS

State = Callable[[Floats], ArrayLike]

_MOST_BRACKETS = 40


def root(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where a continuous function changes sign; with no change of sign, `high`.

    This is the Illinois method: the secant through the ends of the bracket, with the value at an
    end halved each time that it is kept, so that both ends close in.
    """
    at_low, at_high = function(low), function(high)
    done = (at_low > 0) == (at_high > 0)
    for turn in range(80):
        done |= (np.abs(high - low) < LAST_DIGITS * (1 + np.abs(high))) | (at_high == 0)
        if done.all():
            break
        secant = (low * at_high - high * at_low) / (at_high - at_low)
        # Halving now and then bounds the time at a jump.
        sound = ((secant - low) * (secant - high) <= 0) & (turn < 10 or turn % 4 == 0)
        trial = np.where(done, high, np.where(sound, secant, (low + high) / 2))
        at_trial = function(trial)
        done |= sound & (np.abs(at_trial) < LAST_DIGITS)
        crossed = (at_trial > 0) != (at_high > 0)
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = trial, at_trial
    return high


def first_change(
    state: State, start: ArrayLike, end: ArrayLike, bits: int = 64
) -> tuple[Floats, Floats]:
    """The two sides of the first change of `state`, on each way from `start` to `end`.

    This is bisection for any kind of state, with 32 parts in place of 2, since one call on many
    points costs little more than one on a single point. Each bracket shrinks by so many `bits`.
    """
    start, end = np.atleast_1d(start), np.atleast_1d(end)
    rows = np.arange(len(start))
    for _ in range(0, bits if len(start) else 0, 5):
        points = np.linspace(start, end, 33, axis=1)
        states = np.reshape(state(points[:, :-1].ravel()), (len(rows), -1))
        cell = np.column_stack([states[:, 1:] != states[:, :1], rows >= 0]).argmax(axis=1)
        start, end = points[rows, cell], points[rows, cell + 1]
    return start, end


def all_changes(state: State, start: Floats, end: Floats, bits: int) -> tuple[Floats, Floats]:
    """As `first_change`, but for the first 15 bits each change is kept, unless there are scores."""
    last = bits - 15
    while bits > last and 0 < len(start) <= _MOST_BRACKETS:
        points = np.linspace(start, end, 33, axis=1)
        states = np.reshape(state(points.ravel()), points.shape)
        changed = states[:, 1:] != states[:, :-1]
        start, end, bits = points[:, :-1][changed], points[:, 1:][changed], bits - 5
    return first_change(state, start, end, bits)
