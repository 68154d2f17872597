"""Run many orbits for many steps, a block at a time, in bounded memory.

An orbit whose block repeats bit for bit needs no more steps.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ... import _checks
from ..._checks import Floats, Indices, Mask
from ..._progress import Progress
from ...formula.wide import TINY
from ...models.model import Model
from .stepper import Block, Stepper

_YEARS_IN_A_BLOCK = (96, 48, 24, 12, 4, 2, 1)  # each a multiple of many short periods
_VALUES_IN_A_BLOCK = 2**20  # this bounds the memory
_ORBITS_AT_ONCE = 2**14  # so that a step's arrays stay in the cache
_WORTH_DROPPING = 0.1  # a smaller share of the orbits costs less to carry along than to drop


@dataclass
class Stretch:
    """A block, and its place in a sweep."""

    block: Block
    first: int  #: how many steps came before it
    end: int  #: how many have been taken after it
    orbits: Indices  #: the flat indices of its columns
    repeats: Mask  #: the columns that repeat this block for ever, and so will not be seen again


class Sweep:
    """Runs every orbit of a history for some steps, and yields the blocks.

    An orbit may be yielded a second time from its start, in wide floats. That run counts.
    """

    def __init__(
        self, model: Model, history: Sequence[Floats], steps: int, task: str, as_written: bool
    ) -> None:
        self.model, self.steps, self._task, self._as_written = model, steps, task, as_written
        self.shape, self._history = history[0].shape, history
        self.size = history[0].size
        _checks.affordable(self.size, steps)
        seasons = len(model.season_maps)
        years = next(n for n in _YEARS_IN_A_BLOCK if n * seasons <= 100 or n == 1)
        # A lone orbit's steps are so cheap that the checks between blocks would outweigh them.
        self._length = years * seasons * (5 if self.size == 1 else 1)
        #: For each orbit, its lowest population, its last, and whether all were finite.
        self.lowest, self.last = np.empty(self.size), np.empty(self.size)
        self.finite = np.ones(self.size, dtype=bool)
        self.emptied = np.zeros(self.size, dtype=bool)  #: whether it ended with nobody left

    def run(
        self, slopes_from: int | None = None, skip_repeats: bool = True, careful: bool = False
    ) -> Iterator[Stretch]:
        """Blocks that reach step `slopes_from` hold slopes. If `careful`, none can underflow."""
        rows = self._length * self.model.sizes_per_step + len(self._history)
        width = max(1, min(_ORBITS_AT_ONCE, _VALUES_IN_A_BLOCK // rows))
        with Progress(self._task) as progress, np.errstate(all="ignore"):
            for first in range(0, self.size, width):
                orbits = np.arange(first, min(first + width, self.size))
                for widened in (False, True)[careful:]:
                    for stretch in self._follow(orbits, widened, slopes_from, skip_repeats):
                        yield stretch
                        done = first + len(orbits) * stretch.first / self.steps
                        progress.report(done / self.size)
                    if not len(orbits := self._out_of_range(orbits)):
                        break

    def _follow(
        self, orbits: Indices, widened: bool, slopes_from: int | None, skip_repeats: bool
    ) -> Iterator[Stretch]:
        history = np.array([x.flat[orbits] for x in self._history])
        model = self.model.select(self.shape, orbits)
        stepper = Stepper(model, list(history), widened, self._as_written)
        width = model.sizes_per_step
        self.lowest[orbits], self.finite[orbits] = history[-width:].min(axis=0), True
        self.last[orbits] = history[-width:].max(axis=0)
        while len(orbits) and (first := stepper.step) < self.steps:
            length = min(self._length, self.steps - first)
            sloped = slopes_from is not None and first + length > slopes_from
            block = stepper.advance(length, sloped)
            lowest, highest = block.lowest, block.values.max(axis=0)
            sound = np.isfinite(highest) & (lowest > -np.inf)
            if sloped:
                sound &= np.isfinite(block.slopes.sum(axis=(0, 1))) | widened
            self.lowest[orbits] = np.fmin(self.lowest[orbits], lowest)
            self.finite[orbits] &= sound
            self.last[orbits] = block.values[-width:].max(axis=0)

            before, history = history, np.concatenate([history, block.values[-len(history) :]])
            history = history[-len(before) :]
            repeats = (history == before).all(axis=0) & skip_repeats & (length == self._length)
            if widened:  # equal floats may hide unequal wide ones
                repeats &= np.isfinite(highest) & ((lowest >= TINY) | stepper.is_zero)
            repeats &= np.count_nonzero(repeats) >= _WORTH_DROPPING * len(orbits)
            if repeats.any() or stepper.step == self.steps:
                self.emptied[orbits] = stepper.is_zero & ~(repeats & (highest > 0))
            if repeats.any():
                row = (self.steps - 1) % length * width
                self.last[orbits[repeats]] = block.values[row : row + width, repeats].max(axis=0)
            yield Stretch(block, first, stepper.step, orbits, repeats)
            done = repeats if widened else repeats | ~sound & (self.lowest[orbits] >= 0)
            if done.any():
                stepper.keep(left := np.flatnonzero(~done))
                orbits, history = orbits[left], history[:, left]

    def _out_of_range(self, orbits: Indices) -> Indices:
        """The orbits that overflowed, or underflowed where a tiny population grows again."""
        lowest = self.lowest[orbits]
        again = ~self.finite[orbits] & (lowest >= 0)
        if len(tiny := np.flatnonzero((lowest >= 0) & (lowest < TINY) & ~again)):
            again[tiny] = recovers(self.model.select(self.shape, orbits[tiny]), len(tiny))
            if self.model.variable_names:  # one variable may recover by the help of the others
                again[tiny] |= self.last[orbits[tiny]] >= TINY
        return orbits[again]

    @property
    def lost(self) -> Mask:
        return (self.lowest < 0) | ~self.finite


def recovers(model: Model, count: int) -> Mask:
    """Whether a population too small for a float would grow."""
    stepper = Stepper(model, [np.full(count, TINY)] * model.history_length, widened=True)
    stepper.advance(len(model.season_maps), stored=False)
    return stepper.newest_log >= np.log(TINY)


def warn_if_lost(lost: Mask, stacklevel: int) -> None:
    if np.any(lost):
        warnings.warn(
            f"{np.sum(lost)} of {np.size(lost)} orbit(s) left the model's domain: "
            "they turned negative, ran away or became undefined",
            stacklevel=stacklevel + 1,
        )
