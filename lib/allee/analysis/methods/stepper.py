"""The one way to step a population, and the only part of the analysis that handles wide floats.

A size of zero or less means that nobody is left, in mid-year too, and the next step starts from
zero. Orbits run in plain floats. The few whose floats ran out of range run again in wide floats, so
a crash to 1e-500 can still recover, and an enormous start gives no NaN.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import cycle, islice
from typing import Any

import numpy as np

from ..._checks import Floats, Indices, Mask
from ..._tolerances import LEAST_FLOAT
from ...formula import derivatives, wide
from ...formula.floats import FLOATS
from ...formula.stepping import never_negative, without_cancellation
from ...formula.tape import JUMPS, Formula
from ...formula.wide import TINY, WIDE, Wide
from ...models.model import Model
from ...models.one_step import OneStep

_LOG_RANGE = -np.log(TINY)


def step_formula(season: OneStep) -> Formula:
    return never_negative(without_cancellation(season.formula))


@dataclass
class Block:
    """Some consecutive steps of some orbits, with time on axis 0.

    A model of several variables has a row for each in every step.
    """

    values: Floats
    #: The derivative of each step by each input of the formula, if they were asked for.
    slopes: Floats
    #: The logarithms of the sizes of the values and of each slope, if floats could not hold them.
    wide_logs: Floats | None = None

    @cached_property
    def lowest(self) -> Floats:
        return np.fmin.reduce(self.values)

    @property
    def logs(self) -> Floats:
        """ln |value|, and then each ln |slope|."""
        if self.wide_logs is not None:
            return self.wide_logs
        return np.log(np.abs([self.values, *self.slopes]))

    def log_stretch(self, rows: slice) -> Floats:
        """The sum of ln |slope| over some steps of a first-order model."""
        if self.wide_logs is not None:
            return self.wide_logs[1, rows].sum(axis=0)
        slopes = self.slopes[0, rows]
        total = np.log(np.abs(slopes.prod(axis=0)))  # one logarithm, in place of one a step
        if len(beyond := np.flatnonzero(~(np.abs(total) < _LOG_RANGE))):
            total[beyond] = np.log(np.abs(slopes[:, beyond])).sum(axis=0)
        return total


class Stepper:
    """Some orbits that advance together. Call it with NumPy's floating-point warnings off.

    `history` holds a flat array for each past step, oldest first, and the model's parameters are
    single numbers or arrays of that length. `as_written` keeps what the formula gives below 0.
    """

    def __init__(
        self,
        model: Model,
        history: Sequence[Floats],
        widened: bool = False,
        as_written: bool = False,
    ) -> None:
        self.model, self.widened, self.step = model, widened, 0
        # The rule for sizes below 0 takes time, so it waits until a stored block shows one.
        self._as_written, self._ruled = as_written, widened
        self.count = len(history[0])
        self._recent: list[Any] = [wide.widen(x) if widened else x for x in history]
        self._runs: dict[tuple[bool, bool], list[Callable[..., list[Any]]]] = {}

    @property
    def history(self) -> Floats:
        floats = [wide.narrow(x) if self.widened else x for x in self._recent]
        return np.array([np.broadcast_to(x, self.count) for x in floats])

    @property
    def newest_log(self) -> Floats:
        """ln x, however small x is: minus infinity only at a true 0. Of several, the greatest."""
        logs = map(wide.log_size if self.widened else np.log, self._newest)
        return np.broadcast_to(reduce(np.maximum, logs), self.count)

    @property
    def _newest(self) -> list[Any]:
        return self._recent[-self.model.sizes_per_step :]

    @property
    def is_zero(self) -> Mask:
        """Where the whole history is 0. In wide floats that is never by underflow."""
        parts = [x.mantissa if self.widened else x for x in self._recent]
        return np.all([np.broadcast_to(part, self.count) == 0 for part in parts], axis=0)

    def keep(self, chosen: Indices) -> None:
        """Drop all the orbits but these."""

        def cut(values: Floats) -> Floats:
            return values.take(chosen) if np.size(values) > 1 else np.full(len(chosen), values)

        self._recent = [Wide(*map(cut, x)) if self.widened else cut(x) for x in self._recent]
        if self.model.sweep_shape:
            self.model, self._runs = self.model.select((self.count,), chosen), {}
        self.count = len(chosen)

    def _bound(self, sloped: bool) -> list[Callable[..., list[Any]]]:
        if (key := (sloped, self._ruled)) not in self._runs:
            self._runs[key] = [self._bind(step, sloped) for step in self.model.season_maps]
        return self._runs[key]

    def _bind(self, season: OneStep, sloped: bool) -> Callable[..., list[Any]]:
        formula = season.formula
        if not self._as_written:
            formula = step_formula(season) if self._ruled else without_cancellation(formula)
        formula = derivatives.with_slopes(formula) if sloped else formula
        if self.widened:
            return wide.with_limits(formula.bind(WIDE, season.params))
        return formula.bind(FLOATS, season.params)

    def _steps(self, sloped: bool) -> Iterator[list[Any]]:
        """The new population at each step, and then its slopes if they are wanted."""
        runs, recent = self._bound(sloped), self._recent
        if self.count == 1 and not self.widened and not self.model.sweep_shape:
            recent[:] = [np.ravel(x)[0] for x in recent]  # NumPy is ten times as fast on scalars
        inputs, width = self.model.input_places, self.model.sizes_per_step
        for run in islice(cycle(runs), self.step % len(runs), None):
            results = run(recent[-1]) if inputs == [-1] else run(*[recent[i] for i in inputs])
            recent += results[:width]
            del recent[:width]
            yield results

    def advance(self, steps: int, sloped: bool = False, stored: bool = True) -> Block:
        """Take some steps. Unless they are `stored`, the block holds only the last."""
        before, self._ruled = list(self._recent), self._ruled or not stored
        taken = islice(self._steps(sloped), 0 if stored else max(steps - 1, 0), steps)
        width, kinds = self.model.sizes_per_step, 1 + sloped * len(self.model.lags)
        outputs = np.empty((kinds, width * (steps if stored else 1), self.count))
        logs = np.empty(outputs.shape) if self.widened and sloped else None
        places = [np.s_[kind, first::width] for kind in range(kinds) for first in range(width)]
        columns = [outputs[place] for place in places]
        for row, results in enumerate(taken):
            for number, result in enumerate(results):
                columns[number][row] = wide.narrow(result) if self.widened else result
                if logs is not None:
                    logs[places[number]][row] = wide.log_size(result)
        block = Block(outputs[0], outputs[1:], logs)
        if not (self._ruled or self._as_written) and (block.lowest < 0).any():
            self._recent, self._ruled = before, True
            return self.advance(steps, sloped)
        self.step += steps
        return block

    def advance_checked(self, steps: int) -> None:
        """Take some steps, and take them again in wide floats where that gives NaN or infinity."""
        before, step = list(self._recent), self.step
        finite = np.isfinite(self.advance(steps, stored=False).values)
        if self.widened or finite.all():
            return
        lost = np.flatnonzero(~finite.all(axis=0))
        model = self.model.select((self.count,), lost)
        again = Stepper(model, [np.broadcast_to(x, self.count)[lost] for x in before], widened=True)
        again.step = step
        again.advance(steps, stored=False)
        history = self.history
        history[:, lost] = again.history
        self._recent = list(history)


def year_later(model: Model, x: Floats) -> Floats:
    """A first-order model's sizes one year after the flat array `x`."""
    stepper = Stepper(model, [x])
    with np.errstate(all="ignore"):
        stepper.advance_checked(len(model.season_maps))
    return stepper.history[-1]


def has_newcomers(model: Model, count: int) -> Mask:
    """Whether some season leaves somebody after nobody, for each of `count` orbits."""
    stepper = Stepper(model, [np.zeros(count)] * model.history_length, widened=True)
    return (stepper.advance(len(model.season_maps)).values != 0).any(axis=0)


def _log_of(formula: Formula, season: OneStep, log_x: Floats, x: Floats) -> Floats:
    """ln |formula|: in floats, and again in wide floats where either size is out of range."""
    logs = np.log(np.abs(formula.bind(FLOATS, season.params)(x)[0])) + np.zeros(x.shape)
    doubtful = np.flatnonzero(~((np.abs(logs) < _LOG_RANGE) & (np.abs(log_x) < _LOG_RANGE / 8)))
    if doubtful.size:
        run = wide.with_limits(formula.bind(WIDE, season.select(x.shape, doubtful).params))
        logs.flat[doubtful] = wide.log_size(*run(wide.from_log(log_x.flat[doubtful])))
    return logs


def log_image(season: OneStep, log_x: Floats) -> Floats:
    """ln f(x) from ln x, however small or large they are. With nobody left, minus infinity."""
    return _log_of(step_formula(season), season, log_x, np.exp(log_x))


def log_slope(season: OneStep, x: Floats) -> Floats:
    """ln |f'(x)|, even where the slope is too small or too large for a float."""
    return _log_of(derivatives.slope(step_formula(season)), season, np.log(x), x)


def log_growth_at_zero(model: Model, count: int) -> Floats:
    """ln of a year's slope at 0, for each of `count` orbits; infinite if it ends with newcomers."""
    stepper = Stepper(model, [np.zeros(count)], widened=True)
    block = stepper.advance(len(model.season_maps), sloped=True)
    logs = block.logs[1]
    for row, season in enumerate(model.season_maps):
        if season.formula.uses(JUMPS):  # np.where(x > 0, f, 0) has the slope of f
            before = block.values[row - 1] if row else np.zeros(count)
            logs[row] = log_slope(season, np.maximum(before, LEAST_FLOAT))
    total = logs.sum(axis=0)
    if len(clash := np.flatnonzero(np.isnan(total))):  # one slope is 0, and another infinite
        y = np.full(len(clash), -1e6)
        for season in model.select((count,), clash).season_maps:
            y = log_image(season, y)
        total[clash] = np.where(np.abs(y + 1e6) > _LOG_RANGE, (y + 1e6) * np.inf, y + 1e6)
    return np.where(block.values[-1] > 0, np.inf, total)
