import re
import warnings

import mpmath as mp
import numpy as np
import pytest

import allee
from allee import BevertonHolt, LambdaRicker, Map, Periodic

pytestmark = pytest.mark.filterwarnings("error")


def check(events, expected, digits=9):
    assert [(e.kind, e.period) for e in events] == [(kind, period) for kind, period, _ in expected]
    values = [float(value) for *_, value in expected]
    assert [e.value for e in events] == pytest.approx(values, rel=10.0**-digits)


def test_logistic():
    events = allee.bifurcations(Map(lambda x, r: r * x * (1 - x), r=3), r=(2.5, 4), max_period=4)
    published = [
        *[("flip", 1, 3), ("flip", 2, 3.4494897), ("flip", 4, 3.5440904)],
        *[("fold", 3, 3.8284271), ("flip", 3, 3.8414990)],
        *[("fold", 4, 3.9601019), ("flip", 4, 3.9607687)],
    ]
    check(events, published, digits=7)
    closed_forms = [1 + np.sqrt(6), 1 + np.sqrt(8), 1 + np.sqrt(4 + 3 * 4 ** (1 / 3))]
    assert [events[i].value for i in (1, 3, 5)] == pytest.approx(closed_forms, rel=1e-10)


def test_lambda_ricker():
    events = allee.bifurcations(LambdaRicker(2, 1), rho=(0.5, 3.5))
    check(events[:2], [("fold", 1, 1), ("flip", 1, 3 - np.log(3))], digits=10)
    check(events[2:], [("collapse", 1, 2.9771416)], digits=7)
    assert [event.point for event in events] == pytest.approx([1, 3, 2])


def mates(x, r, exp=np.exp):
    return r * x * exp(-x) * (1 - exp(-x))


def satiation(x, r, exp=np.exp):
    return x * exp(r * (1 - x) - 8 / (1 + 16 * x))


@pytest.mark.parametrize(
    ("f", "span", "fold", "flip", "collapse"),
    [
        (mates, (2, 60), (0.7, 4), (2.2, 10), (0.02, 1.4, 45)),
        (satiation, (1, 4.5), (0.45, 1.8), (0.8, 3), (0.08, 0.5, 3.9)),
    ],
)
@mp.workdps(30)
def test_against_mpmath(f, span, fold, flip, collapse):
    def g(x, r):
        return f(x, r, mp.exp)

    def slope(x, r):
        return mp.diff(lambda x: g(x, r), x)

    def where_multiplier_is(target, guess):
        return mp.findroot(lambda x, r: (g(x, r) / x - 1, slope(x, r) - target), guess)[1]

    def peak_lands_on_threshold(A, peak, r):
        return g(A, r) / A - 1, slope(peak, r), mp.log(g(g(peak, r), r) / A)

    expected = [
        ("fold", 1, where_multiplier_is(1, fold)),
        ("flip", 1, where_multiplier_is(-1, flip)),
        ("collapse", 1, mp.findroot(peak_lands_on_threshold, collapse)[2]),
    ]
    check(allee.bifurcations(Map(f, r=span[0]), r=span), expected)


@pytest.mark.parametrize("K", [1e-4, 1, 1e8])
def test_a_weak_effect_turns_strong(K):
    # Fitness is s (1 + 3 u) / (1 + u^2), with u = x / K. It is greatest where 3 u^2 + 2 u = 3.
    model = Map(lambda x, s: s * x * (1 + 3 * x / K) / (1 + (x / K) ** 2), s=1)
    events = allee.bifurcations(model, s=(0.2, 1.7))
    check(events, [("fold", 1, 2 / (1 + np.sqrt(10))), ("origin", 1, 1)])
    assert events[0].point == pytest.approx(K * (np.sqrt(10) - 1) / 3, rel=1e-6)


def test_a_fold_at_a_corner():
    model = Map(lambda x, h: np.maximum(np.minimum(2 * x, 3) - h, 0), h=1)
    check(allee.bifurcations(model, h=(0.5, 2.1)), [("fold", 1, 1.5)], digits=6)


def test_seasons():
    year = Periodic([BevertonHolt(4, 1), Map(lambda x, s: s * x, s=0.5)])
    check(allee.bifurcations(year, s=(0.1, 0.9)), [("origin", 1, 0.25)])


def test_a_quiet_range_has_no_events():
    assert allee.bifurcations(LambdaRicker(2, 1), rho=(1.1, 1.8), max_period=4) == []


@pytest.mark.parametrize("theta", [0.5, 1, 2.5])
def test_a_flip_of_a_capacity_that_does_not_move(theta):
    model = Map(lambda x, r: x * np.exp(r * (1 - x**theta)), r=1)
    check(allee.bifurcations(model, r=(0.1, 3 / theta)), [("flip", 1, 2 / theta)], digits=10)


def collapses(model, **span):
    return [event for event in allee.bifurcations(model, **span) if event.kind == "collapse"]


def dies_out(f, r):
    x = np.geomspace(0.01, 10, 200)
    for _ in range(3000):
        x = f(x, r)
    return (x < 1e-9).all()


@pytest.mark.parametrize(
    ("f", "span", "sides"),
    [
        (lambda x, r: satiation(satiation(x, r), 2), (4.5, 6), ["ends"]),
        (lambda x, r: x / 1000 + x**2 * np.exp(r - x), (2, 6), ["ends", "returns"]),
        (lambda x, r: np.where(x < 0.05, 0, x * np.exp(r * (1 - x))), (2.2, 4), ["ends"]),
        (lambda x, r: np.maximum(r * x * (1 - x), 0), (3.2, 4.5), ["ends"]),
    ],
    ids=["seasons", "valley", "cut-off", "zero"],
)
def test_a_plain_loop_bears_out_each_collapse(f, span, sides):
    with warnings.catch_warnings(action="ignore"):  # two of these have windows
        events = collapses(Map(f, r=span[0]), r=span)
    assert len(events) == len(sides)
    for event, side in zip(events, sides, strict=True):
        assert f"survival {side}" in str(event)
        below, above = (dies_out(f, event.value + step) for step in (-2e-3, 2e-3))
        assert (below, above) == (side == "returns", side == "ends")


def test_windows_of_survival_that_are_not_listed_lie_in_the_range_of_the_warning():
    def f(x, r):
        return satiation(satiation(x, r), 2)

    with pytest.warns(UserWarning, match="windows too narrow") as caught:
        (event,) = collapses(Map(f, r=5), r=(4.5, 6))
    low, high = map(float, re.findall(r"\d\.\d+", str(caught[0].message)))
    # A window's cycle attracts a turning point: here, the top of the second season's hump.
    rates, x = np.linspace(event.value + 1e-3, 6, 200_000), np.geomspace(0.3, 0.7, 4001)
    x = satiation(x, 2).max() + 0 * rates
    for _ in range(200):
        x = satiation(satiation(x, rates), 2)
    assert len(windows := rates[x > 1e-9]) and event.value <= low < windows.min()
    assert windows.max() < high < 6


def test_the_doubt_reaches_back_to_the_collapse():
    year = Periodic([Map(satiation, r=3.3), Map(satiation, r=2)])
    with pytest.warns(UserWarning, match=r"from 5\.04428"):  # a 12-cycle attracts at 5.0446945
        assert collapses(year, r_0=(2, 5.2))[0].value == pytest.approx(5.044286)


@pytest.mark.parametrize(
    ("f", "span"),
    [
        (lambda x, r: np.maximum(r * x * (1 - x), 0), (3.2, 6)),
        (lambda x, r: np.where(x < 0.13, 0, x * np.exp(r - 2.5 / (1 + 16 * x) - 3 * x)), (2, 6)),
        (satiation, (3, 8)),
    ],
)
def test_one_hump_has_no_windows_past_its_collapse_and_no_warning(f, span):
    assert len(collapses(Map(f, r=4), r=span)) == 1


def test_a_flat_valley_is_not_taken_for_many_jumps():
    def f(x, r):
        young = x * np.exp(r * (1 - x)) * x / (x + 0.4867)
        return np.maximum(young - 0.1957, 0) + 0.2025 * x

    model = Map(lambda x, r: 7e5 * f(x / 7e5, r), r=1)
    assert [e.kind for e in allee.bifurcations(model, r=(0.3, 3.1))] == ["fold", "flip"]


def test_the_peak_is_not_blamed_when_a_cycle_outlasts_it():
    def f(x, r):
        return np.where(x < 0.06214, 0, x * np.exp(r * (1 - x) - 2.603 / (1 + 16 * x)))

    (event,) = collapses(Map(f, r=3), r=(0.3, 4.7))
    assert "peak" not in str(event)
    before = Map(f, r=event.value - 1e-5)
    assert "a boom can kill" in str(allee.landmarks(before))
    assert allee.orbit(before, event.point * (1 + 1e-6), 3000)[-1] > 0


def test_a_fixed_point_that_never_moves_hides_none_beside_it():
    year = Periodic([Map(lambda x, r: x * np.exp(r * (1 - x)), r=1.87)] * 2)
    fold, crossing = allee.bifurcations(year, r_0=(0.3, 2.5))
    assert "meet" in str(fold) and "transcritical" in str(crossing)
    assert crossing.value == pytest.approx(1 + 1 / 0.87, rel=1e-7)  # where (1 - r)(1 - 1.87) = 1
    counts = [len(allee.cycles(year.replace(r_0=fold.value + step))) for step in (-1e-6, 1e-6)]
    assert counts == [1, 3]


def test_a_collapse_that_a_long_cycle_outlasts():
    model = Map(lambda x, r: np.where(x < 0.01, 0, x * np.exp(r * (1 - x))), r=3)
    (event,) = collapses(model, r=(2.5, 4))
    at = model.replace(r=event.value)
    assert at(at(1 / event.value)) == pytest.approx(0.01, rel=1e-8)
    assert "a few hold on as far as 3.17469" in str(event)
    assert any(cycle.stable for cycle in allee.cycles(model.replace(r=3.17468), 6))


@pytest.mark.parametrize("span", [(0, 1.5), (-1, 1.5)])
def test_no_fixed_points_meet_where_all_sizes_are_fixed(span):
    events = allee.bifurcations(Map(lambda x, r: x * np.exp(r * (1 - x / 250)), r=1), r=span)
    assert [(e.kind, e.value) for e in events] == [("origin", 0)] * (span[0] < 0)


@pytest.mark.parametrize("r", [0.3, 0.001])
def test_one_crossing_is_one_event(r):
    model = Map(lambda x, A: x + r * x * (1 - x / 70) * (x / A - 1), A=10)
    (event,) = allee.bifurcations(model, A=(40, 130))
    assert (event.value, event.point) == pytest.approx((70, 70), rel=1e-8)
    assert event.kind == "fold" and "transcritical" in str(event)


def test_the_origin_of_a_power():
    model = Map(lambda x, d: 1e-4 * x**d / (1 + x**d / 1e10), d=2)
    check(allee.bifurcations(model, d=(0.5, 1.5)), [("origin", 1, 1)])


def test_a_catch_before_breeding():
    catch, breed = Map(lambda x, H: x - H, H=1), Map(lambda x: x + 0.4 * x * (1 - x / 1000))
    check(allee.bifurcations(Periodic([catch, breed]), H=(1, 200)), [("fold", 1, 100)])


@pytest.mark.parametrize(
    ("f", "span", "value", "words"),
    [
        (lambda x, c: np.where(x < c, 0, 2 * x / (1 + x)), (0.3, 1.4), 1, "at a jump"),
        (lambda x, c: c * x + x / (1 + x), (0.3, 1.4), 1, "infinity"),
        (lambda x, c: x / 2 + c, (-1, 1.4), 0, "zero"),
    ],
)
def test_a_fixed_point_that_ends_alone(f, span, value, words):
    (event,) = allee.bifurcations(Map(f, c=0.5), c=span)
    assert event.value == pytest.approx(value, abs=1e-8) and words in str(event)


def test_many_seasons_have_their_folds_between_unequal_counts():
    year = Periodic([LambdaRicker(2, 1.5 + 0.1 * np.sin(i)) for i in range(20)])
    with pytest.warns(UserWarning, match="windows"):
        events = allee.bifurcations(year, rho_0=(2.5394, 2.55))
    folds = [e.value for e in events if e.kind == "fold"]
    values = [2.5394, 2.53949, 2.542, 2.55]
    counts = [len(allee.cycles(year.replace(rho_0=value))) for value in values]
    assert np.diff(counts).tolist() == (-2 * np.histogram(folds, values)[0]).tolist() == [0, -2, -2]


def test_a_range_that_cannot_be_resolved_is_named():
    model = Map(lambda x, h: 3 * np.sqrt(1 - h) * x / (1 + x), h=0)
    with pytest.warns(UserWarning, match=r"for h from (1|0\.9\d*) to 1\.99.*undefined"):
        check(allee.bifurcations(model, h=(0, 2)), [("origin", 1, 8 / 9)])


def test_a_pole_is_no_fixed_point():
    sink = Map(lambda x, R: R * x / (1 + (R - 1) * x / 100), R=2)
    check(allee.bifurcations(sink, R=(0.5, 3)), [("origin", 1, 1)])


def test_whole_animals_give_too_many_jumps():
    with pytest.warns(UserWarning, match="too many cycles or jumps"):
        allee.bifurcations(Map(lambda x, r: np.floor(r * x * np.exp(-x / 50)), r=3), r=(2, 9))


def test_cancellation_near_zero_hides_no_collapse():
    def f(x, r):
        return r * x * (1 - np.log1p(x) / x) * np.exp(-x)

    (event,) = collapses(Map(f, r=12), r=(50, 120))
    assert "survival ends" in str(event)
    assert "a boom can kill" in str(allee.landmarks(Map(f, r=event.value * 1.00001)))
