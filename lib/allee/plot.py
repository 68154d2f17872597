"""The book's standard pictures. Each takes `ax=None` and returns the Axes."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from . import _checks, _orbits
from ._fate import Fate, fate
from ._model import AnyModel, first_order, seasons, single

__all__ = ["cobweb", "fates", "graph", "orbit_diagram", "roots", "series", "use_style"]

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY = "#E69F00", "#56B4E9", "#666666"
FATE_COLOURS = {Fate.EXTINCT: "#F3C98B", Fate.SURVIVES: BLUE, Fate.UNDECIDED: "#BBBBBB"}


def use_style() -> None:
    """Give all later figures the book's size and palette: BLUE, RED, GREEN, PURPLE, ORANGE, SKY."""
    plt.rcParams.update(
        {
            "axes.prop_cycle": f"cycler(color={[BLUE, RED, GREEN, PURPLE, ORANGE, SKY]})",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": "medium",
            "figure.constrained_layout.use": True,
            "figure.dpi": 100,
            "figure.figsize": (7, 3.8),
            "figure.titlesize": "medium",
            "legend.fontsize": "small",
        }
    )


def _axes(ax: Axes | None) -> Axes:
    return plt.subplots()[1] if ax is None else ax


def graph(model: AnyModel, interval: Any, ax: Axes | None = None, **style: Any) -> Axes:
    """The graph of a first-order model (one whole turn, for `Periodic`), and the diagonal.

    >>> import allee
    >>> allee.plot.graph(allee.ExtendedRicker(8, 0.5), (0, 4)).get_xlabel()
    'population now'
    """
    first_order(model)
    single(model, "graph")
    low, high = _checks.population("interval", _checks.pair("interval", interval))
    x = np.linspace(low, high, 800)
    y = model(x)
    ax = _axes(ax)
    ax.plot(x[[0, -1]], x[[0, -1]], color=GREY, linewidth=0.8)
    ax.plot(x, y, **style)
    ax.set(xlabel="population now", ylabel="next population", xlim=x[[0, -1]])
    return ax


def cobweb(
    model: AnyModel, start: Any, steps: int = 20, interval: Any = None, ax: Axes | None = None
) -> Axes:
    """The graph, and a staircase for each start. For `Periodic`, each season has its graph.

    >>> import allee
    >>> ax = allee.plot.cobweb(allee.ExtendedRicker(5, 0.5), [0.1, 0.2])
    """
    maps = first_order(model)
    single(model, "cobweb")
    paths = _orbits.orbit(model, np.ravel(start), steps)
    reach = paths[np.isfinite(paths)].max(initial=0)
    interval = (0, 1.2 * reach or 1) if interval is None else interval
    for number, season in enumerate(maps):
        ax = graph(season, interval, ax, color=[BLUE, SKY, "black"][number % 3])
    ax = _axes(ax)
    for number, path in enumerate(paths.T):
        colour, corners = [RED, GREEN, PURPLE, ORANGE][number % 4], np.repeat(path, 2)
        ax.plot(corners[:-1], corners[1:], color=colour, linewidth=0.9)
        ax.plot(path[0], path[0], "o", color=colour, markersize=4, label=f"start {path[0]:g}")
    ax.set_ylim(interval[0], min(ax.get_ylim()[1], 10 * interval[1]))
    return ax


def series(model: AnyModel, start: Any, steps: int, ax: Axes | None = None, **style: Any) -> Axes:
    """Population against time, one line for each start. `style` goes to Matplotlib's `plot`.

    >>> import allee
    >>> ax = allee.plot.series(allee.ExtendedRicker(13.5, 0.5), 1, 30, label="Allee")
    """
    values = _orbits.orbit(model, start, steps)
    ax = _axes(ax)
    defaults = {"linewidth": 1, "marker": "." if steps <= 80 else ""}
    style = {**defaults, **normalize_kwargs(style, Line2D)}
    ax.plot(values.reshape(len(values), -1), **style)
    ax.set(xlabel="time step", ylabel="population")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return ax


def orbit_diagram(
    model: AnyModel, start: Any, transient: int = 1000, keep: int = 200, ax: Axes | None = None
) -> Axes:
    """Late populations against the parameter that is an array (the first, if several are).

    >>> import numpy as np, allee
    >>> model = allee.ExtendedRicker(np.linspace(4, 55, 200), alpha=1)
    >>> allee.plot.orbit_diagram(model, 1.4).get_xlabel()
    'r'
    """
    swept = [(n, v) for season in seasons(model) for n, v in season.params.items() if np.ndim(v)]
    if len(model.shape) != 1:
        raise ValueError(f"model must have a parameter that is a 1-D array, to sweep: {model!r}")
    name, values = swept[0]
    late = _orbits.orbit_diagram(model, start, transient, keep)
    ax = _axes(ax)
    across = np.broadcast_to(values, late.shape).ravel()
    ax.plot(across, late.ravel(), ",", color=BLUE, alpha=0.3, rasterized=True)
    ax.set(xlabel=name, ylabel="population in the long run", xlim=(values.min(), values.max()))
    return ax


def fates(
    model: AnyModel,
    x0: Any,
    x1: Any,
    steps: int = 1000,
    ax: Axes | None = None,
    legend: bool = True,
) -> Axes:
    """The `fate` of each start (x0, x1) of `StageRicker`, on the grid of two 1-D arrays.

    >>> import numpy as np, allee
    >>> grid = np.linspace(0, 3, 50)
    >>> ax = allee.plot.fates(allee.StageRicker(2, 1.1, 0.2), grid, grid)
    """
    single(model, "fates")
    x0, x1 = _checks.population("x0", x0), _checks.population("x1", x1)
    if x0.ndim != 1 or x1.ndim != 1:
        raise ValueError("x0 and x1 must be 1-D arrays, such as np.linspace(0, 6, 300)")
    result = fate(model, (x0, x1[:, None]), steps)
    ax = _axes(ax)
    colours = ListedColormap(list(FATE_COLOURS.values()))
    ax.pcolorfast(_edges(x0), _edges(x1), result, cmap=colours, vmin=-0.5, vmax=2.5)
    ax.set(xlabel="$x_0$", ylabel="$x_1$", xlim=x0[[0, -1]], ylim=x1[[0, -1]])
    ax.set_box_aspect(1)
    if legend:
        names = ["dies out", "survives", f"undecided after {steps} steps"]
        keys = [Patch(color=FATE_COLOURS[f], label=names[f]) for f in Fate if (result == f).any()]
        ax.legend(handles=keys, loc="upper right")
    return ax


def _edges(centres: Any) -> Any:
    return np.concatenate([centres[:1], (centres[1:] + centres[:-1]) / 2, centres[-1:]])


def roots(coefficients: Any, ax: Axes | None = None, **style: Any) -> Axes:
    """The roots of a polynomial (highest power first) against the unit circle.

    >>> import allee
    >>> ax = allee.plot.roots([1, -1, 0, 0, 0.4])
    """
    found = np.roots(_checks.finite("coefficients", coefficients))
    ax = _axes(ax)
    angle = np.linspace(0, 2 * np.pi, 200)
    ax.plot(np.cos(angle), np.sin(angle), color=GREY, linewidth=0.8)
    ax.plot(found.real, found.imag, "o", **style)
    ax.set(xlabel="real part", ylabel="imaginary part", aspect="equal")
    return ax
