"""Fates with a delay or several variables, from proved neighbourhoods of attractors.

A few orbits are sent ahead as scouts. Where one seems to settle on an equilibrium or a short cycle,
`ellipsoids` tries to prove a region there, which then serves all the starts with its parameters.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._checks import Floats, Indices
from ...models.model import Fate, Model, Verdicts
from ..methods import ellipsoids
from ..methods.linear import Field, Truths, every
from ..methods.stepper import Stepper

_LONGEST_CYCLE = 64
_SCOUTS = 32  # for each group of starts, except at the end, when all that are left go
_SETTLED = 0.01  # an orbit that repeats to within this share is worth a try
_MOST_FAILURES = 4
_VALUES_AT_ONCE = 2**21
_FIRST_WAIT = 64  # steps without scouts, if there are rules or earlier proofs to go by


@dataclass
class Proofs:
    """What is known so far, which later starts of the same model can use. Groups go by code."""

    regions: list[tuple[Indices, ellipsoids.Ellipsoids, Fate]] = field(default_factory=list)
    begun: set[int] = field(default_factory=set)


class ByNeighbourhoods:
    """Starts form a group if they share their parameters, and the variables that stay at 0."""

    def __init__(
        self, models: Model, sets: int, owner: Indices, history: Floats, proofs: Proofs
    ) -> None:
        self._group, self._codes, owners, self._present = _groups(models, sets, owner, history)
        self._models = models.select((sets,), owners)
        self._sample = history[:, :: 1 + len(owner) // 99].reshape(models.sizes_per_step, -1)
        self._known, self._next_scouts = proofs.regions, _FIRST_WAIT
        if not (models.fate_rules or proofs.begun.issuperset(codes := self._codes.tolist())):
            proofs.begun.update(codes)
            self._next_scouts = 0
            self._prove(np.arange(len(owners)), np.zeros(self._present.shape), 1)

    @cached_property
    def _typical(self) -> Floats:
        sizes = [np.median(x[x > 0]) if x.any() else 1 for x in self._sample]
        return np.clip(sizes, 1e-20, 1e20)

    def checkpoints(self, steps: int) -> Iterator[int]:
        """Gaps are odd, so that with two broods each in turn is the older one."""
        step, least = 0, 3 if self._models.fate_rules else 7
        while step < steps:
            yield step
            step += max(least, step // 2) | 1
        yield steps

    def decide(self, stepper: Stepper, undecided: Indices, last: bool) -> Verdicts:
        (model,), history = stepper.model.season_maps, stepper.history
        verdicts = np.full(len(undecided), Fate.UNDECIDED, dtype=np.int8)
        if rules := model.fate_rules:
            verdicts = rules.decide(model, history, stepper.step, last)
            if not (last or model.sweep_shape):
                return verdicts
        group = self._group[undecided]
        self._look_up(history, group, verdicts, 0)
        if last or stepper.step >= self._next_scouts:
            self._next_scouts = max(self._next_scouts, 4 * stepper.step + 30)
            known, rest = len(self._known), np.flatnonzero(verdicts == Fate.UNDECIDED)
            rest = rest if last else _a_few_of_each(rest, group[rest])
            batch = _VALUES_AT_ONCE // (4 * _LONGEST_CYCLE * len(history))
            for first in range(0, len(rest), batch):
                scouts = rest[first : first + batch]
                self._scout(history[:, scouts], group[scouts])
            self._look_up(history, group, verdicts, known)
        return verdicts

    def _look_up(self, x: Floats, group: Indices, verdicts: Verdicts, first: int) -> None:
        for codes, regions, fate in self._known[first:]:
            place = np.searchsorted(codes, self._codes).clip(max=len(codes) - 1)
            place[codes[place] != self._codes] = -1
            verdicts[regions.hold(x, place.take(group))] = fate

    def _scout(self, history: Floats, group: Indices) -> None:
        stepper = Stepper(self._models.select((len(self._present),), group), list(history))
        stepper.advance(_LONGEST_CYCLE, stored=False)
        rows = np.vstack([stepper.history, stepper.advance(2 * _LONGEST_CYCLE).values])
        x, period, gap = _settling(rows, len(history), stepper.model.sizes_per_step)
        waiting, failures = np.argsort(gap)[: np.sum(gap < _SETTLED)], 0
        while failures < _MOST_FAILURES:
            verdicts = np.full(len(waiting), Fate.UNDECIDED, dtype=np.int8)
            self._look_up(x[waiting].T, group[waiting], verdicts, 0)
            if not len(waiting := waiting[verdicts == Fate.UNDECIDED]):
                return
            groups, first = np.unique(group[waiting], return_index=True)
            tried, known = waiting[first], len(self._known)
            for length in np.unique(period[tried]):
                chosen = tried[period[tried] == length]
                self._prove(group[chosen], x[chosen], int(length))
            failures += len(self._known) == known
            like = x[tried[np.searchsorted(groups, group[waiting])]]
            waiting = waiting[~every(np.abs(x[waiting] - like) <= _SETTLED * like)]

    def _prove(self, groups: Indices, x: Floats, period: int) -> None:
        batch = max(1, _VALUES_AT_ONCE // (16 * period * x.shape[1] ** 2))
        for part in (slice(first, first + batch) for first in range(0, len(x), batch)):
            model = self._models.select((len(self._present),), groups[part])
            present = self._present[groups[part]]
            regions = ellipsoids.around(model, x[part], period, present, self._typical)
            if np.isfinite(regions.reach).any():
                self._known.append((self._codes[groups[part]], regions, Fate(int(x.any()))))


def _groups(
    models: Model, sets: int, owner: Indices, history: Floats
) -> tuple[Indices, Indices, Indices, Truths]:
    """Each start's group; each group's code, parameters, and which variables may rise above 0."""
    if not models.variable_names:
        return owner, np.arange(sets), np.arange(sets), np.ones((sets, len(history)), dtype=bool)
    shape = (sets, *[2] * len(history))
    each = np.ravel_multi_index((owner, *(history > 0)), shape)
    used = np.bincount(each) > 0  # quicker than sorting
    codes, group = np.flatnonzero(used), (np.cumsum(used) - 1).take(each)
    owners, *digits = np.unravel_index(codes, shape)
    step, present = Field.of(models.select((sets,), owners)), np.transpose(digits) > 0
    for _ in history:
        present |= ~(step.bounds(np.zeros(present.shape), np.where(present, 1e300, 0)).high <= 0)
    return group, codes, owners, present


def _a_few_of_each(items: Indices, group: Indices) -> Indices:
    """Spread through a large group, by a stride that is unlikely to follow a grid's columns."""
    counts = np.bincount(group)
    chance = np.arange(len(items)) * 0.6180339887 % 1
    chosen = chance * counts[group] < _SCOUTS
    return items[chosen]


def _settling(rows: Floats, size: int, width: int) -> tuple[Floats, Indices, Floats]:
    """Each orbit's last state, with 0 for what fades; its likely period; how nearly it repeats."""
    states = sliding_window_view(rows, size, axis=0)[::-width]
    x, best = states[0].copy(), np.full(rows.shape[1], np.inf)
    period, open_ = np.ones(len(x), dtype=np.intp), np.arange(len(x))
    for length in range(1, _LONGEST_CYCLE + 1):
        seen = states[::length, open_]
        fades = (seen[:-1] <= seen[1:]).all(axis=0) & (2 * seen[0] <= seen[-1])
        gap = np.where(fades, 0, np.abs(seen[1] / seen[0] - 1)).max(axis=1)
        gap *= length**2  # irregular swings often come close to a long cycle
        better = (gap < best[open_]) & ~every(fades)
        chosen = open_[better]
        x[chosen], period[chosen], best[chosen] = (seen[0] * ~fades)[better], length, gap[better]
        if not len(open_ := open_[(best[open_] > _SETTLED / 100) & ~every(fades)]):
            break
    return x, period, best
