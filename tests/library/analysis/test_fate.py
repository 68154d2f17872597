import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import allee
from allee import (
    BevertonHolt,
    Delayed,
    ExtendedRicker,
    Fate,
    LambdaRicker,
    Map,
    Periodic,
    RationalAllee,
    StageRicker,
)

pytestmark = pytest.mark.filterwarnings("error")
DIES, LIVES, OPEN = Fate.EXTINCT, Fate.SURVIVES, Fate.UNDECIDED


@pytest.mark.parametrize(
    ("model", "fates"),
    [
        (
            ExtendedRicker(8, 0.5),
            {0: DIES, 0.078: DIES, 0.079: LIVES, 6: LIVES, 7: DIES, 1e308: DIES},
        ),
        (ExtendedRicker(3, 0.5), {0.5: DIES}),
        (ExtendedRicker(60, 1), {0.5: DIES, 3: DIES}),
        (ExtendedRicker(3, 0), {0: DIES, 5e-324: LIVES, 1e308: LIVES}),
        (ExtendedRicker(0.5, 0), {1: DIES, 1e308: DIES}),
        (LambdaRicker(1.001, 1), {5e-324: LIVES, 800: LIVES, 1100: DIES}),
        (RationalAllee(1, 4, 0, 0), {1 - 1e-9: DIES, 1: OPEN, 1 + 1e-9: LIVES, 1e308: LIVES}),
        (RationalAllee(1, 2.5, 0.5, -3), {9.99: LIVES, 10.01: DIES, 1e308: DIES}),
        (BevertonHolt(2, 1e9), {0: DIES, 1e-300: LIVES, 1e308: LIVES}),
        (Periodic([ExtendedRicker(0.5, 0), ExtendedRicker(2.1, 0)]), {1e-300: LIVES, 1e300: LIVES}),
        (Periodic([ExtendedRicker(0.5, 0), ExtendedRicker(1.9, 0)]), {1: DIES}),
    ],
    ids=repr,
)
def test_known_fates(model, fates):
    assert allee.fate(model, list(fates)).tolist() == list(fates.values())


def test_the_threshold_itself_is_not_guessed():
    model = ExtendedRicker(8, 0.5)
    assert allee.fate(model, allee.cycles(model)[0].points[0]) is OPEN
    stages = StageRicker(3, 0.7936, 0.0891)
    assert allee.fate(stages, [allee.equilibria(stages)[0]] * 2) is OPEN


def test_too_few_steps_leave_it_open():
    assert allee.fate(ExtendedRicker(60, 1), 3, steps=0) is OPEN


def test_a_readers_regions():
    model = Map(lambda x: 5 * x**2 / (4 + x**2))
    assert allee.fate(model, [0.9, 1.1], extinct_below=1).tolist() == [DIES, OPEN]
    both = allee.fate(model, [0.9, 1.1, 1e300], extinct_below=0.5, survives_within=(2, 5))
    assert both.tolist() == [DIES, LIVES, LIVES]
    ricker = Map(lambda x: 5 * x * np.exp(-x))
    assert allee.fate(ricker, [0, 1000], survives_within=(1, 2)).tolist() == [DIES, LIVES]
    delayed = Delayed(0.5, lambda X: 1 / (1 + X), 2)
    assert allee.fate(delayed, [1, 1, 1], extinct_below=0.1) is DIES
    swept = Map(lambda x, r: r * x / (1 + x), r=[0.5, 3])
    fates = allee.fate(swept, 5, extinct_below=0.1, survives_within=(1, 3))
    assert fates.tolist() == [DIES, LIVES]


SEASON = st.one_of(
    st.builds(ExtendedRicker, st.floats(2, 45), st.floats(0.1, 2)),
    st.builds(LambdaRicker, st.floats(1.3, 3), st.floats(0.5, 3)),
    st.builds(
        RationalAllee, st.floats(0.5, 1), st.floats(2, 5), st.floats(0, 0.8), st.floats(-1.9, 3)
    ),
)


def agree(fates, late):
    assert (late[fates == DIES] < 1e-6).all() and (late[fates == LIVES] > 1e-12).all()


@given(st.lists(SEASON, min_size=1, max_size=3))
def test_first_order_verdicts_agree_with_long_orbits(maps):
    model, starts = Periodic(maps), np.geomspace(1e-3, 30, 200)
    agree(allee.fate(model, starts, 15), allee.orbit_diagram(model, starts, 3000, 6).max(axis=0))
    assert allee.fate(model, 1e-200) is DIES  # so that UNDECIDED throughout cannot pass
    for cycle in allee.cycles(model):  # and nor can it if nothing ever survives
        assert (
            abs(cycle.multiplier) > 0.9 or allee.fate(model, cycle.points[0] * (1 + 1e-9)) is LIVES
        )


@pytest.mark.parametrize(
    ("built_in", "f", "ranges"),
    [
        (ExtendedRicker, lambda x, r, a: r * x**2 * np.exp(-x) / (a + x), [(2, 50), (0.1, 2)]),
        (LambdaRicker, lambda x, r, a: x**r * np.exp(a - x), [(1.3, 3), (0.5, 3.2)]),
    ],
)
def test_a_map_gets_the_answers_of_the_built_in_model(built_in, f, ranges):
    rng = np.random.default_rng(0)
    r, a, starts = (rng.uniform(*ends, 300) for ends in [*ranges, (0, 8)])
    fates = allee.fate(Map(f, r=r, a=a), starts)
    assert fates.tolist() == allee.fate(built_in(r, a), starts).tolist()
    assert set(fates) == {DIES, LIVES}


READERS_MAPS = {
    "satiation": (lambda x, a, b: x * np.exp(5 * a * (1 - x) - 6 * b / (1 + 8 * x))),
    "mates": (lambda x, a, b: 30 * a * x * (1 - np.exp(-3 * b * x)) * np.exp(-x)),
    "quota": (lambda x, a, b: np.maximum(x * np.exp(3 * a * (1 - x)) - b / 2, 0)),
    "cut-off": (lambda x, a, b: np.where(x < b / 2, 0, x * np.exp(3.5 * a * (1 - x)))),
    "newcomers": (lambda x, a, b: 20 * a * x**2 * np.exp(-x) + b / 10),
    "survivors": (lambda x, a, b: 0.9 * b * x + 20 * a * x**2 * np.exp(-x)),
    "hockey stick": (lambda x, a, b: np.minimum(3 * a * x, 1 + b)),
    "table": (
        lambda x, a, b: (0.5 + a) * np.interp(x, [0, 0.3, 1, 2, 4], [0, 0.15, 1.5, 1.8, 0.6])
    ),
    "Gompertz": (lambda x, a, b: x * np.exp(a - 1.9 * b * np.log(x))),
}


@pytest.mark.parametrize("name", READERS_MAPS)
def test_a_readers_map_needs_no_regions(name):
    a, b, shares = np.random.default_rng(1).uniform(0.05, 1, (3, 150))
    f, x = READERS_MAPS[name], np.exp(5 * shares - 4)
    fates = allee.fate(Map(f, a=a, b=b), x)
    for _ in range(2000):
        x = f(x, a, b)
    agree(fates, x)
    assert np.mean(fates == OPEN) < 0.02


def test_a_readers_regions_describe_the_start_of_a_year():
    winter, summer = Map(lambda x: x / 10), Map(lambda x: 25 * x**2 / (1 + x**2))
    # Autumn to autumn: x^2 - 25 x + 100 = 0. Spring to spring, the sizes are a tenth of those.
    autumn, spring = Periodic([winter, summer]), Periodic([summer, winter])
    assert allee.fate(autumn, [4, 6], extinct_below=5, survives_within=(9, 25)).tolist() == [0, 1]
    assert allee.fate(spring, [0.4, 0.6], survives_within=(0.7, 4)).tolist() == [OPEN, LIVES]


def test_a_region_that_leaks_is_reported_and_not_relied_on():
    model = Map(lambda x: 5 * x**2 / (4 + x**2))
    with pytest.warns(UserWarning, match="extinct_below=2 does not hold"):
        assert allee.fate(model, [0.5, 1.5], extinct_below=2).tolist() == [DIES, LIVES]
    with pytest.warns(UserWarning, match=r"survives_within=\(0.5, 5\) does not hold"):
        assert allee.fate(model, [0.6, 1.5], survives_within=(0.5, 5)).tolist() == [DIES, LIVES]
    delayed = Delayed(1.5, lambda X: 1 - X, 3, lambda X: X / (0.03 + X), "current")
    lower, rising = allee.equilibria(delayed)[0], [0.07, 0.072, 0.075, 0.078]
    with pytest.warns(UserWarning, match="no threshold"):
        assert allee.fate(delayed, rising, extinct_below=lower) is LIVES
    assert allee.fate(delayed, [0.01] * 4, extinct_below=0.05) is DIES


def test_seasons_are_decided_on_both_sides_of_the_periodic_threshold():
    year = Periodic([LambdaRicker.from_capacity(2, K) for K in (1.1, 1.9, 1.5)])
    edge = allee.cycles(year)[0].points[0]
    assert allee.fate(year, [edge * (1 - 1e-9), edge * (1 + 1e-9)]).tolist() == [DIES, LIVES]


@pytest.mark.parametrize("s", [0, 0.02, 0.4])
def test_stage_regions_hold_at_any_parameters(s):
    rng = np.random.default_rng(0)
    lam, a, b, x0, x1 = rng.uniform([1.2, -0.5, 0, 0, 0], [4, 3.5, 1, 7, 7], (1200, 5)).T
    # Just under the fold, dying takes too long to watch.
    fold = np.log1p(-s) + (lam - 1) * (1 - np.log(lam - 1))
    a = np.where(abs(a - fold) < 0.01, a + 0.02, a)
    model = StageRicker(lam, a, np.where(b < 0.1, 0, 3 * b**4), s)
    late = allee.orbit_diagram(model, (x0, x1), 2000, 4).max(axis=0)
    early, final = allee.fate(model, (x0, x1), 15), allee.fate(model, (x0, x1))
    assert {DIES, LIVES} <= set(early)
    agree(early, late)
    agree(final, late)
    assert np.mean(final[late > 1e-6] == LIVES) >= 0.9


def test_every_start_is_decided_at_the_papers_parameters():
    model, side = StageRicker(3, 0.7936, 0.0891), np.linspace(0, 6, 120)
    fates = allee.fate(model, (side, side[:, None]))
    late = allee.orbit_diagram(model, (side, side[:, None]), 1000, 2).max(axis=0)
    assert ((fates == LIVES) == (late > 1)).all() and OPEN not in fates


def test_a_stable_equilibrium_holds_its_basin():
    assert allee.fate(StageRicker(2, 1.1, 0.05), (1.442, 2.608)) is LIVES


def test_stage_origin_that_repels():
    starts = ([0, 1e-300, 1e300], 0)
    for model in (StageRicker(0.5, -1, 1), StageRicker(1, 0.5, 1), StageRicker(1, -0.1, 1, 0.5)):
        assert allee.fate(model, starts).tolist() == [DIES, LIVES, LIVES]
    assert allee.fate(StageRicker(1, -0.1, 1), starts).tolist() == [DIES] * 3
    assert allee.fate(StageRicker(2, 1.1, 0.2), (1e308, 1e308)) is DIES
    assert allee.fate(StageRicker(1.001, 1, 0), (800, 800)) is not DIES


def prey(x, r):
    return x * np.exp(r * (1 - x) - 8 / (1 + 16 * x))


def test_a_size_below_zero_in_mid_year_is_the_end():
    year = Periodic([Map(lambda x: x - 1), LambdaRicker(2, 2)])
    assert allee.fate(year, 0.1) is DIES


def test_a_few_surviving_adults_leave_nothing_undecided():
    model = Map(lambda x, r: x / 1000 + prey(x, r), r=np.linspace(3.2, 4.15, 20))
    assert (allee.fate(model, 0.5) == LIVES).all()


def test_survivors_that_take_turns_in_two_bands():
    year = Periodic([Map(prey, r=6.2), Map(prey, r=2)])
    starts = np.linspace(0.01, 1.5, 300)
    lives = allee.orbit_diagram(year, starts, 2000, 2).min(axis=0) > 1e-6
    assert 0 < lives.sum() < 300 and ((allee.fate(year, starts) == LIVES) == lives).all()


def test_a_region_in_which_one_brood_lives_on_is_not_believed():
    model = allee.Lagged(lambda now, before: before**2 * np.exp(1.5 - before - 2 * now), T=1)
    with pytest.warns(UserWarning, match="does not fade"):
        assert allee.fate(model, [2, 0.1], extinct_below=3) is not DIES


def test_a_leaking_interval_gets_no_advice_about_thresholds():
    model = allee.Lagged(lambda now, before: now / 2 + 2 * before / (1 + before), T=60)
    with pytest.warns(UserWarning, match="survives_within.*UNDECIDED$"):
        assert allee.fate(model, [1.5] * 61, survives_within=(1, 2)) is OPEN


@pytest.mark.parametrize(
    "model",
    [
        *(Map(f, a=[[0.3], [0.6], [0.95]], b=0.4) for f in READERS_MAPS.values()),
        Map(lambda x: 4.2 * x * (1 - x)),
        LambdaRicker(1.001, 1),
        RationalAllee(1, 4, 0, 0),
        # A crash that no float can hold, from which the next season recovers.
        Periodic([LambdaRicker(2, 2), Map(lambda x: np.where(x > 0, x**0.001, 0))]),
        Periodic([Map(lambda x: x - 1), Map(lambda x: x + 0.1)]),
    ],
    ids=repr,
)
def test_many_starts_at_once_get_the_fates_of_a_few(model):
    starts = np.concatenate([[0, 1, 5e-324, 1e308], np.geomspace(1e-4, 1500, 2400)])
    few = np.append(range(4), range(4, len(starts), 40))
    assert (allee.fate(model, starts, 200)[..., few] == allee.fate(model, starts[few], 200)).all()


def test_a_grid_that_is_cut_in_mid_row_keeps_its_order():
    model, across, up = (
        allee.StageRicker(2, 1.1, 0.2),
        np.linspace(0, 3, 277),
        np.linspace(0, 3, 499),
    )
    flat = [side.ravel() for side in np.meshgrid(across, up)]
    grid = allee.fate(model, (across, up[:, None]))
    assert grid.ravel().tolist() == allee.fate(model, flat).tolist() and np.ptp(grid)
