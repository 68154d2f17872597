"""Random models, of parts that ecologists combine, and questions that cross-examine the calls.

Each question returns the contradictions that it finds. For a long run, from the project's root:

    .venv/bin/python tests/library/analysis/random_models.py QUESTION FIRST_SEED LAST_SEED
"""

import re
import sys
import warnings
from collections import Counter
from itertools import pairwise

import numpy as np

import allee

GROWTH = {
    "Ricker": lambda u, r: u * np.exp(r * (1 - u)),
    "Hassell": lambda u, r: u * np.exp(r) / (1 + u / 3) ** 9,
    "Beverton-Holt": lambda u, r: u * np.exp(r) / (1 + 4 * u),
    "logistic": lambda u, r: np.maximum((0.5 + r) * u * (1 - u), 0),
}
# Each takes the young, their parents and a strength between 0 and 1.
PARTS = {
    "mates": lambda young, u, c: young * u / (u + c / 2),
    "searching": lambda young, u, c: young * (1 - np.exp(-3 * u / c)),
    "predators": lambda young, u, c: young * np.exp(-6 * c / (1 + 16 * u)),
    "quota": lambda young, u, c: np.maximum(young - c / 5, 0),
    "cut-off": lambda young, u, c: np.where(u < c / 5, 0, young),
    "adults": lambda young, u, c: young + 0.8 * c**4 * u,
}
RANGE = (0.3, 4.7)
BOTH_SIDES = np.array([1 - 1e-12, 1 + 1e-12])  # a peak may be at a jump
STARTS = np.geomspace(1e-3, 5, 120)


class Year:
    """The first season's growth rate is the parameter r. Plain NumPy can run it too."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.unit, self.r = 10 ** rng.uniform(-6, 6), rng.uniform(*RANGE)
        self.seasons = [
            (
                str(rng.choice(list(GROWTH), p=[0.5, 0.2, 0.2, 0.1])),
                rng.uniform(1, 3),
                {name: rng.uniform(0.05, 1) for name in PARTS if rng.random() < 0.27},
            )
            for _ in range(rng.choice([1, 1, 2, 2, 3]))
        ]

    def step(self, number, u, r):
        growth, own_rate, parts = self.seasons[number]
        young = GROWTH[growth](u, own_rate if number else r)
        for name, strength in parts.items():
            young = PARTS[name](young, u, strength)
        return young

    def model(self, unit, first=0):
        def season(number):
            if number:
                return allee.Map(lambda x: unit * self.step(number, x / unit, None))
            return allee.Map(lambda x, r: unit * self.step(0, x / unit, r), r=self.r)

        maps = [season(number) for number in np.roll(range(len(self.seasons)), -first)]
        return allee.Periodic(maps) if maps[1:] else maps[0]

    def after(self, u, r, years):
        for number in list(range(len(self.seasons))) * years:
            u = self.step(number, u, r)
        return u

    def survives(self, r, years=4000):
        """For each of these rates, the share of the starts that a plain loop leaves alive."""
        return np.mean(self.after(STARTS[:, None], np.array(r), years) > 1e-60, axis=0)


def events_and_doubts(model):
    """The events, and the ranges in which a warning says that survival may come and go."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        events = allee.bifurcations(model, r=RANGE)
    pattern = r"from (\S+) to (\S+), where (survival)?"
    named = [found for warning in caught if (found := re.search(pattern, str(warning.message)))]
    if not all(found[3] for found in named):
        raise ValueError("a range of cycles was left in doubt")
    return events, [(float(found[1]), float(found[2])) for found in named]


def in_doubt(r, doubts):
    return any(low - 1e-5 <= r <= high + 1e-5 for low, high in doubts)


def outlook(model, r):
    at = model.replace(r=r)
    return [cycle.stable for cycle in allee.cycles(at)], bool(abs(at.slope(0.0)) < 1)


def two_change_places(model, r):
    """At a transcritical point the outlook stays: two fixed points are close on both sides."""
    sides = [allee.cycles(model.replace(r=r + step)) for step in (-1e-5, 1e-5)]
    return all(sum(abs(cycle.multiplier - 1) < 1e-3 for cycle in side) == 2 for side in sides)


def events_are_the_changes(year):
    model = year.model(year.unit)
    events, doubts = events_and_doubts(model)
    cuts = sorted({*RANGE, *(round(event.value, 8) for event in events)})
    inside = np.array([np.interp([0.02, 0.41, 0.98], [0, 1], ends) for ends in pairwise(cuts)])
    outlooks = [[outlook(model, r) for r in gap] for gap in inside]
    lives = year.survives(inside.ravel()).reshape(-1, 3) > 0
    if any(gap != gap[:1] * 3 for gap in outlooks):
        yield "fixed points change between events"
    for gap in inside[lives.any(axis=1) != lives.all(axis=1)]:
        # Just past a collapse, or a fold, a doomed population lingers.
        if len(set(year.survives([r for r in gap if not in_doubt(r, doubts)], 60_000) > 0)) > 1:
            yield "survival changes between events"
    for number, cut in enumerate(cuts[1:-1]):
        kinds = {event.kind for event in events if abs(event.value - cut) < 1e-6}
        same = outlooks[number][-1] == outlooks[number + 1][0]
        if same and kinds != {"collapse"} and not two_change_places(model, cut):
            yield "no fixed point changes at an event"
        if "collapse" in kinds and not all(in_doubt(cut + d, doubts) for d in (-2e-5, 2e-5)):
            sides = model.replace(r=cut + np.array([[-1e-5], [1e-5]]))
            points = [event.point for event in events if abs(event.value - cut) < 1e-6]
            beside = np.outer(points, 1 + np.sinh(np.linspace(-8, 8, 81)) * 1e-6)
            fates = allee.fate(sides, np.append(year.unit * STARTS, beside), 600)
            lost = [not any(side == allee.Fate.SURVIVES) for side in fates]
            words = " ".join(str(e) for e in events if abs(e.value - cut) < 1e-6)
            if "a few hold on" in words:
                continue
            if lost[0] == lost[1] or ("ends" if lost[0] else "returns") in words:
                yield "fate does not bear out a collapse"


def events_ignore_season_and_unit(year):
    first, doubts = events_and_doubts(year.model(year.unit))
    second, more_doubts = events_and_doubts(year.model(1, first=1))
    one, other = (Counter((round(e.value, 5), e.kind) for e in each) for each in (first, second))
    differences = (one - other) + (other - one)
    if any(kind != "collapse" or not in_doubt(r, doubts + more_doubts) for r, kind in differences):
        yield "events depend on the first season or the unit"


def landmarks_hold(year):
    model, unit = year.model(year.unit), year.unit
    marks, sizes = allee.landmarks(model), np.geomspace(1e-5, 300, 3000)
    later, words = year.after(sizes, year.r, 1), str(marks)
    fates = allee.fate(model, unit * sizes[::25])
    doomed = np.full(len(sizes), "every population dies out" in words)
    if marks.threshold:
        doomed |= sizes < marks.threshold / unit
        just_above = marks.threshold / unit * (1 + 1e-7)
        if year.after(just_above, year.r, 1) < just_above:
            yield "a population above the threshold shrinks"
    if marks.ceiling:
        past = sizes > marks.ceiling / unit
        if (later[past] > (marks.threshold or 0) / unit).any():
            yield "a population above the ceiling stays up"
    if (later[doomed] >= sizes[doomed]).any() or (fates[doomed[::25]] == allee.Fate.SURVIVES).any():
        yield "a doomed population lives"
    if "a small population grows" in words and year.after(1e-12, year.r, 1) <= 1e-12:
        yield "a small population does not grow"
    if (
        marks.peak
        and later.max() > year.after(marks.peak / unit * BOTH_SIDES, year.r, 1).max() * 1.000001
    ):
        yield "another size leaves more than the peak"
    if "No hump" in words and (np.diff(later) < -1e-9 * later[1:]).any():
        yield "there is a hump"
    ends = year.after(sizes[::25], year.r, 1500)
    if (ends[fates == allee.Fate.EXTINCT] > 1e-5).any():
        yield "a plain loop outlives EXTINCT"
    if np.mean(fates == allee.Fate.UNDECIDED) > 0.05:
        yield "fate is often undecided"


def exponents_are_multipliers(year):
    model = year.model(year.unit)
    for period in (1, 2):
        for cycle in allee.cycles(model, period):
            if 1e-6 < abs(cycle.multiplier) < 0.95:
                steps = period * len(year.seasons)
                found = allee.lyapunov(model, cycle.points[0] * (1 + 1e-9), 300 * steps, 60 * steps)
                if not abs(found - np.log(abs(cycle.multiplier)) / steps) < 1e-5:
                    yield "an exponent is not its multiplier's"


QUESTIONS = {
    question.__name__: question
    for question in (
        events_are_the_changes,
        events_ignore_season_and_unit,
        landmarks_hold,
        exponents_are_multipliers,
    )
}


def contradictions(question, seed):
    with np.errstate(all="ignore"):
        return set(QUESTIONS[question](Year(seed)))


if __name__ == "__main__":
    counts, seeds = Counter(), range(int(sys.argv[2]), int(sys.argv[3]) + 1)
    for seed in seeds:
        try:
            found = contradictions(sys.argv[1], seed)
        except ValueError as error:
            found = {f"refused: {str(error)[:30]}"}
        counts.update([*found, "models", *["with a fault"] * bool(found)])
        print(seed, *found, sep="; ", flush=True)
    print(dict(counts))
