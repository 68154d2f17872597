"""Does a population die out?"""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats, Indices, Mask
from ..._progress import Progress
from ..._tolerances import MARGIN
from ...models.model import Fate, Model, Verdicts, as_history
from ..methods.linear import MAX_STATE
from ..methods.regions import MOST_BANDS, Year
from ..methods.stepper import Stepper, has_newcomers
from .given_regions import Promises, warn_of_leak
from .neighbourhoods import ByNeighbourhoods, Proofs
from .shared_regions import SharedRegions

_STARTS_AT_ONCE = 60_000  # this bounds the memory, and keeps a step's arrays in the cache


def fate(
    model: Model,
    start: ArrayLike,
    steps: int = 1000,
    *,
    extinct_below: float | None = None,
    survives_within: tuple[float, float] | None = None,
) -> Fate | Verdicts:
    """The `Fate` of each start: an array of them, or one for a single start.

    Each orbit runs until it enters a region known to hold it. The rest are UNDECIDED, as is a start
    within rounding of a threshold. Orbits are computed in floating point, so after a long chaotic
    transient the fate is that of a nearby start.

    **First-order models**, with or without seasons, get their regions from their formula, by
    interval arithmetic. A population dies once a year shrinks it, and all smaller ones, by a common
    factor; or once it is 0 or less, unless the model brings in newcomers. It survives in an
    interval away from 0 that a year, or up to 8 years, map into itself, even if it is chaotic or
    unbounded there.

    **A `System`, or a model with a delay,** gets a proved neighbourhood of zero, if that attracts,
    and of each attracting equilibrium or cycle of up to 64 steps that its orbits approach. It
    survives if any variable does. Irregular swings stay UNDECIDED, as does a death where the
    formula has no slope at zero, like min(m, f). With a delay the lower equilibrium is no
    threshold: a rising history below it may recover.

    **StageRicker** has more. It dies once two terms in a row lie below the least positive root of
    u^lam exp(a - u) = (1 - s) u. It survives where a brood keeps above a floor whatever its rival
    does, or in a set of small cells that maps into itself.

    Args:
        model: Any model. Its parameters may be arrays. A delay past 50 needs your own regions.
        start: As for `orbit`.
        steps: The most steps to take.
        extinct_below: A size such that any history wholly below it dies out.
        survives_within: An interval that the model maps into itself. Your regions replace the
            derived ones, and describe the start of a year. They are tried at many points. One that
            is seen to leak gives a warning, and no answer rests on it.

    >>> import allee
    >>> print(allee.fate(allee.ExtendedRicker(8, 0.5), [0.05, 1, 1e300]) == allee.Fate.SURVIVES)
    [False  True False]
    """
    history = as_history(model, start)
    steps = _checks.count("steps", steps, 0)
    shape, size = history[0].shape, history[0].size
    _checks.affordable(size, steps)
    promises = None
    if extinct_below is not None or survives_within is not None:
        promises = Promises.checked(extinct_below, survives_within)
    elif model.history_length > MAX_STATE:
        raise TypeError(
            f"fate finds no regions for a delay past {MAX_STATE - 1}: pass extinct_below=, a size "
            "so small that every history below it dies out. The lower equilibrium is too large for "
            "that, since a rising history below it may recover"
        )
    owners = np.broadcast_to(
        np.arange(np.prod(model.sweep_shape, dtype=int)).reshape(model.sweep_shape), shape
    )
    result, leak, misled = np.empty(size, dtype=np.int8), "", 0
    with Progress("fates") as progress, np.errstate(all="ignore"):
        open_ = None
        if not promises and SharedRegions.pay(model, size):
            sets = int(np.prod(model.sweep_shape))
            shared = SharedRegions(model.select(model.sweep_shape, np.arange(sets)), sets)
            result = shared.decide(history[0], owners, steps, progress.report)
            open_ = np.flatnonzero(result == Fate.UNDECIDED)
        total, proofs = size if open_ is None else len(open_), Proofs()
        for first in range(0, total, _STARTS_AT_ONCE):
            span = slice(first, first + _STARTS_AT_ONCE)
            chosen = span if open_ is None else open_[span]
            starts = _Starts(model, np.array([_part(x, chosen) for x in history]), owners, chosen)
            if not model.sweep_shape:
                starts.proofs = proofs

            def report(share: float, first: int = first, count: int = starts.count) -> None:
                progress.report((size - total + first + share * count) / size)

            result[chosen] = verdicts = starts.follow(steps, promises, report)
            if promises:
                broken, example = promises.broken(starts.models, starts.owner, verdicts)
                broken &= starts.history.any(axis=0)
                if len(again := np.flatnonzero(broken)):
                    result[first + again] = starts.select(again).follow(steps, None, report)
                    leak, misled = leak or example, misled + len(again)
    if misled:
        warn_of_leak(leak, misled, model, stacklevel=2)
    return result.reshape(shape) if shape else Fate(result[0])


def _part(x: Floats, chosen: slice | Indices) -> Floats:
    """`x.flat[chosen]`, which is slow, so a slice of a grid is cut from its whole rows."""
    if not isinstance(chosen, slice) or x.ndim != 2 or (row := x.shape[1]) > _STARTS_AT_ONCE:
        return x.flat[chosen]
    rows = x[chosen.start // row : chosen.stop // row + 1]
    return rows.ravel()[chosen.start % row :][: chosen.stop - chosen.start]


class _Judge(Protocol):
    def checkpoints(self, steps: int) -> Iterator[int]:
        """The steps at which to look at the orbits."""

    def decide(self, stepper: Stepper, undecided: Indices, last: bool) -> Verdicts: ...


class _Starts:
    """Some starts. `models` holds each of their sets of parameters once; `owner` says whose."""

    def __init__(
        self, model: Model, history: Floats, owners: Indices, part: slice | Indices
    ) -> None:
        self.history, self.count, self.proofs = history, history.shape[1], Proofs()
        self.models, self.owner, self.sets = model, np.zeros(self.count, dtype=np.intp), 1
        if model.sweep_shape:
            sets, self.owner = np.unique(owners.flat[part], return_inverse=True)
            self.models, self.sets = model.select(model.sweep_shape, sets), len(sets)

    def select(self, chosen: Indices) -> "_Starts":
        return _Starts(self.models, self.history[:, chosen], self.owner, chosen)

    def follow(
        self,
        steps: int,
        promises: Promises | None,
        report: Callable[[float], None],
        widened: bool = False,
    ) -> Verdicts:
        result = np.full(self.count, Fate.UNDECIDED, dtype=np.int8)
        model, judge = self.models.select((self.sets,), self.owner), self._judge(promises, report)
        if judge is None:
            return result
        # A neighbourhood allows for underflow. Other regions need the true size.
        widened |= not isinstance(judge, ByNeighbourhoods)
        stepper = Stepper(model, list(self.history), widened)
        undecided, vanished = np.arange(self.count), np.zeros(self.count, dtype=bool)
        for checkpoint in judge.checkpoints(steps):
            if checkpoint:
                stepper.advance_checked(checkpoint - stepper.step)
            verdicts = judge.decide(stepper, undecided, last=checkpoint == steps)
            at_rest = undecided[:0]
            if checkpoint == 0:
                at_rest = self._judge_balanced(stepper, judge, verdicts)
            if checkpoint == 0 or stepper.widened:
                verdicts[_wiped_out(stepper)] = Fate.EXTINCT
            result[undecided] = verdicts
            going_on = verdicts == Fate.UNDECIDED
            going_on[at_rest] = False
            if checkpoint and not (widened or model.fate_rules):
                vanished[undecided] = gone = going_on & _wiped_out(stepper)
                going_on &= ~gone
            if not len(left := np.flatnonzero(going_on)):
                break
            stepper.keep(left)
            undecided = undecided.take(left)
            report(checkpoint / max(steps, 1))
        if len(again := np.flatnonzero(vanished)):  # truly, or only too small for a float?
            result[again] = self.select(again).follow(steps, None, report, widened=True)
        return result

    def _judge_balanced(self, stepper: Stepper, judge: _Judge, verdicts: Verdicts) -> Indices:
        """Give the last word on the starts that are a fixed point, and return them.

        From one that repels, an orbit would drift to one side by rounding alone.
        """
        open_ = np.flatnonzero(verdicts == Fate.UNDECIDED)
        model, starts = stepper.model.select((self.count,), open_), self.history.take(open_, axis=1)
        if len(open_) and len(balanced := open_[_at_rest(model, starts)]):
            model = stepper.model.select((self.count,), balanced)
            there = Stepper(model, list(self.history[:, balanced]), stepper.widened)
            verdicts[balanced] = judge.decide(there, balanced, last=True)
            return balanced
        return open_[:0]

    def _judge(self, promises: Promises | None, report: Callable[[float], None]) -> _Judge | None:
        if promises:
            return _ByPromises(promises, len(self.models.season_maps))
        if self.models.is_first_order:
            return _ByOutline(Year.of(self.models, self.sets, report), self.owner)
        if self.models.history_length > MAX_STATE:
            return None
        return ByNeighbourhoods(self.models, self.sets, self.owner, self.history, self.proofs)


def _at_rest(model: Model, history: Floats) -> Mask:
    """Which starts are a fixed point, to within rounding."""
    stepper = Stepper(model, list(history))
    stepper.advance_checked(len(model.season_maps))
    still = np.abs(stepper.history - history) <= MARGIN * history
    return still.all(axis=0) & history.any(axis=0)


def _wiped_out(stepper: Stepper) -> Mask:
    """Where nobody is left and no season brings in newcomers."""
    gone = np.array(stepper.is_zero)
    if len(empty := np.flatnonzero(gone)):
        gone[empty] = ~has_newcomers(stepper.model.select(gone.shape, empty), len(empty))
    return gone


class _ByPromises:
    def __init__(self, promises: Promises, seasons: int) -> None:
        self._promises, self._seasons = promises, seasons

    def checkpoints(self, steps: int) -> Iterator[int]:
        return iter(range(0, steps + 1, self._seasons))

    def decide(self, stepper: Stepper, undecided: Indices, last: bool) -> Verdicts:
        return self._promises.decide(stepper.history)


class _ByOutline:
    def __init__(self, year: Year, owner: Indices) -> None:
        self._year, self._owner = year, owner

    def checkpoints(self, steps: int) -> Iterator[int]:
        """The tests cost many steps, so they come at ever longer gaps, and at the end."""
        seasons = len(self._year.seasons)
        gaps = (seasons * 2**n for n in range(steps.bit_length()))
        return iter(sorted({0, *(step for step in gaps if step < steps), steps}))

    def decide(self, stepper: Stepper, undecided: Indices, last: bool) -> Verdicts:
        year = self._year.select(self._owner[undecided]).from_season(stepper.step)
        y, verdicts = stepper.newest_log, np.full(stepper.count, Fate.UNDECIDED, dtype=np.int8)
        present = y > -np.inf
        verdicts[present & year.dies(y)] = Fate.EXTINCT
        if len(rest := np.flatnonzero(present & (verdicts == Fate.UNDECIDED))):
            bands = MOST_BANDS if last else int(stepper.step >= 16 * len(year.seasons))
            refuge = year.select(rest).refuge(y[rest], range(1, bands + 1))
            verdicts[rest[~np.isnan(refuge.low)]] = Fate.SURVIVES
        return verdicts
