"""Which of the tests of `StageRicker`'s fate to run, and when: the cheap ones often."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np

from ..._checks import Floats
from ...formula.floats import FLOATS
from ...formula.tape import Formula
from ...formula.terms import record
from ..model import Fate, Verdicts
from ..one_step import OneStep, built_in_formula
from . import grid, regions

_SETTLING = 64  # steps before an orbit is likely to be near its attractor
_GRIDS = (16, 48, 128, 256)  # cells along a side
_MOST_CELLS = 10**7  # in all the fine grids of a sweep


@lru_cache(maxsize=64)
def _formulas(known: tuple[tuple[str, float], ...], varying: tuple[str, ...]) -> list[Formula]:
    """Parameters that do not vary are written in, which drops the tests for other cases."""
    tests: list[Callable[..., object]] = [regions.dies_or_lives, regions.near_equilibrium]
    with np.errstate(all="ignore"):
        return [record(partial(test, **dict(known)), 2, varying) for test in tests]


@lru_cache(maxsize=64)
def _quick_test(model: OneStep) -> Callable[..., list[Floats]]:
    """For a model that is no sweep, since its constants cost as much as a run."""
    return StageRules().formulas(model, ())[0].bind(FLOATS, {})


class StageRules:
    def apply_to(self, model: OneStep) -> bool:
        formula, p = (
            built_in_formula(regions.next_population, 2, "lam", "a", "b", "s"),
            model.params,
        )
        same = model.formula == formula and model.lags == (0, 1) and len(p) == 4
        return same and bool(np.all((p["lam"] > 0) & (p["b"] >= 0) & (p["s"] >= 0) & (p["s"] < 1)))

    def formulas(self, model: OneStep, varying: Sequence[str]) -> list[Formula]:
        known = [(name, float(v)) for name, v in model.params.items() if name not in varying]
        return _formulas(tuple(known), tuple(varying))

    def decide(self, model: OneStep, history: Floats, step: int, last: bool) -> Verdicts:
        before, now = history
        swept = [name for name, value in model.params.items() if np.ndim(value)]
        quick, steady = self.formulas(model, swept)
        run = quick.bind(FLOATS, model.params) if swept else _quick_test(model)
        sign = np.broadcast_to(run(now, before)[0], now.shape)
        verdicts = np.full(now.shape, Fate.UNDECIDED, dtype=np.int8)
        verdicts[sign > 0], verdicts[sign < 0] = Fate.SURVIVES, Fate.EXTINCT
        if last or step >= _SETTLING:
            rest = np.flatnonzero(sign == 0)
            cut = model.select(now.shape, rest)
            lives = steady.bind(FLOATS, cut.params)(now[rest], before[rest])[0] > 0
            verdicts[rest[lives]] = Fate.SURVIVES
            _search(model, history, verdicts, last)
        return verdicts


def _search(model: OneStep, history: Floats, verdicts: Verdicts, last: bool) -> None:
    """Look for a region round each undecided history, and mark the survivors in `verdicts`."""

    def undecided() -> tuple[np.ndarray, OneStep]:
        rest = np.flatnonzero(verdicts == Fate.UNDECIDED)
        return rest, model.select(verdicts.shape, rest)

    before, now = history
    # One grid serves all the starts of one model, but a sweep needs one for each entry.
    sweep = bool(model.sweep_shape)
    for cells in _GRIDS if last or not sweep else ():
        rest, cut = undecided()
        if not len(rest):
            return
        table = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, cut.params.values())))
        params, owner = np.unique(table, axis=0, return_inverse=True)
        if cells > _GRIDS[0] and len(params) * cells**2 > _MOST_CELLS:
            return
        owner = np.broadcast_to(owner.ravel(), rest.shape)
        verdicts[rest[grid.trapped(before[rest], now[rest], owner, params, cells)]] = Fate.SURVIVES
