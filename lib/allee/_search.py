"""Isolate every solution of F^p(x) = x in ball arithmetic.

A range of x is pushed through the p steps. Where a step is monotone, its image comes from the two
ends alone, so enclosures stay tight however long the period. A range is dropped if it misses its
own image, and settled by the signs at its ends if the slope of F^p avoids 1. Otherwise it is split.
"""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple

from flint import arb

from ._balls import BALLS, ONE, SPANS, ZERO, Span, add, hull, multiply, subtract
from ._model import Model

PRECISION = 256
_NARROWEST = arb(2) ** -64  # relative width at which a range is given up
_RADIUS = arb(2) ** -150  # relative radius of a root's enclosure
_FLAT = arb(2) ** -200  # relative distance from the diagonal that is too small to work with
_NEAR_ORIGIN = arb(2) ** -100
_SMALLEST = arb(2) ** -(2**24)
_OFF_CENTRE = arb(0.4871)  # so that a split does not land on a root such as 1 or 1/2


class _Step(NamedTuple):
    phase: int
    point: Callable[..., list[Any]]
    point_and_slope: Callable[..., list[Any]]
    span_and_slope: Callable[..., list[Any]]
    span_and_curvature: Callable[..., list[Any]]


class _Verdict(Enum):
    EMPTY = 0
    AT_MOST_ONE = 1
    UNKNOWN = 2


def _sign(x: arb) -> int:
    return 1 if x > ZERO else -1 if x < ZERO else 0


def _split(low: arb, high: arb) -> arb:
    if low.is_zero():
        return (min(high * high, ONE) * _OFF_CENTRE).mid()
    if high > 4 * low:
        return (low * (high / low) ** _OFF_CENTRE).mid()
    return (low + (high - low) * _OFF_CENTRE).mid()


class Search:
    """The cycles of `period` turns whose first point in `domain` comes just before map `phase`.

    Of a cycle's points in the domain, the first is the least among those of the earliest phase.
    Looking for that point alone lists each cycle once, and prunes most of the search.
    """

    def __init__(
        self, maps: Sequence[Model], period: int, phase: int, domain: tuple[arb, arb]
    ) -> None:
        turn = [
            _Step(i, m._bind(BALLS), m._bind(BALLS, 1), m._bind(SPANS, 1), m._bind(SPANS, 2))
            for i, m in enumerate(maps)
        ]
        self.steps = (turn[phase:] + turn[:phase]) * period
        self.seasons, self.phase, self.domain = len(maps), phase, domain

    def run(self) -> tuple[list[list[arb]], list[tuple[arb, arb]]]:
        """The proved orbits, and the ranges left undecided."""
        orbits: list[list[arb]] = []
        undecided: list[tuple[arb, arb]] = []
        pending = [self.domain]
        for _ in range(50_000 + 20 * 2 ** min(len(self.steps), 16)):
            if not pending:
                break
            low, high = pending.pop()
            verdict = self._examine(low, high)
            if verdict is _Verdict.EMPTY:
                continue
            if verdict is _Verdict.AT_MOST_ONE:
                left, right = self.gap(low), self.gap(high)
                if (low.is_zero() and left.is_zero()) or left * right > ZERO:
                    continue
                if left * right < ZERO:
                    if not self._settle(low, high, _sign(left), orbits):
                        undecided.append((low, high))
                    continue
            middle = _split(low, high)
            if self._hopeless(low, middle, high):
                undecided.append((low, high))
            else:
                pending += [(middle, high), (low, middle)]
        return orbits, undecided + pending

    def orbit(self, x: arb) -> list[arb]:
        points = [x]
        for step in self.steps:
            points += step.point(points[-1])
        return points

    def gap(self, x: arb) -> arb:
        return self.orbit(x)[-1] - x

    def end_and_slope(self, x: arb) -> tuple[arb, arb]:
        product = ONE
        for step in self.steps:
            x, slope = step.point_and_slope(x)
            product *= slope
        return x, product

    def found_elsewhere(self, index: int, span: tuple[arb, arb], x: arb) -> bool:
        """Whether the point after `index` steps, which is in `span`, takes precedence over x."""
        if index == len(self.steps) or not self.domain[0] <= span[0] <= span[1] <= self.domain[1]:
            return False
        phase = self.steps[index].phase
        return phase < self.phase or (phase == self.phase and span[1] < x)

    def _examine(self, low: arb, high: arb) -> _Verdict:
        span = (low, high)
        product: Span = (ONE, ONE)
        for index, step in enumerate(self.steps, 1):
            image, slope = step.span_and_slope(span)
            if image is None:
                return _Verdict.UNKNOWN
            monotone = slope is not None and (slope[0] >= ZERO or slope[1] <= ZERO)
            if monotone and (ends := hull(*step.point(span[0]), *step.point(span[1]))):
                image = max(image[0], ends[0]), min(image[1], ends[1])
            if image[1] <= ZERO or self.found_elsewhere(index, image, low):
                return _Verdict.EMPTY
            # Only positive orbits count, but a range cut off at 0 says nothing of the slope.
            product = multiply(product, slope) if image[0] >= ZERO else None
            span = max(image[0], ZERO), image[1]
        if span[1] < low or span[0] > high:
            return _Verdict.EMPTY
        if product and ZERO < product[0] <= ONE <= product[1] < 2 and high < 1.1 * low:
            gap, product = self._about_the_middle(low, high)
            if gap and not gap[0] <= ZERO <= gap[1]:
                return _Verdict.EMPTY
        if product and not product[0] <= ONE <= product[1]:
            return _Verdict.AT_MOST_ONE
        return _Verdict.UNKNOWN

    def _about_the_middle(self, low: arb, high: arb) -> tuple[Span, Span]:
        """F^p(x) - x and the slope by the mean value theorem: sharp near a bifurcation."""
        span: Span = (low, high)
        first: Span = (ONE, ONE)
        second: Span = (ZERO, ZERO)
        for step in self.steps:
            span, slope, curvature = step.span_and_curvature(span)
            second = add(multiply(curvature, multiply(first, first)), multiply(slope, second))
            first = multiply(slope, first)
        middle = _split(low, high)
        offset = subtract((low, high), (middle, middle))
        end, central_slope = self.end_and_slope(middle)
        # At a kink there is no second derivative, and the first-order enclosure must do.
        first = add(hull(central_slope), multiply(second, offset)) or first
        return add(hull(end - middle), multiply(subtract(first, (ONE, ONE)), offset)), first

    def _hopeless(self, low: arb, middle: arb, high: arb) -> bool:
        if high - low < high * _NARROWEST or high < _SMALLEST:
            return True
        small = high < 4 * low or high < _NEAR_ORIGIN
        return small and not any(abs(self.gap(x)) > x * _FLAT for x in (middle, low, high))

    def _settle(self, low: arb, high: arb, left: int, orbits: list[list[arb]]) -> bool:
        """Enclose the one root in (low, high), and keep its orbit if new and of full period."""
        x = self._refine(low, high, left)
        below, above = (x - x * _RADIUS).mid(), (x + x * _RADIUS).mid()
        if _sign(self.gap(below)) != left or _sign(self.gap(above)) != -left:
            return False
        points = self.orbit(below.union(above))
        # The root is alone in (low, high), so any point of its orbit that lands there is the root.
        if not (low < points[0] < high and low < points[-1] < high):
            return False
        for point in points[self.seasons : -1 : self.seasons]:
            if low < point < high:
                return True
            if point.overlaps(points[0]):
                return False
        spans = [(point.lower(), point.upper()) for point in points]
        if any(self.found_elsewhere(i, span, below) for i, span in enumerate(spans)):
            return True
        if not all(point > ZERO for point in points):
            return False
        orbits.append(points[:-1])
        return True

    def _refine(self, low: arb, high: arb, left: int) -> arb:
        """Newton's method, kept inside the bracket."""
        x = _split(low, high)
        for _ in range(400):
            end, slope = self.end_and_slope(x)
            correction = (end - x) / (slope - 1)
            if not _sign(end - x) or abs(correction) < x * _RADIUS / 1000:
                break
            low, high = (x, high) if _sign(end - x) == left else (low, x)
            x = (x - correction).mid()
            if not (low < x < high and high < 1e6 * low):
                x = _split(low, high)
        return x
