"""The bifurcations of equilibria, for a model with a delay or with several variables.

All the equilibria are found at some values of the parameter, and each is followed to the next
value on either side. Along these paths, `unit_circle` watches the roots.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise
from typing import Self

import numpy as np

from ... import _checks
from ..._checks import Floats
from ..._progress import Progress
from ..._tolerances import A_THIRD_OF_THE_DIGITS, HALF_THE_DIGITS, LEVEL, NEAR_A_FOLD, NEARBY
from ...formula.bounds import Bounds
from ...formula.tape import JUMPS
from ...models.model import Model
from ..landmarks import size_in_words
from ..methods import boxes
from ..methods.continuation import LENGTH, Curves, Path, sizes
from ..methods.linear import MAX_STATE, Field, Truths, every
from .events import Bifurcation
from .scan import checked_range
from .unit_circle import Passage, along, at_a_corner

_VALUES = 24  # at which all the equilibria are sought; a third as many past three variables
_MOST_PARTS = 20_000
_ANY_SIZE = 1e30  # with a delay, and no interval, sizes from 1 / this to this are searched
_ENDS = LENGTH * 1e-9, LENGTH * (1 - 1e-9)  # at a parameter of 0, many a model is degenerate
_SAME_PLACE, _MEET = NEARBY, HALF_THE_DIGITS  # for two events, and for the ends of two paths


@dataclass
class Survey:
    curves: Curves
    box: Bounds
    paths: list[Path]
    events: list[Bifurcation]

    @classmethod
    def of(cls, model: Model, max_period: object, given: dict[str, object], caller: str) -> Self:
        """`given` holds a parameter's range, and `interval` unless that is the parameter."""
        interval = None if "interval" in model.params else given.pop("interval", None)
        if max_period != 1:
            raise ValueError(f"max_period must be 1: only the equilibria of {model!r} are followed")
        if "T" in given and not model.variable_names:
            raise ValueError("a delay is a whole number: loop over model.replace(T=...)")
        _checks.count(f"the delay, for {caller},", max(model.lags), 0, MAX_STATE - 1)
        name, low, high = checked_range(model, given, caller)
        anywhere = interval is None and (not model.variable_names or "interval" in model.params)
        box = boxes.checked_box(model, (0, _ANY_SIZE) if anywhere else interval)
        survey = cls(Curves(model, name, low, high), box, [], [])
        with Progress("bifurcations") as progress, np.errstate(all="ignore"):
            doubts = survey._run(_ANY_SIZE**-2 if anywhere else boxes.FLOOR, progress)
        if doubts:
            first, last = survey.curves.value(np.array([min(doubts), max(doubts)]))
            warnings.warn(
                f"{caller} may be missing events for {name} from {first:.7g} to {last:.7g}, where "
                "some equilibria could not be found or followed. A whole curve of them may lie "
                "there, or the formula jump or be undefined",
                stacklevel=3,
            )
        return survey

    def _run(self, floor: float, progress: Progress) -> list[float]:
        """Fill in the paths and the events, and return the places that are in doubt."""
        count = _VALUES if len(self.box.low) <= 3 else _VALUES // 3
        # The offset keeps clear of round values, at which events tend to lie.
        new, grid = (np.arange(count) + 0.4871) * LENGTH / count, np.array(_ENDS)
        doubts: list[float] = []
        for _ in range(3):
            grid, varied = np.union1d(grid, new), {self.curves.name: self.curves.value(new)}
            field = Field.of(self.curves.model.replace(**varied)).at_rest()
            found = boxes.fixed_points(
                field, len(new), self.box, _MOST_PARTS, lambda s: progress.report(s / 2), floor
            )
            neighbours = grid[np.add.outer([-1, 1], np.searchsorted(grid, new))]
            doubts += neighbours[:, np.unique(found.undecided.owner)].ravel().tolist()
            x, owner = np.tile(found.points, (2, 1)), np.tile(found.owner, 2)
            z = np.column_stack([np.log(np.where(x > 0, x, 1)), new[owner]])
            paths = _once_each(self.curves.follow(z, x > 0, neighbours[:, found.owner].ravel()))
            self.paths += paths
            progress.report(0.75)
            self._add(along(self.curves, paths))
            # A branch that is born at one event may end at the next, before any value searched.
            span = self.curves.high - self.curves.low
            places = [(e.value - self.curves.low) / span * LENGTH for e in self.events]
            new = np.array(
                [
                    0.53 * a + 0.47 * b
                    for a, b in pairwise(sorted([*_ENDS, *places]))
                    if b - a > 10 * _SAME_PLACE and not np.any((a < grid) & (grid < b))
                ]
            )
            if not len(new):
                break
        doubts += self._join_at_corners()
        self.events.sort(key=lambda event: (float(f"{event.value:.7g}"), event.point))
        return doubts

    def pieces(self) -> Iterator[tuple[Floats, Floats, bool, int]]:
        """Stretches to draw: the parameter, the first variable, whether it attracts, the period."""
        for path in self.paths:
            x, values = sizes(path.points, path.present), self.curves.value(path.points[:, -1])
            shown, radius = np.where(self.inside(x), x[:, 0], np.nan), np.abs(path.roots[:, 0])
            steps = radius[1:] * radius[:-1] < 1
            for attracts, run in groupby(range(len(steps)), key=steps.__getitem__):
                first, *rest = run
                points = slice(first, first + len(rest) + 2)
                yield values[points], shown[points], bool(attracts), 1

    def _same(self, x: Floats, y: Floats) -> bool:
        largest = np.max([sizes(path.points[0], path.present) for path in self.paths], axis=0)
        blur = NEAR_A_FOLD * (x + y) + A_THIRD_OF_THE_DIGITS * largest * (x * y == 0)
        return bool(np.all(np.abs(x - y) <= blur))

    def inside(self, x: Floats) -> Truths:
        return every((self.box.low <= x) & (x <= self.box.high * (1 + LEVEL)))

    def _add(self, found: Iterator[Passage]) -> None:
        curves, names = self.curves, self.curves.model.variable_names
        near = _SAME_PLACE * (curves.high - curves.low) / LENGTH
        for kind, place, x, words in found:
            value = float(curves.value(np.array(place)))
            known = [e for e in self.events if abs(e.value - value) < near]
            known = [e for e in known if e.kind == kind or (e.kind, kind) == ("origin", "fold")]
            if not self.inside(x) or any(self._same(np.atleast_1d(e.point), x) for e in known):
                continue
            if kind != "origin" and not x.any() and not self._a_branch_ends(place, x):
                continue  # zero repels on both sides, and no equilibrium comes of it
            where = ", ".join(map("{} = {}".format, names or "x", map(size_in_words, x)))
            point = tuple(x.tolist()) if names else float(x[0])
            self.events.append(
                Bifurcation(kind, value, 1, point, curves.name, words.replace("@", where))
            )

    def _a_branch_ends(self, place: float, x: Floats) -> bool:
        return any(
            abs(path.points[-1, -1] - place) < _SAME_PLACE
            and self._same(sizes(path.points[-1], path.present), x)
            for path in self.paths
            if path.present.any()
        )

    def _join_at_corners(self) -> list[float]:
        """Two paths stall at a sharp corner of a branch, and one at a jump. Return any others."""
        last = [(p, p.points[-1, -1], sizes(p.points[-1], p.present)) for p in self.paths]
        last = [end for end in last if _MEET < end[1] < LENGTH - _MEET and self.inside(end[2])]
        alone = {id(path): (place, x) for path, place, x in last if path.stalled}
        for (a, place, x), (b, other, y) in combinations(last if alone else [], 2):
            if (a.stalled or b.stalled) and abs(place - other) < _SAME_PLACE and self._same(x, y):
                alone = {key: at for key, at in alone.items() if key not in (id(a), id(b))}
                self._add(at_a_corner(a.roots[-1], b.roots[-1], place, x))
        if self.curves.model.season_maps[0].formula.uses(JUMPS):
            words = "an equilibrium comes or goes at @, where the formula jumps"
            self._add(Passage("fold", place, x, words) for place, x in alone.values())
            return []
        return [place for place, _ in alone.values()]


def _once_each(paths: Sequence[Path]) -> list[Path]:
    """Most stretches of a branch are followed from both ends."""
    if not paths:
        return []
    firsts, lasts = (np.array([np.append(p.points[i], p.present) for p in paths]) for i in (0, -1))
    return [
        path
        for i, path in enumerate(paths)
        if not np.any(
            np.abs(np.hstack([firsts[:i] - lasts[i], lasts[:i] - firsts[i]])).max(axis=1) < _MEET
        )
    ]
