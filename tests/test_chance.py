"""The code of the lesson on chance, taken from its page."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import allee
from tests.page_code import definitions

MODEL = allee.ExtendedRicker(r=6, alpha=1)


@pytest.fixture(scope="module")
def page():
    return definitions("chance")


@pytest.mark.parametrize(
    ("r", "alpha", "habitat", "released"),
    [
        (6, 1, 20, 4),
        (6, 1, 50, 12),
        (6, 1, 50, 17),
        (6, 1, 500, 140),
        (3, 0, 50, 1),
        (4, 1, 10, 6),
        (6, 1, 50, 215),
    ],
)
def test_exact_and_simulated_chances_agree(page, r, alpha, habitat, released):
    model, runs = allee.ExtendedRicker(r, alpha), 10_000
    exact = page.chance(model, habitat, released)
    highest = page.simulate(model, habitat, released, runs, years=50)[1:].max(axis=0)
    assert 0.05 < exact < 0.95
    assert abs(np.mean(highest >= habitat) - exact) < 4 * np.sqrt(exact * (1 - exact) / runs)


def test_a_habitat_of_two_can_be_solved_by_hand(page):
    means = 2 * MODEL(np.array([1, 9]) / 2)
    none, one = np.exp(-means), means * np.exp(-means)
    alone = 1 - none[0] / (1 - one[0])
    crowd = 1 - none[1] - one[1] * (1 - alone)
    assert page.chance(MODEL, 2, [0, 1, 9]) == pytest.approx([0, alone, crowd])


def test_a_release_far_above_the_ceiling_fails(page):
    ceiling = 50 * allee.landmarks(MODEL).ceiling
    below, above = page.chance(MODEL, 50, [round(0.7 * ceiling), round(1.4 * ceiling)])
    assert below > 0.99
    assert above < 0.01


def test_a_goal_that_rounding_would_spoil_is_refused(page):
    # The population would hover near its capacity of 347 almost for ever.
    with pytest.raises(ValueError, match="too far above"):
        page.chance(allee.ExtendedRicker(r=2, alpha=0), 500, 100)


def test_the_curve_turns_at_the_threshold_and_sharpens(page):
    threshold, slopes = allee.landmarks(MODEL).threshold, []
    for habitat in (20, 80, 320):
        gains = np.diff(page.chance(MODEL, habitat, np.arange(habitat)))
        assert abs(np.argmax(gains) + 0.5 - habitat * threshold) < 1
        slopes.append(habitat * gains.max())
    assert np.divide(slopes[1:], slopes[:-1]) == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize("habitat", [0, 1, 50.5, 100_000])
def test_an_unusable_habitat_is_refused(page, habitat):
    with pytest.raises(ValueError, match="whole number"):
        page.chance(MODEL, habitat, 5)


@pytest.mark.parametrize(("x", "dilution"), [(100, 1000), (20_000, 1000), (150_000, 250)])
def test_the_yeast_map_solves_its_growth_law(page, x, dilution):
    def growth(_, n):
        return np.where(n < 276, 0.309 * n, 0.439 * n * (1 - n / 176_000))

    day = solve_ivp(growth, (2.97, 23), [x / dilution], rtol=1e-9, atol=1e-12)
    assert page.one_day(x, dilution) == pytest.approx(day.y[0, -1], rel=1e-5)


def test_the_yeasts_threshold_starts_at_276_cells(page):
    yeast = allee.Map(page.one_day, D=487.4)
    assert allee.landmarks(yeast).threshold is None
    assert allee.landmarks(yeast.replace(D=487.5)).threshold == pytest.approx(276, abs=0.1)
