"""Prove survival on any attractor, even a chaotic one, by a set of cells that maps into itself.

A square of states (x, y) is cut into cells. A step sends (x, y) to (y, s y + f(x) exp(-b y)), so
cell (i, j) lands in row j, between heights that its corners bound. A cell is struck out if its
image leaves the square or meets a cell that is struck out. What is left at the end maps into
itself and, with the cell at the origin struck out first, keeps away from extinction.
"""

import numpy as np
from numpy.typing import NDArray

from ..._checks import Floats, Indices, Mask
from ..._tolerances import SAME_POINT

_CELLS_AT_ONCE = 2**18  # over several sets of parameters; this bounds the memory


def trapped(before: Floats, now: Floats, owner: Indices, params: Floats, cells: int) -> Mask:
    """Where (before, now) lies in such a set. Row `owner` of `params` is its (lam, a, b, s)."""
    result = np.zeros(len(before), dtype=bool)
    batch = max(1, _CELLS_AT_ONCE // cells**2)
    for first in range(0, len(params), batch):
        lam, a, b, s = params[first : first + batch].T[..., None, None]
        side = 1.01 * np.maximum(lam**lam * np.exp(a - lam) / (1 - s), lam)
        kept = _invariant_cells(side, cells, lam, a, b, s)
        here = np.flatnonzero((first <= owner) & (owner < first + batch))
        which = owner[here] - first
        i, j = (_cell(x[here] / side[which, 0, 0], cells) for x in (before, now))
        inside = (i < cells) & (j < cells)
        result[here[inside]] = kept[which[inside], i[inside], j[inside]]
    return result


def _cell(share: Floats, cells: int) -> Indices:
    """Cells are narrow near 0, where thresholds lie. `cells` stands for outside, or unknown."""
    return np.fmin(cells * np.sqrt(np.sqrt(share) * np.sqrt(np.sqrt(share))), cells).astype(np.intp)


def _invariant_cells(
    side: Floats, cells: int, lam: Floats, a: Floats, b: Floats, s: Floats
) -> NDArray[np.bool_]:
    edges = side * (np.arange(cells + 1) / cells) ** (8 / 3)
    y0, y1 = edges[..., :-1] * (1 - SAME_POINT), edges[..., 1:] * (1 + SAME_POINT)
    x0, x1 = y0.swapaxes(1, 2), y1.swapaxes(1, 2)

    def births(x: Floats) -> Floats:
        return x**lam * np.exp(a - x)

    least = s * y0 + np.minimum(births(x0), births(x1)) * np.exp(-b * y1)
    most = s * y1 + births(np.clip(lam, x0, x1)) * np.exp(-b * y0)
    lowest = _cell(least * (1 - SAME_POINT) / side, cells)
    highest = _cell(most * (1 + SAME_POINT) / side, cells)
    struck = (highest >= cells) | (lowest >= cells)
    struck[:, 0, 0] = True

    # A running count along each row tells at once whether a stretch of it holds a struck cell.
    rows = (np.arange(len(side))[:, None, None] * cells + np.arange(cells)) * cells
    begin, end = rows + np.minimum(lowest, cells - 1), rows + np.minimum(highest + 1, cells)
    flat, live = struck.reshape(-1), np.flatnonzero(~struck)
    begin, end = begin.reshape(-1)[live], end.reshape(-1)[live]
    running = np.zeros(flat.size + 1, dtype=np.int32)
    while True:
        np.cumsum(flat, out=running[1:])
        leaks = running[end] > running[begin]
        if not leaks.any():
            return ~struck
        flat[live[leaks]] = True
        live, begin, end = live[~leaks], begin[~leaks], end[~leaks]
