"""The regions that a reader gives to `fate`, and a search for points at which they leak."""

import warnings
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats, Indices, Mask
from ..._tolerances import LEVEL
from ...formula.wide import TINY
from ...models.model import Fate, Model, Verdicts
from ..methods.linear import MAX_STATE
from ..methods.stepper import Stepper

_SAMPLES_AT_ONCE = 2**18


@dataclass(frozen=True)
class Promises:
    extinct_below: float
    survives_within: tuple[float, float] | None

    @classmethod
    def checked(cls, extinct_below: object, survives_within: ArrayLike | None) -> "Promises":
        floor = _checks.population("extinct_below", 0 if extinct_below is None else extinct_below)
        if floor.ndim:
            raise ValueError("extinct_below must be a single number")
        if survives_within is None:
            return cls(float(floor), None)
        interval = _checks.pair("survives_within", survives_within)
        if interval[0] <= 0 or interval[0] < floor:
            raise ValueError("survives_within must lie above 0, and not below extinct_below")
        return cls(float(floor), interval)

    def decide(self, history: Floats) -> Verdicts:
        verdicts = np.full(history.shape[1], Fate.UNDECIDED, dtype=np.int8)
        if self.survives_within:
            low, high = self.survives_within
            verdicts[((low <= history) & (history <= high)).all(axis=0)] = Fate.SURVIVES
        verdicts[(history < self.extinct_below).all(axis=0)] = Fate.EXTINCT
        return verdicts

    def broken(self, model: Model, owner: Indices, verdicts: Verdicts) -> tuple[Mask, str]:
        """The verdicts that rest on a region that leaks, and one leak in words.

        `owner` gives each verdict's place among the model's parameters, which are flat.
        """
        broken, example = np.zeros(len(verdicts), dtype=bool), ""
        regions = {Fate.EXTINCT: self.extinct_below, Fate.SURVIVES: self.survives_within}
        for fate in (fate for fate, region in regions.items() if region):
            used = np.flatnonzero(verdicts == fate)
            sets, places = np.unique(owner[used], return_inverse=True)
            samples = self._samples(model, fate)
            leaks = np.zeros(len(sets), dtype=bool)
            batch = max(1, _SAMPLES_AT_ONCE // samples.size)
            for first in range(0, len(sets), batch):
                chosen = sets[first : first + batch]
                leaks[first : first + batch], words = self._leaks(model, chosen, samples, fate)
                example = example or words
            broken[used] = leaks[places]
        return broken, example

    def _samples(self, model: Model, fate: Fate) -> Floats:
        """Histories inside a region, one in each column."""
        shares = np.linspace(0, 1, 1025 if model.is_first_order else 25)
        if fate is Fate.SURVIVES and self.survives_within:
            low, high = self.survives_within
            sizes = np.concatenate([low + (high - low) * shares, low * (high / low) ** shares])
        else:
            sizes = self.extinct_below * (1 - LEVEL) * np.append(shares[1:], 1e-12**shares)
        if model.history_length == 1:
            return sizes[None]
        if model.variable_names:
            few = np.sort(sizes)[
                np.linspace(0, len(sizes) - 1, 2 + 40 // model.history_length**2).astype(int)
            ]
            return np.transpose(list(product(few, repeat=model.history_length)))
        before, now = np.transpose(list(product(sizes, sizes)))
        return np.linspace(before, now, model.history_length)

    def _leaks(self, model: Model, sets: Indices, samples: Floats, fate: Fate) -> tuple[Mask, str]:
        cut = model.select(model.sweep_shape, np.repeat(sets, samples.shape[1]))
        stepper = Stepper(cut, list(np.tile(samples, len(sets))))
        stepper.advance_checked(len(model.season_maps))
        after = stepper.history[-model.sizes_per_step :].reshape(-1, len(sets), samples.shape[1])
        if fate is Fate.SURVIVES and self.survives_within:
            low, high = self.survives_within
            name = f"survives_within=({low:.6g}, {high:.6g})"
            leaks = ~((after >= low * (1 - LEVEL)) & (after <= high * (1 + LEVEL)))
        else:
            # A steady population that grows either leaves the region or stops short of 0.
            name = f"extinct_below={self.extinct_below:.6g}"
            steady = (samples == samples[-1]).all(axis=0)
            leaks = after > np.where(steady, samples[-1], self.extinct_below) * (1 + LEVEL)
            if not leaks.any() and not model.is_first_order:
                return self._stalls(model, sets, samples[:, :: 1 + samples.shape[1] // 200], name)
        if not leaks.any():
            return leaks.any(axis=(0, 2)), ""
        _, which, sample = np.argwhere(leaks)[0]
        start = _in_words(model, samples[:, sample])
        end = ", ".join(f"{x:.6g}" for x in after[:, which, sample])
        return leaks.any(axis=(0, 2)), f"{name} does not hold: {start} leads to {end}"

    def _stalls(self, model: Model, sets: Indices, samples: Floats, name: str) -> tuple[Mask, str]:
        """With a delay, an orbit can stay in the region and yet live, as one brood of two may."""
        cut = model.select(model.sweep_shape, np.repeat(sets, samples.shape[1]))
        stepper = Stepper(cut, list(np.tile(samples, len(sets))))
        tops = np.zeros((3, stepper.count))  # over three stretches, each longer than a swing
        for top in tops:
            for _ in range(max(10, model.history_length)):
                top[:] = np.fmax(
                    top, stepper.advance(10).values.reshape(-1, stepper.count).max(axis=0)
                )
        stalls = ((tops[2] > tops[1] * (1 - LEVEL)) & (tops[2] > TINY)).reshape(len(sets), -1)
        start = _in_words(model, samples[:, stalls.any(axis=0).argmax()])
        return stalls.any(axis=1), f"{name} does not hold: {start} does not fade" * bool(
            stalls.any()
        )


def _in_words(model: Model, start: Floats) -> str:
    if model.variable_names:
        return ", ".join(f"{x:.6g}" for x in start)
    return " ... ".join(f"{x:.6g}" for x in start[[0, -1][-len(start) :]])


def warn_of_leak(example: str, count: int, model: Model, stacklevel: int) -> None:
    instead = "were decided by regions that fate derived itself"
    if model.history_length > MAX_STATE:
        instead = "are UNDECIDED"
    if example.startswith("extinct_below") and max(model.lags):
        instead += ". With a delay the lower equilibrium is no threshold: try a smaller size"
    warnings.warn(
        f"{example}. The {count} start(s) that relied on it {instead}", stacklevel=stacklevel + 1
    )
