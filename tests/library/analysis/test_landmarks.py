import mpmath as mp
import numpy as np
import pytest

import allee
from allee import BevertonHolt, ExtendedRicker, LambdaRicker, Map, Periodic, RationalAllee

pytestmark = pytest.mark.filterwarnings("error")


def sizes(model):
    found = allee.landmarks(model)
    return found.threshold, found.capacity, found.peak, found.ceiling


@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
def test_against_lamberts_function(scale):
    threshold, capacity = (-mp.lambertw(-mp.exp(-2), k).real for k in (0, -1))
    ceiling = -2 * mp.lambertw(-mp.sqrt(threshold) / (2 * mp.e), -1).real
    expected = np.array([threshold, capacity, 2, ceiling], dtype=float)
    assert sizes(LambdaRicker(2, 2)) == pytest.approx(expected, rel=1e-13)
    own = Map(lambda n: n * (n / scale) * np.exp(2 - n / scale))
    assert sizes(own) == pytest.approx(scale * expected, rel=1e-12, abs=0)


def test_a_year_has_the_landmarks_of_its_whole_map():
    year = Periodic([Map(lambda x: x / 2), LambdaRicker(2, 3)])
    assert sizes(year) == pytest.approx(sizes(Map(lambda x: x**2 / 4 * np.exp(3 - x / 2))))
    assert allee.landmarks(year).peak == pytest.approx(4)


@pytest.mark.parametrize(
    ("model", "expected", "words"),
    [
        (LambdaRicker(2, 0.5), (None, None, 2, None), "every population dies out"),
        (ExtendedRicker(5, 0), (None, np.log(5), 1, None), "No threshold"),
        (BevertonHolt(2, 140_600), (None, 140_600, None, None), "Capacity 140,600"),
        (RationalAllee(1, 4, 0, 0), (1, 4, None, None), "No hump"),
        (Map(lambda x: x**2), (1, None, None, None), "keeps growing"),
        (Map(lambda x: 2 * x), (None, None, None, None), "keeps growing"),
        (Map(lambda x: 3 * x * (1 - x)), (None, 2 / 3, 0.5, 1), "knife edge"),
        (Map(lambda x: np.minimum(x**2, 9)), (1, 9, None, None), "No hump"),
    ],
    ids=repr,
)
def test_where_a_landmark_is_missing_it_says_why(model, expected, words):
    assert sizes(model) == pytest.approx(expected)
    assert words in str(allee.landmarks(model))


def test_two_humps_point_to_cycles():
    found = allee.landmarks(Periodic([LambdaRicker(2, 2)] * 2))
    assert (found.peak, found.ceiling) == (None, None) and "allee.cycles" in str(found)


def test_a_boom_can_kill_only_past_the_collapse():
    warned = ["a boom can kill" in str(allee.landmarks(LambdaRicker(2, r))) for r in (2.977, 2.978)]
    assert warned == [False, True]


@pytest.mark.parametrize("cut", [1e-5, 0.2, 0.6, 0.99])
def test_a_threshold_at_a_jump(cut):
    model = Map(lambda x: np.where(x < cut, x / 2, x * np.exp(1.5 * (1 - x))))
    found = allee.landmarks(model)
    assert (found.threshold, found.capacity) == pytest.approx((cut, 1)) and "jumps" in str(found)


def test_a_herd_that_lives_between_two_jumps():
    herd = Map(lambda x: np.where(x < 20, x / 2, np.where(x < 100, 1.5 * x, 0.6 * x)))
    assert sizes(herd)[:2] == (pytest.approx(20), None)
    assert "jumps below the diagonal at 100" in str(allee.landmarks(herd))


def test_a_formula_that_is_undefined_is_refused():
    with pytest.raises(ValueError, match="undefined"):
        allee.landmarks(Map(lambda x, h: x * np.sqrt(1 - h), h=30))


@pytest.mark.filterwarnings("ignore:cycles near")
def test_a_pole_is_no_peak():
    found = allee.landmarks(Map(lambda x: 0.5 * x / (1 - x / 40)))
    assert found.peak is None and "pole at 40" in str(found) and "keeps growing" not in str(found)


def test_a_peak_that_leads_to_zero():
    found = allee.landmarks(Map(lambda x: 4.2 * x * (1 - x / 50)))
    assert found.ceiling == pytest.approx(50) and "a boom can kill" in str(found)


@pytest.mark.parametrize(
    "mated", [lambda x: 1 - (1 - np.exp(-2 * x)) / (2 * x), lambda x: 1 - np.log1p(x) / x]
)
def test_cancellation_near_zero_adds_no_hump(mated):
    def f(x):
        return 20 * x * mated(x) * np.exp(-x)

    x = np.linspace(0.1, 5, 49001)
    assert allee.landmarks(Map(f)).peak == pytest.approx(x[f(x).argmax()], abs=1e-4)


def test_a_ceiling_at_a_jump():
    assert sizes(Map(lambda x: np.where(x < 7, 2 * x, 0)))[2:] == pytest.approx((7, 7))


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (lambda x: x + 1, "every population keeps growing"),
        (lambda x: x - 1, "every population dies out"),
        (lambda x: x * np.exp(1 / (1 + x)), "every population keeps growing"),
        (lambda x: x + x / (1 + x) - 0.5, "Threshold 1:"),
    ],
)
def test_a_graph_that_runs_beside_the_diagonal_for_ever(f, words):
    assert words in str(allee.landmarks(allee.Map(f)))
