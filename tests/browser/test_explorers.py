"""Explorers on a bare page: the browser's numbers are Python's, and a reader can use them."""

import html
import re
import warnings

import numpy as np
import pytest
from playwright.sync_api import expect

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
    explore,
)
from allee.pictures import explorer as explorer_files

pytestmark = pytest.mark.xdist_group("explorers")  # they share one page
PHONE = {"width": 375, "height": 667}
SITE_HEADER = 50
MOUNT = """(state) => {
  document.body.replaceChildren(document.createElement("div"));
  document.body.firstChild.dataset.alleeExplorer = state;
  mountAll();
}"""


@pytest.fixture(scope="module")
def stage(chromium):
    page = chromium.new_page(has_touch=True)
    page.set_content("<body style='margin: 16px'></body>")
    page.add_style_tag(content=explorer_files.stylesheet())
    page.add_script_tag(content=explorer_files.script())
    yield page
    page.close()


@pytest.fixture
def show(stage):
    """Put an explorer on the page, and return its root. No script may fail meanwhile."""
    errors = []

    def note(error):
        errors.append(error)

    def mount(explorer, viewport=None):
        stage.set_viewport_size(viewport or {"width": 800, "height": 700})
        stage.evaluate(MOUNT, explorer._repr_allee_explorer_())
        return stage.locator(".allee-explorer")

    stage.on("pageerror", note)
    yield mount
    stage.remove_listener("pageerror", note)
    assert errors == []


def slide(root, **values):
    """Move sliders, and return the values at which they come to rest."""
    return root.evaluate(
        """(root, values) => {
          for (const input of root.querySelectorAll("[type=range]")) {
            if (!(input.dataset.name in values)) continue;
            input.value = values[input.dataset.name];
            input.dispatchEvent(new Event("input"));
          }
          return root.values;
        }""",
        values,
    )


def results(root):
    return root.evaluate("root => ({...root.results, fates: undefined})")


def readout(root):
    return root.locator(".allee-readout").inner_text().replace("\N{NO-BREAK SPACE}", " ")


def picture(root):
    return root.locator("canvas").evaluate_all("all => all.map((canvas) => canvas.toDataURL())")


def press(root, name):
    root.get_by_role("button", name=name).press("Enter")


def ricker(x, r, K=1):
    return x * np.exp(r * (1 - x / K))


def logistic(X):
    return 1 - X


def mates(X, alpha):
    return X / (alpha + X)


def two_seasons(first, second):
    return Periodic([LambdaRicker.from_capacity(2, K) for K in (first, second)])


LONG_TRANSIENT = Periodic([RationalAllee(1, 2, 0.5, -3), RationalAllee(0.5, 11, 0, -1)])


def assert_same_fate(theirs, model, start):
    ours = allee.fate(model, start)
    if ours == Fate.UNDECIDED:  # it has no region for some narrow ranges and long cycles
        ours = Fate(int(allee.orbit(model, start, 20_000)[-1] > 1e-9))
    assert theirs in (ours, Fate.UNDECIDED)


def assert_same_cycles(root, model):
    found = results(root)["cycles"]
    for theirs, ours in zip(found, allee.cycles(model), strict=True):
        assert theirs["points"] == pytest.approx(ours.points, rel=1e-6, abs=0)
        assert theirs["multiplier"] == pytest.approx(ours.multiplier, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    "model, ranges",
    [
        (ExtendedRicker(6, 1), {"r": (3, 60), "alpha": (0, 2), "start": (0, 8)}),
        (LambdaRicker(2, 1.5), {"rho": (0.8, 3.2), "lam": (1.3, 3), "start": (0, 8)}),
        (RationalAllee(1, 2.5, 0.5, 0), {"b": (-3.5, 2), "R": (0.3, 0.9), "start": (0, 30)}),
        (
            Periodic([LambdaRicker(2, 1.2), LambdaRicker(2, 1.5)]),
            {"rho_0": (0.8, 2), "rho_1": (1.2, 3), "start": (0, 6)},
        ),
    ],
    ids=lambda case: type(case).__name__,
)
def test_first_order_numbers_are_pythons(show, model, ranges):
    explorer, rng = explore(model, **ranges), np.random.default_rng(1)
    root, fates = show(explorer), []
    for _ in range(12):
        explorer.values = slide(root, **{name: rng.uniform(*ends) for name, ends in ranges.items()})
        start, theirs = explorer.values["start"], results(root)
        orbit = allee.orbit(explorer.model, start, 10)  # short, so that chaos does not matter
        assert theirs["orbit"][:11] == pytest.approx(orbit, rel=1e-8, abs=1e-300)
        assert_same_cycles(root, explorer.model)
        assert_same_fate(theirs["fate"], explorer.model, start)
        fates.append(theirs["fate"])
    assert set(fates) >= {Fate.EXTINCT, Fate.SURVIVES} and fates.count(Fate.UNDECIDED) <= 1


@pytest.mark.parametrize(
    "model",
    [
        LambdaRicker(1.1, 2.2),
        LambdaRicker(1.01, 2),
        RationalAllee(2e6, 7e9, 0.3, 0),
        RationalAllee(1e-40, 1.01e-40, 0.3, 0),
        RationalAllee(3e50, 3.001e50, 0.5, 0),
        Map(ricker, r=1.5, K=1e10),
        Map(lambda x: 2.5 * x * (1 - x / 1e12)),
        Periodic([BevertonHolt(2, K) for K in (1e-30, 3e-30)]),
        LambdaRicker.from_capacity(2, 1),
        LambdaRicker.from_capacity(2, 1.001),
    ],
    ids=repr,
)
def test_fixed_points_at_any_scale_and_near_a_fold(show, model):
    root = show(explore(model))
    assert_same_cycles(root, model)
    assert not re.search(r"\de[-+]?\d|incomplete", readout(root))


@pytest.mark.parametrize(
    "model, start, words",
    [
        (ExtendedRicker(6, 1), 0.2, "Dies out: too few"),
        (ExtendedRicker(6, 1), 4.4, "Dies out: too many"),
        (ExtendedRicker(6, 1), 4.2, "Survives: settles at"),
        (ExtendedRicker(3, 1), 1, "Dies out, as every start does"),
        (ExtendedRicker(55, 1), 1, "Dies out: a boom, then a crash"),
        (Map(ricker, r=2.2), 0.5, "swings between two sizes, 0.4971 and 1.503"),
        (Map(ricker, r=2.6), 0.5, "repeats every 4 steps"),
        (Map(ricker, r=3), 0.5, r"Survives: swings irregularly \(probably chaos\)"),
        (Map(ricker, r=1.997), 0.999, "Survives: (settles at 1|has not settled)"),
        (Map(ricker, r=1), 0.5, "Capacity 1: multiplier 0, attracts"),
        (Map(ricker, r=2), 0.5, "multiplier -1, is a borderline case"),
        (RationalAllee(30, 100, 0.2, 0), 30, "Balanced on the threshold"),
        (LambdaRicker(1.1, 2.2), 1, "Threshold 2.789 × 10⁻¹⁰"),
        (LambdaRicker(1.001, 2), 1, "the threshold is too small to compute"),
        (Map(lambda x: 2 * x), 1, "Grows too large"),
        (Map(lambda x: 3 * x * (1 - x)), 1.5, "Dies out at step 1: the formula turns negative"),
        (Map(lambda x: 2 * x / (1 + x) - 0.1), 0.1, "Dies out: too few(.|\n)*Threshold 0.1298"),
        # The second season would square a negative size, and so revive it.
        (Periodic([Map(lambda x: x - 3), Map(lambda x: x * x)]), 1, "Dies out"),
        (Periodic([Map(lambda x: x - 3), Map(lambda x: x + 2)]), 1, "Survives: .* 0 and 2"),
        (LambdaRicker(2, 1), 1, "^Balanced at 1:"),
        (LambdaRicker(2, 1), 1.5, "^Creeps down towards 1,"),
        (ExtendedRicker(50, 1), 1, "Dies out later.*after the picture ends"),
        (LONG_TRANSIENT, 1, "^Survives: .*then repeats every 14 years"),
        (LambdaRicker(2, 1.5), 1e200, "overflows"),
        (Map(lambda x: x + 0.3 * np.sin(x)), 8, "settles at 9.425(.|\n)*list is incomplete"),
        (Map(lambda x: x), 1, "list is incomplete"),
        # These underflow to 0, though zero repels and so they live.
        (Map(ricker, r=1.5), 2000, "too near it to tell"),
        (Map(lambda x: 30 * (1 - np.exp(-x / 10))), 1e-20, "too near it to tell"),
        (two_seasons(1.2, 1.9), 0.59, "Dies out: too few"),
        (two_seasons(1.2, 1.9), 0.6, "Survives: settles into a seasonal cycle"),
        (Periodic([Map(ricker, r=3, K=1 + np.sin(i) / 10) for i in range(12)]), 1, "incomplete"),
        (Delayed(1.3, logistic, 3), 0.17, "Survives: settles at 0.2308"),
        (Delayed(1.5, logistic, 3), 0.17, "Keeps swinging"),
        (Delayed(1.9, logistic, 3), 0.17, "Dies out at step .*turns negative"),
        (Delayed(1.5, logistic, 3, mates, "current", alpha=0.03), 0.07, "Dies out"),
        (StageRicker(2, 1.1, 0.2), 0.1, "This start dies out"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_the_readout_says_what_happens(show, model, start, words):
    assert re.search(words, readout(show(explore(model, start=start))))


def test_seasons_report_the_cycle_and_both_means(show):
    year = two_seasons(1.2, 1.9)
    sizes = allee.cycles(year)[-1].points
    text = readout(show(explore(year, view="means")))
    assert f"{sizes[0]:.4g} → {sizes[1]:.4g}, mean {sizes.mean():.4g}" in text
    assert f"Mean capacity 1.55: the cycle's mean is {sizes.mean() - 1.55:.3g} above it" in text


def test_a_lone_seasonal_cycle_has_its_mean_too(show):
    year = Periodic([allee.BevertonHolt(mu=2, K=K) for K in (2, 6)])
    loss = 4 - (18 / 5 + 18 / 7) / 2
    assert f"the cycle's mean is {loss:.3g} below it" in readout(show(explore(year, view="means")))


def test_seasons_keep_their_own_values_until_the_slider_moves(show):
    year = Periodic([Map(ricker, r=1.5, K=1), Map(ricker, r=0.5, K=2)])
    root = show(explore(year, r=(0, 3)))
    assert_same_cycles(root, year)
    assert root.locator(".allee-value").first.input_value() == "varies"
    slide(root, r=1.5)
    assert_same_cycles(root, Periodic([Map(ricker, r=1.5, K=K) for K in (1, 2)]))
    press(root, "Reset")
    assert_same_cycles(root, year)


@pytest.mark.parametrize("T", [0, 1, 2, 7, 60])
def test_roots_are_pythons(show, T):
    explorer = explore(Delayed(1.5, logistic, 3, mates, "current", alpha=0.03), T=(0, 60))
    root = show(explorer)
    explorer.values = slide(root, T=T)
    model, theirs = explorer.model, results(root)
    steady = allee.equilibria(model)[-1]
    radius = np.abs(np.roots(allee.characteristic(model, steady))).max()
    assert (theirs["steady"], theirs["radius"]) == pytest.approx((steady, radius))
    with warnings.catch_warnings(action="ignore"):
        orbit = allee.orbit(model, [0.25] * (T + 1), 12)[T:]
    assert theirs["orbit"][:13] == pytest.approx(orbit)


@pytest.mark.parametrize("b, s", [(0, 0), (0.1, 0), (1, 0.05)])
def test_the_square_of_broods_matches_long_orbits(show, b, s):
    model = StageRicker(2, 1.1, b, s)
    root = show(explore(model, start=(0, 3)))
    root.page.locator(".allee-explorer[aria-busy=false]").wait_for()
    cells = np.frombuffer(root.evaluate("root => root.results.fates.join('')").encode(), "u1") - 48
    side = round(cells.size**0.5)
    assert side >= 300  # a pixel each, so that a thin spike shows
    cells = cells.reshape(side, side)[::-1][1::3, ::3]
    centres = (np.arange(side) + 0.5) / side * 3
    start = centres[::3], centres[1::3, None]
    even, odd = allee.orbit(model, start, 400)[-2:] > 1e-6
    # Dies, both, even only, odd only.
    assert (cells == np.select([even & odd, even, odd], [1, 2, 3], 0)).mean() > 0.999
    fates = allee.fate(model, start)
    assert not (fates[cells == 0] != Fate.EXTINCT).any()
    assert not (fates[(cells > 0) & (cells < 5)] == Fate.EXTINCT).any()


def test_a_tap_starts_an_orbit_and_survivors_differ_in_words(show):
    root = show(explore(StageRicker(2, 1.1, 0), start=(0, 3), start_at=(1.5, 1.4)))
    assert "Both broods live" in readout(root)
    slide(root, x1=0.1)
    assert "Only the even brood lives" in readout(root)
    slide(root, x0=0.1, x1=1.5)
    assert "Only the odd brood lives" in readout(root)
    keys = root.locator(".allee-patch").evaluate_all(
        "all => all.map((k) => getComputedStyle(k).color)"
    )
    assert len(set(keys)) == len(keys) > 3
    root.locator("canvas").first.tap()
    assert root.evaluate("root => [root.values.x0, root.values.x1]") == pytest.approx(
        [1.3] * 2, abs=0.2
    )


VIEWS = {
    "cobweb": lambda: explore(ExtendedRicker(6, 1), r=(3, 20), alpha=(0, 2)),
    "fitness": lambda: explore(ExtendedRicker(6, 1), r=(3, 20), view="fitness"),
    "valley": lambda: explore(LambdaRicker(2, 1.2), rho=(0.8, 2), view="valley"),
    "seasons": lambda: explore(two_seasons(1.2, 1.9), K_0=(1, 3), view=("year", "means"), start=1),
    "delay": lambda: explore(
        Delayed(1.43, lambda X, K: 1 - X / K, 3, mates, alpha=0.03, K=1),
        lam=(1.3, 1.7),
        T=(1, 6),
        alpha=(0, 0.05),
        K=(0.9, 1.2),
    ),
    "broods": lambda: explore(StageRicker(2, 1.1, 0), b=(0, 0.4), a=(0.9, 1.5)),
}


@pytest.mark.parametrize("view", VIEWS)
def test_on_a_phone_by_keyboard_with_still_axes(show, view):
    root = show(VIEWS[view](), PHONE)
    frame, last = root.bounding_box(), root.locator(".allee-buttons").bounding_box()
    assert last["y"] + last["height"] - frame["y"] <= 560
    assert frame["height"] <= PHONE["height"] - SITE_HEADER
    assert root.evaluate("root => root.scrollWidth") <= frame["width"]
    assert all(panel.bounding_box()["height"] > 90 for panel in root.locator("canvas").all())
    assert all(legend.inner_text() for legend in root.locator(".allee-legend").all())
    axes, values = root.evaluate("root => [root.axes, root.values]")
    for slider in root.get_by_role("slider").all():
        before = picture(root)
        slider.press("PageUp")
        assert picture(root) != before
        assert root.evaluate("root => root.axes") == axes
        assert root.locator(".allee-buttons").bounding_box()["height"] == last["height"]
    press(root, "Reset")
    assert root.evaluate("root => root.values") == values


def test_step_play_fit_and_reset(show):
    root = show(explore(Map(ricker, r=1.5, K=1), K=(1, 1000), steps=3))
    whole, clock, seen = picture(root), root.locator(".allee-clock"), []
    for t, x in enumerate(allee.orbit(Map(ricker, r=1.5), 0.5, 2)):
        press(root, "Step")
        assert clock.inner_text() == f"t = {t}: {x:.3g}"
        seen.append(picture(root)[0])
    assert len({*seen, whole[0]}) == 4
    press(root, "Step")
    press(root, "Play")
    assert picture(root)[0] != whole[0]
    root.get_by_role("button", name="Play").wait_for()  # it was "Pause" meanwhile
    assert picture(root) == whole

    slide(root, K=1000)
    assert "runs off the picture" in readout(root)
    press(root, "Fit axes")
    assert "runs off the picture" not in readout(root)
    press(root, "Reset")
    assert picture(root) == whole


def test_a_move_after_step_draws_the_whole_orbit(show):
    root = show(explore(ExtendedRicker(6, 1), r=(3, 9)))
    slide(root, r=7)
    whole = picture(root)
    slide(root, r=6)
    press(root, "Step")
    slide(root, r=7)
    assert picture(root) == whole


@pytest.mark.parametrize(
    "label, typed, outcome",
    [
        ("r", "4.29", 4.29),
        ("r", " 4,29 ", 4.29),
        ("r", "9/2", 4.5),
        ("r", "−1e-1", -0.1),
        ("r", "1,177", 1.177),
        ("K", "1,200.5", 1200.5),
        ("K", "1,177", "Type 1.177 or 1177"),
        ("r", "99", "Type a number from -1 to 9"),
        ("r", "", "Type a number"),
        ("r", "0x2", "Type a number"),
        ("delay, T", "2.5", "Type a whole number from 0 to 6"),
    ],
)
def test_a_value_can_be_typed(show, label, typed, outcome):
    model = allee.Lagged(lambda x, y, r, K: x * np.exp(r * (1 - y / K)), T=1, r=0.5, K=2)
    root = show(explore(model, r=(-1, 9, 0.5), K=(1, 1e5), T=(0, 6)), PHONE)
    name, box = label[-1], root.get_by_role("textbox", name=f"Value of {label}")
    box.fill(typed)
    box.press("Enter")
    refused = isinstance(outcome, str)
    value = getattr(model, name) if refused else outcome
    assert root.evaluate("root => root.values")[name] == float(box.input_value()) == value
    advice = "".join(root.locator(".allee-advice").all_inner_texts())
    assert outcome in advice if refused else advice == ""


def test_the_legend_names_only_what_is_drawn(show):
    root = show(explore(Periodic([LambdaRicker(2, 1.5)] * 2), rho=(0.5, 2), view="time"))
    legend = root.locator(".allee-legend")
    assert "cycle's mean" in legend.inner_text() and "repelling" in legend.inner_text()
    slide(root, rho=0.5)
    assert legend.inner_text().strip() == "population"
    show(explore(Periodic([BevertonHolt(2, K) for K in (2, 6)]), view="time"))
    assert "repelling" not in legend.inner_text()


def test_the_legend_does_not_say_that_a_fold_repels(show):
    root = show(explore(LambdaRicker(2, 1), view="valley"))
    words = " ".join(root.locator(".allee-legend").all_inner_texts())
    assert "borderline" in words and "start" in words and "repel" not in words


@pytest.fixture
def article(page, tmp_path):
    """A long page with one explorer and a floating button, opened from a file."""
    state = html.escape(explore(ExtendedRicker(6, 1), start=2)._repr_allee_explorer_())
    (tmp_path / "page.html").write_text(
        f"""<meta charset="utf-8"><style>{explorer_files.stylesheet()}</style>
        <script>{explorer_files.script()}; addEventListener("DOMContentLoaded", mountAll)</script>
        <p style="height: 2000px"></p><div data-allee-explorer="{state}"></div>
        <p style="height: 2000px"></p>
        <button id="pst-back-to-top" style="position: fixed; top: 90vh">Back to top</button>""",
        "utf-8",
    )
    page.goto((tmp_path / "page.html").as_uri())
    return page


def test_after_back_the_thumb_agrees_with_the_picture(article):
    article.get_by_role("slider").press("Home")
    article.get_by_role("textbox").fill("0.1")
    article.get_by_role("textbox").press("Enter")
    article.goto("about:blank")
    article.go_back()
    article.wait_for_timeout(200)  # a browser restores its controls after the page has loaded
    start = article.locator(".allee-explorer").evaluate("root => root.values.start")
    assert [float(box.input_value()) for box in article.locator("input").all()] == [start] * 2


def test_back_to_top_keeps_off_the_verdict(article):
    button = article.locator("#pst-back-to-top")
    expect(button).to_be_visible()
    article.locator(".allee-readout").evaluate("words => words.scrollIntoView({block: 'end'})")
    expect(button).to_be_hidden()
    article.evaluate("scrollBy(0, 400)")
    expect(button).to_be_visible()


def test_it_turns_dark_with_the_page(show):
    root = show(explore(ExtendedRicker(6, 1)))
    light = picture(root)
    root.page.evaluate("document.body.style.color = '#ddd'")
    paper = root.evaluate("root => getComputedStyle(root).backgroundColor")
    assert max(map(int, re.findall(r"\d+", paper))) < 60 and picture(root) != light
    root.page.evaluate("document.body.style.color = ''")
    assert picture(root) == light


def test_a_readers_names_stay_text(stage, monkeypatch):
    name = '"><img src=x onerror=alert(1)>$'

    def f(x, **params):
        return np.where(x < 9, params[name] * x * -np.expm1(-x) / (1 + x**1.5), -1 * -2)

    monkeypatch.setenv("ALLEE_EXPLORER_HTML", "1")
    explorer = explore(Map(f, **{name: 5}), start=(0, 2, "<b>now</b>"), **{name: (1, 9)})
    markup = explorer._repr_mimebundle_()[0]["text/html"]
    stage.evaluate("(markup) => { document.body.innerHTML = markup; mountAll(); }", markup)
    assert stage.locator("img").count() == 1
    labels = stage.locator(".allee-slider span:first-child").all_inner_texts()
    assert labels == [name, "<b>now</b>"]
    assert_same_cycles(stage.locator(".allee-explorer"), explorer.model)
