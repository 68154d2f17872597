"""What `bifurcations` reports."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..landmarks import size_in_words

Kind = Literal["fold", "flip", "origin", "collapse", "neimark-sacker"]


@dataclass(frozen=True)
class Bifurcation:
    """A value of a parameter at which the outlook changes. It prints in words."""

    #: At a "fold" two cycles meet, or cross (a transcritical bifurcation). At a "flip" a multiplier
    #: passes -1. At an "origin" zero changes stability, as when a weak effect turns strong. At a
    #: "collapse" the survivors are lost or regained, though no fixed point comes or goes. At a
    #: "neimark-sacker" a complex pair of roots crosses the unit circle, so swings start or stop.
    kind: Kind
    value: float  #: of the parameter
    period: int  #: of the cycle that folds or flips, and 1 for the other kinds
    #: That cycle's least point; 0 for the origin. For a collapse, the peak if that brings it, or
    #: else a size of the last survivors. A tuple for a `System`.
    point: float | tuple[float, ...]
    parameter: str = field(default="the parameter", compare=False, repr=False)
    detail: str = field(default="", compare=False, repr=False)  #: in place of the usual words

    def __str__(self) -> str:
        return f"{self.kind} at {self.parameter} = {self.value:.7g}: {self.detail or self._usual()}"

    def _usual(self) -> str:
        one = "fixed point" if self.period == 1 else f"{self.period}-cycle"
        x = size_in_words(np.max(self.point))
        return {
            "fold": f"two {one}s meet at x = {x}",
            "flip": f"the multiplier of the {one} at x = {x} passes -1",
            "origin": "zero changes its stability",
            "collapse": f"the peak, x = {x}, leads to the ceiling",
        }[self.kind]
