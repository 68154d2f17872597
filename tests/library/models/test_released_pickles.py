"""Models and results that a release pickled open as the same things, and still work."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import allee

DATA = Path(__file__).parents[2] / "data"


def prey(x, r):
    return x * np.exp(r * (1 - x) - 8 / (1 + 16 * x))


def models():
    """Each file holds these, in this order, as far as its release had them."""
    yield allee.ExtendedRicker(8, 0.5)
    yield allee.LambdaRicker.from_capacity(2, [1.5, 2])
    yield allee.Periodic([allee.Map(prey, r=3.3), allee.BevertonHolt(2, 1)])
    yield allee.Lagged(lambda now, before, s: s * now + prey(before, 2), T=2, s=0.3)
    yield allee.Delayed(1.25, lambda X: 1 - X, T=3)
    yield allee.StageRicker(2, 1.1, 0.2)
    yield allee.System(lambda x, y, r: (prey(x, r) * np.exp(-y), x * y), r=2)


def results():
    model = allee.ExtendedRicker(8, 0.5)
    return allee.cycles(model), allee.landmarks(model), allee.bifurcations(model, r=(1, 9))


@pytest.mark.parametrize(("edition", "count"), [("second", 6), ("third", 7)])
def test_a_released_pickle_opens_whole(edition, count):
    stored, (cycles, marks, events) = pickle.loads(
        (DATA / f"{edition}-edition.pickle").read_bytes()
    )
    assert len(stored) == count
    for old, new in zip(stored, models(), strict=False):
        start = 0.4 if new.is_first_order else [0.4] * new.history_length
        assert old == new and repr(old) == repr(new)
        assert np.array_equal(allee.orbit(old, start, 5), allee.orbit(new, start, 5))
        assert np.array_equal(allee.fate(old, start), allee.fate(new, start))
    new_cycles, new_marks, new_events = results()
    assert [c.points[0] for c in cycles] == pytest.approx([c.points[0] for c in new_cycles])
    assert [str(marks), *map(str, events)] == [str(new_marks), *map(str, new_events)]
