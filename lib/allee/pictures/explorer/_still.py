"""The picture that stands in for an explorer on paper, in a preview and without JavaScript.

It must come at once for any model, so it finds a capacity on a grid and not by `cycles`.
"""

import io
import textwrap
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ... import plot
from ..._checks import Floats
from ...analysis.fate import fate
from ...analysis.landmarks import landmarks
from ...analysis.methods.roots import first_change
from ...analysis.methods.stepper import year_later
from ...analysis.orbits import orbit, orbit_diagram
from ...analysis.stability import characteristic, equilibria, schur_cohn
from ...models.maps import diagonal
from ...models.model import Fate, Model
from ...models.one_step import OneStep
from ._spec import Spec

_MOST_ROOTS = 300  # NumPy takes seconds over more
_SEASON_COLOURS = (plot.BLUE, plot.PURPLE, plot.ORANGE, plot.SKY)
_BROODS = {  # as in explorer.css
    "dies out": "#f3c98b",
    "both live": "#0072b2",
    "even only": "#3fbf97",
    "odd only": "#cc79a7",
    "undecided": "#bbbbbb",
}
_GONE = 1e-100  # a brood below its threshold falls past this within a few years


@dataclass(frozen=True)
class _Scene:
    model: Model
    spec: Spec
    xs: Floats  #: the orbit from time 0
    sizes: Floats  #: the populations at which graphs are drawn


def _capacity(model: Model, near: float) -> float:
    """Where a year last falls through the diagonal; NaN if nowhere."""
    grid = np.geomspace(max(near, 1e-280) * 1e-15, min(near, 1e280) * 1e15, 1500)
    grows = year_later(model, grid) > grid
    if not len(cells := np.flatnonzero(grows[:-1] & ~grows[1:])):
        return np.nan
    low, high = grid[cells[-1] :][:2]
    return float(first_change(lambda x: year_later(model, x) > x, low, high, bits=30)[0][0])


def _each_season(scene: _Scene, ax: Axes, curve: Callable[[OneStep], Floats]) -> None:
    maps = scene.model.season_maps
    for number, season in enumerate(maps):
        colour = _SEASON_COLOURS[number % len(_SEASON_COLOURS)]
        ax.plot(scene.sizes, curve(season), color=colour, label=f"season {number + 1}")
    if 1 < len(maps) <= len(_SEASON_COLOURS):
        ax.legend()


def _staircase(scene: _Scene, ax: Axes, xs: Floats) -> None:
    corners, ends = np.repeat(xs, 2), (0, scene.sizes[-1])
    ax.plot(ends, ends, color=plot.GREY, linewidth=0.8)
    ax.plot(corners[:-1], corners[1:], color=plot.RED, linewidth=0.9, marker=".", markevery=[0])
    ax.set(xlabel="population now", ylabel="next population", xlim=ends, ylim=ends)


def _cobweb(scene: _Scene, ax: Axes) -> None:
    _each_season(scene, ax, lambda season: season(scene.sizes))
    _staircase(scene, ax, scene.xs)


def _yearly_cobweb(scene: _Scene, ax: Axes) -> None:
    ax.plot(scene.sizes, year_later(scene.model, scene.sizes), color=plot.BLUE)
    _staircase(scene, ax, scene.xs[:: len(scene.model.season_maps)])
    ax.set_ylabel("population a year later")


def _fitness(scene: _Scene, ax: Axes) -> None:
    _each_season(scene, ax, lambda season: season(scene.sizes) / scene.sizes)
    ax.axhline(1, color=plot.GREY, linewidth=0.8)
    ax.set(xlabel="population", ylabel="fitness", ylim=(0, None))


def _valley(scene: _Scene, ax: Axes) -> None:
    x = scene.sizes

    def cost(season: OneStep) -> Floats:
        return x - (season.lam - 1) * np.log(x)

    maps = scene.model.season_maps
    for number, season in enumerate(maps):
        water = np.maximum(cost(season), season.rho)
        ax.fill_between(x, cost(season), water, color=plot.SKY, alpha=0.3, linewidth=0)
        ax.plot(x, cost(season), color="black", label="" if number else "cost")
        name = f"level ρ, season {number + 1}" if len(maps) > 1 else "level ρ"
        named = len(maps) <= len(_SEASON_COLOURS)
        colour = _SEASON_COLOURS[number % len(_SEASON_COLOURS)]
        ax.axhline(season.rho, color=colour, linewidth=1.2, label=name if named else "")
    ax.legend()
    bottom = min(cost(season).min() for season in maps)
    rim = max(bottom, *(season.rho for season in maps)) + 1
    ax.set(xlabel="population", ylabel="cost of living, u", ylim=(bottom - 0.2, rim))


def _means(scene: _Scene, ax: Axes) -> None:
    maps, near = scene.model.season_maps, scene.sizes[-1]
    rows = {"capacities": (plot.GREY, np.array([_capacity(f, near) for f in maps]))}
    if (first := _capacity(scene.model, near)) > 0:
        rows["highest cycle"] = plot.GREEN, orbit(scene.model, first, len(maps) - 1)
    for name, (colour, sizes) in rows.items():
        ax.plot(np.arange(len(maps)) + 1, sizes, "o", color=colour, label=f"{name}, and mean")
        ax.axhline(sizes.mean(), color=colour)
    ax.set(xlabel="season (1 is the first)", ylabel="population")
    ax.locator_params(axis="x", integer=True)
    ax.margins(x=0.3, y=0.1)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.35 * (high - low))  # room for the legend
    ax.legend(loc="upper left")


def _time(scene: _Scene, ax: Axes) -> None:
    ax.plot(scene.xs, color=plot.RED, linewidth=1, marker="." if len(scene.xs) <= 81 else "")
    model, top = scene.model, scene.sizes[-1]
    if scene.spec["kind"] == "maps" and len(model.season_maps) == 1:
        threshold = None
        with suppress(TypeError, ValueError):  # a formula that gives orbits only, or too much work
            threshold = landmarks(model).threshold
        if threshold and top / 1000 < threshold < top:
            ax.axhline(threshold, color=plot.BLUE, linestyle="--", linewidth=1, label="threshold")
            ax.legend()
    ax.set(xlabel="time, t", ylabel="population", ylim=(0, top))
    ax.locator_params(axis="x", integer=True)


def _roots(scene: _Scene, ax: Axes) -> None:
    model = scene.model
    words = f"{model.history_length} roots: too many\nfor a still picture"
    if model.history_length <= _MOST_ROOTS:
        words = "no equilibrium found"
        steady = _capacity(diagonal(model.season_maps[0]), scene.sizes[-1])
        with suppress(ValueError):  # NaN, or a jump across the diagonal
            plot.roots(characteristic(model, steady), ax)
            return
    ax.text(0.5, 0.5, words, ha="center")
    ax.set_axis_off()


def _fates(scene: _Scene, ax: Axes) -> None:
    slider = scene.spec["sliders"][-1]
    side = np.linspace(slider["min"], slider["max"], 200)
    model, start = scene.model, (side, side[:, None])
    fates = fate(model, start, 200)
    even, odd = orbit_diagram(model, start, 198, 2) > _GONE
    kinds = np.select(
        [fates == Fate.EXTINCT, fates == Fate.UNDECIDED, ~odd, ~even], [0, 4, 2, 3], 1
    )
    colours = ListedColormap(list(_BROODS.values()))
    ax.pcolorfast(side[[0, -1]], side[[0, -1]], kinds, cmap=colours, vmin=-0.5, vmax=4.5)
    ax.plot(scene.xs[:-1:2], scene.xs[1::2], "k.-", linewidth=0.8, markersize=2)
    for x in equilibria(model):
        ax.plot(x, x, "ko", markerfacecolor="k" if schur_cohn(characteristic(model, x)) else "w")
    ax.plot(*scene.xs[:2], "o", color=plot.RED, markeredgecolor="k")
    keys = [Patch(color=colour, label=name) for name, colour in _BROODS.items()]
    ax.legend(handles=[keys[kind] for kind in np.unique(kinds)], fontsize="x-small", loc="best")
    ax.set(xlabel="even brood, x₀", ylabel="odd brood, x₁", box_aspect=1)
    ax.set(xlim=side[[0, -1]], ylim=side[[0, -1]])


_PANELS = {
    "cobweb": _cobweb,
    "year": _yearly_cobweb,
    "fitness": _fitness,
    "valley": _valley,
    "means": _means,
    "time": _time,
    "roots": _roots,
    "fates": _fates,
}


def _scene(model: Model, spec: Spec, values: Mapping[str, float]) -> _Scene:
    if spec["kind"] == "stages":
        xs = orbit(model, (values["x0"], values["x1"]), spec["steps"] - 1)
    elif spec["kind"] == "delay":
        xs = orbit(model, [values["start"]] * model.history_length, spec["steps"])[
            model.history_length - 1 :
        ]
    else:
        xs = orbit(model, values["start"], spec["steps"])
    xs = np.where(np.abs(xs) < 1e300, xs, np.nan)  # Matplotlib overflows near the largest float
    top = spec["top"] or 1.2 * max(np.nanmax(xs, initial=0), spec["sliders"][-1]["max"] / 2)
    return _Scene(model, spec, xs, top * np.linspace(0, 1, 401)[1:] ** 2)


def drawing(model: Model, spec: Spec, values: Mapping[str, float]) -> Figure:
    """`values` leaves out the sliders whose seasons still keep their own."""
    figure = Figure(figsize=(7, 3.3), dpi=100, layout="constrained")
    settings = [
        f"{slider['label']} = {values[slider['name']]:.4g}".replace(" ", "\N{NO-BREAK SPACE}")
        for slider in spec["sliders"]
        if slider["name"] in values
    ]
    figure.suptitle(textwrap.fill(";  ".join(settings), 80), parse_math=False, size="medium")
    scene = _scene(model, spec, values)
    (axes,) = figure.subplots(1, len(spec["panels"]), squeeze=False)
    for panel, ax in zip(spec["panels"], axes, strict=True):
        _PANELS[panel](scene, ax)
    return figure


def png(model: Model, spec: Spec, values: Mapping[str, float]) -> bytes:
    buffer = io.BytesIO()
    # The picture shows a run that leaves the domain, and a font may lack a letter of a label.
    with warnings.catch_warnings(action="ignore"):
        drawing(model, spec, values).savefig(buffer, format="png")
    return buffer.getvalue()
