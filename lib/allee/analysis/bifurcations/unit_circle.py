"""Where, along a branch of equilibria, an eigenvalue of the Jacobian passes the unit circle."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._checks import Floats, Indices
from ..._tolerances import HALF_THE_DIGITS, NEARBY
from ..methods.continuation import Curves, Path, sizes
from ..methods.linear import Complexes, Truths
from ..methods.roots import root
from .events import Kind

_CIRCLE = 1 + 1e-11  # so that rounding cannot carry over it a root that stays on the unit circle
_TURN = 1e-4  # along a branch: a fold turns the parameter back by its square, clear of rounding
_ONE, _MINUS_ONE, _LARGEST = range(3)  # the first columns of `_tests`
_JUMPS: list[tuple[Kind, str]] = [
    ("fold", "two equilibria meet"),
    ("flip", "a root jumps past -1"),
    ("neimark-sacker", "a pair of roots jumps over the unit circle"),
]


class Passage(NamedTuple):
    kind: Kind
    place: float  #: in the parameter's range
    x: Floats
    words: str  #: with @ for the sizes


def _tests(roots: Complexes) -> Floats:
    """Columns that change sign at an event: a root passes 1; one passes -1; each size passes 1."""
    columns = []
    for target in 1, -1:
        beyond = ((roots.imag == 0) & (roots.real * target > _CIRCLE)).sum(axis=1)
        columns.append((-1.0) ** (beyond + 1) * np.abs(roots - target * _CIRCLE).min(axis=1))
    return np.column_stack([*columns, np.abs(roots) - _CIRCLE])


def along(curves: Curves, paths: Sequence[Path]) -> Iterator[Passage]:
    """One event may come several times. Changes in the stability of zero come first."""
    brackets = []
    for path in sorted(paths, key=lambda path: path.present.sum()):
        tests = _tests(path.roots)
        changes = (tests[1:] > 0) != (tests[:-1] > 0)
        twins = np.diff(tests[:, _LARGEST:]) == 0  # the second root of a pair tells nothing new
        changes[:, _LARGEST + 1 :] &= ~(twins[1:] & twins[:-1])
        for step, test in np.argwhere(changes & np.isfinite(np.diff(tests, axis=0))):
            brackets.append((*path.points[step : step + 2], path.present, test))
    if not brackets:
        return
    start, end, present, tested = map(np.array, zip(*brackets, strict=True))
    z, behind, ahead, *sides = _located(curves, start, end, present, tested)
    turns = (behind - z)[:, -1] * (ahead - z)[:, -1] > 0
    roots, before, after = (curves.roots(point, present) for point in (z, *sides))
    for i in np.lexsort([tested != _LARGEST, present.any(axis=1)]):
        test, place, x = tested[i], z[i, -1], sizes(z[i], present[i])
        if test == _LARGEST and not x.any():
            yield Passage("origin", place, x, "")
        elif abs(_tests(roots[[i]])[0, test]) < 10 * NEARBY:
            passing = [1, -1, *roots[i]][test]
            kind, words = _named(abs(np.angle(passing)), turns[i], bool(x.all()))
            yield Passage(kind, place, x, words)
        elif curves.has_corners:
            yield from at_a_corner(before[i], after[i], place, x)


def _located(
    curves: Curves, start: Floats, end: Floats, present: Truths, test: Indices
) -> list[Floats]:
    """The point of each bracket at which its test is 0; a point on each side; two closer still."""
    rows, zeros = np.arange(len(test)), np.zeros(len(test))

    def point(share: Floats) -> Floats:
        guess = start + share[:, None] * (end - start)
        z = curves.correct(guess, present, end - start)[0]
        return np.where(np.isfinite(z), z, guess)

    def tested(z: Floats) -> Floats:
        return _tests(curves.roots(z, present))

    # Where branches cross, a guess on a long chord may be nearer to the wrong one. So shorten it.
    for shortenings in range(3):
        share = root(lambda at: tested(point(at))[rows, test].round(14), zeros, zeros + 1)
        closer = point(np.maximum(share - 0.03, 0)), point(np.minimum(share + 0.03, 1))
        holds = np.prod([tested(side)[rows, test] for side in closer], axis=0) < 0
        holds &= np.abs(tested(point(share))[:, _ONE]) < 0.01
        if shortenings == 2 or not holds.any():
            break
        start[holds], end[holds] = closer[0][holds], closer[1][holds]
    length = np.linalg.norm(end - start, axis=1)
    distances = 0, -_TURN, _TURN, -HALF_THE_DIGITS, HALF_THE_DIGITS
    return [point(share + distance / length) for distance in distances]


def _named(angle: float, turns: bool, all_present: bool) -> tuple[Kind, str]:
    """By the angle at which the root passes, and whether the branch turns back there."""
    if angle > np.pi - NEARBY:
        return "flip", "a root of the equilibrium at @ passes -1"
    if angle > NEARBY:
        words = "a pair of roots of the equilibrium at @ crosses the unit circle"
        return "neimark-sacker", f"{words}, with swings of about {2 * np.pi / angle:.3g} steps"
    if turns:
        return "fold", "two equilibria meet at @"
    name = "transcritical, or a pitchfork" if all_present else "transcritical"
    return "fold", f"two branches of equilibria cross at @ ({name})"


def at_a_corner(before: Complexes, after: Complexes, place: float, x: Floats) -> Iterator[Passage]:
    """The event, if there is one, where the roots jump."""
    for test in np.flatnonzero(np.diff(_tests(np.array([before, after])) > 0, axis=0))[:1]:
        kind, words = _JUMPS[min(test, _LARGEST)]
        yield Passage(kind, place, x, f"{words} at @, a corner of the formula")
